"""Workbooks for tests: written by openpyxl, or from raw XML in the layout that Excel saves."""

import io
import zipfile

_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def workbook(sheets, edit=None):
    """`sheets` maps each name to its rows, and `edit` may change the first sheet."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def row_xml(texts):
    cells = (
        f"<c><v>{text}</v></c>" if text[0].isdigit() else f'<c t="str"><v>{text}</v></c>'
        for text in texts
    )
    return f"<row>{''.join(cells)}</row>"


def raw_workbook(rows, strings="", styles="", settings="", prolog=""):
    def links(*targets):
        entries = (
            f'<Relationship Id="rId{number}" Type="{_LINK}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(targets, 1)
        )
        return f"<Relationships>{''.join(entries)}</Relationships>"

    parts = {
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/_rels/workbook.xml.rels": links(
            ("worksheet", "worksheets/sheet1.xml"),
            ("sharedStrings", "sharedStrings.xml"),
            ("styles", "styles.xml"),
        ),
        "xl/workbook.xml": f'<workbook xmlns:r="{_LINK}"><sheets>'
        f'<sheet name="data" sheetId="1" r:id="rId1"/></sheets>{settings}</workbook>',
        "xl/sharedStrings.xml": f"<sst>{strings}</sst>",
        "xl/styles.xml": f"<styleSheet>{styles}</styleSheet>",
        "xl/worksheets/sheet1.xml": f"{prolog}<worksheet><sheetData>{rows}</sheetData></worksheet>",
    }
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return output.getvalue()
