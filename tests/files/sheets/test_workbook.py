import io
import zipfile
from datetime import date
from fractions import Fraction

import pytest

from exactefs.files.claims import read_claim
from exactefs.files.instances import read_instance
from tests.files.samples import BLOCKS, CLEAN, PILOT, refusal
from tests.files.workbooks import raw_workbook, row_xml, workbook

HEADER = ["agent", "task", "probability", "cost", "reward"]
LONG = [line.split(",") for line in CLEAN.splitlines()]


def with_reward(cell, **parts):
    row = row_xml(["a", "t", "1", "0"]).replace("</row>", f"{cell}</row>")
    return raw_workbook(row_xml(HEADER) + row, **parts)


def formatted(value, code):
    def edit(sheet):
        sheet["E2"].number_format = code

    return workbook({"data": [HEADER, ["a", "t", 1, 0, value]]}, edit)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("<c><v>0.10000000000000001</v></c>", "1/10"),
        ("<c><v>7.0000000000000007E-2</v></c>", "7/100"),
        ("<c><v>12345678901234567891</v></c>", "12345678901234567891"),
        ("<c><f>C2*2</f><v>2</v></c>", "2"),
        ("<c><f>D2</f><v>0</v></c>", "0"),
        ("<c><f>1/3</f><v>0.33333333333333331</v></c>", "1/3"),
        ('<c t="s"><v>1</v></c>', "2/7"),
        ('<c t="inlineStr"><v>0</v><is><t>4</t></is></c>', "4"),
        ("<c><v>4</v><is><t>4.00</t></is></c>", "4"),
        ('<c t="str"><v>_x0031__x002F_3</v></c>', "1/3"),
        ('<x:c xmlns:x="urn:x"><x:v>4</x:v></x:c>', "4"),
    ],
)
def test_a_cell_as_excel_saves_it_is_exact(cell, value, save):
    strings = "<si><t/></si><si><r><t>2/</t></r><r><t>7_x000D_</t></r><rPh><t>9</t></rPh></si>"
    assert read_instance(save(with_reward(cell, strings=strings))).reward == (Fraction(value),)


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (0.125, "0%", "1/8"),
        (1e-9, "0.00%", "1e-9"),
        (1 / 3, "# ?/?", "1/3"),
        (0.3331, "# ?/?", "0.3331"),
        (1250, "#,##0", "1250"),
        (1250, "0.00E+00", "1250"),
        (1.125, '[Red]0.0 "days"', "9/8"),
        (4.5, r"#,##0.00\ [$USD-409]", "9/2"),
    ],
)
def test_a_format_does_not_change_a_value(value, code, expected, save):
    assert read_instance(save(formatted(value, code))).reward == (Fraction(expected),)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (formatted(date(2026, 1, 3), "d-mmm"), "holds a date"),
        (formatted(46025, "dd. mmm"), "holds a date"),
        (formatted(46025, "ว/ด/ปปปป"), "holds a date"),
        (formatted(46025, "bbbb"), "holds a date"),
        (formatted(0.25, "[h]"), "holds a date"),
        (
            with_reward(
                '<c s="1"><v>46025</v></c>', styles='<cellXfs><xf/><xf numFmtId="58"/></cellXfs>'
            ),
            "holds a date",
        ),
        (with_reward('<c t="d"><v>2026-01-03</v></c>'), "holds a date"),
        (with_reward("<c><f>C2</f></c>"), "no saved value"),
        (
            with_reward("<c><f>C2</f><v>0</v></c>", settings='<calcPr fullCalcOnLoad="1"/>'),
            "no saved value",
        ),
        (with_reward('<c t="e"><f>1/D2</f><v>#DIV/0!</v></c>'), "the error '#DIV/0!'"),
        (with_reward('<c t="b"><v>1</v></c>'), "'TRUE' is not a number"),
        (formatted("1,250", "@"), "ambiguous"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_cell_without_a_sure_value_is_named(content, cause, save):
    message = refusal(read_instance, save(content))
    assert message.startswith("sheet 'data', cell E2, reward: ")
    assert cause in message


def test_a_rounded_number_counts_as_its_decimal_with_a_note(save):
    notes = []
    path = save(with_reward("<c><v>0.33333333333333331</v></c>"))
    assert read_instance(path, notes=notes.append).reward == (Fraction("0.3333333333333333"),)
    assert "cell E2, reward: 0.3333333333333333 looks rounded" in notes[0]


def test_other_sheets_and_unneeded_cells_are_passed_over(save):
    rows = [[*LONG[0], "checked"], *([*row, "=A1", date(2026, 1, 3)] for row in LONG[1:])]
    assert read_instance(save(workbook({"About": [["made up"]], "Empty": [], "x": rows}))) == PILOT


def test_blocks_may_share_a_sheet(save):
    rows = [[None, *line.split(",")] for line in BLOCKS.splitlines()]
    assert read_instance(save(workbook({"Sheet1": rows}))) == PILOT


def test_two_versions_of_a_table_are_refused(save):
    message = refusal(read_instance, save(workbook({"old": LONG, "new": LONG})))
    assert "sheet 'new', cell C2" in message
    assert "sheet 'old', cell C2" in message


def test_one_workbook_may_hold_an_instance_and_a_claim(save):
    path = save(
        workbook({"data": LONG, "claim": [["task", "owner", "share"], ["audit", "Zoë", 1]]})
    )
    assert read_instance(path) == PILOT
    assert read_claim(path).contract.allocation == {"audit": "Zoë"}


@pytest.mark.parametrize(
    ("saved", "linked"),
    [("xl/Worksheets/SHEET1.xml", "worksheets/sheet1.xml"), ("xl\\a b.xml", "/xl/a%20b.xml")],
)
def test_a_part_is_found_however_its_name_is_spelt(saved, linked, save):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(with_reward("<c><v>7</v></c>"))) as plain,
        zipfile.ZipFile(output, "w") as renamed,
    ):
        for name in plain.namelist():
            xml = plain.read(name).decode().replace("worksheets/sheet1.xml", linked)
            if "sharedStrings" not in name:  # which is linked, but not needed
                renamed.writestr(saved if name.endswith("sheet1.xml") else name, xml)
    assert read_instance(save(output.getvalue())).reward == (7,)


def test_a_cut_off_workbook_is_refused(save):
    assert "damaged" in refusal(read_instance, save(workbook({"data": LONG})[:-100]))


def test_another_kind_of_archive_is_refused(save):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("content.xml", "<document/>")
    assert "not an xlsx workbook" in refusal(read_instance, save(output.getvalue()))
