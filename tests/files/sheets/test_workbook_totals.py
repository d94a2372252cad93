"""A total row that the workbook marks as one is no data."""

from exactefs import read_instance
from tests.files.samples import with_notes
from tests.support import DATA


def test_the_total_row_of_an_excel_table_is_skipped():
    instance, notes = with_notes(read_instance, DATA / "misread" / "table-total-row.xlsx")
    assert len(instance.agents) * len(instance.tasks) == 6
    assert "row 8: this is a table's total row" in notes
