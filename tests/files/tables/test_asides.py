"""What is not data is skipped where that is certain, and otherwise a note says how it was read."""

import pandas as pd
import pytest

from exactefs import Instance, read_instance, write_instance
from tests.files.samples import BLOCKS, CLEAN, INPUTS, PILOT, refusal, with_notes
from tests.files.workbooks import workbook

HEADER = CLEAN.splitlines()[0]
FRAME = pd.read_csv(INPUTS / "clean.csv")
REWARDS = "reward\naudit,12\nlabel,8\nreview,4.5\n"


def blocks(probability="", cost=""):
    """The blocks, each with a further row."""
    text = BLOCKS.replace("0.95\n", f"0.95\n{probability}\n")
    return text.replace("René,5,3,2\n", f"René,5,3,2\n{cost}\n")


def with_margins(function, name):
    def table(quantity):
        return FRAME.pivot_table(
            quantity, "agent", "task", function, margins=True, margins_name=name, sort=False
        )

    return "".join(f"{x}\n{table(x).to_csv()}\n" for x in ("probability", "cost")) + REWARDS


SKIPPED = {
    "a comment with commas": (CLEAN + "# made up, by hand, in May", ""),
    "a comment on the columns": ("# one agent, task, reward, and so on, a row\n" + CLEAN, ""),
    "a row behind a hash": (CLEAN + "# Dee,audit,0.9,1,12", "'# Dee' is not data"),
    "an old row behind a hash": (CLEAN + "#Zoë,audit,0.9,1,12", "'#Zoë' is not data"),
    "a numbered row behind a hash": (FRAME.to_csv() + "#6,Dee,audit,0.9,1,12", "'#6' is not data"),
    "matrix rows behind a hash": (blocks("# Dee,1,1,1", "# Dee,0,0,0"), "'# Dee' is not data"),
    "comments in a matrix": (
        blocks("#so, then, what").replace("cost\n", "cost\n# in euros, net\n"),
        "",
    ),
    "a reward behind a hash": (BLOCKS.split("reward")[0] + REWARDS + "#old,5", "'#old' is no"),
    "sums": (blocks("Sum,1,1.05,1.25", "Sum,5.1,3.2,2.05"), "'Sum' is no agent"),
    "a total of costs alone": (blocks(cost="Total cost,5.1,3.2,2.05"), "'Total cost' is no agent"),
    "rounded means": (blocks("Mean,.50,.53,.63", "Mean,2.55,1.60,1.03"), "'Mean' is no agent"),
    "pandas' margins": (with_margins("mean", "All"), "'All' is no agent or task"),
    "pandas' totals": (with_margins("sum", "Grand Total"), "'Grand Total' is no agent or task"),
    "a subtotal for each agent": (
        CLEAN.replace("René,audit", "Zoë Total,,0.6,0.35,24.5\nRené,audit")
        + "René Total,,2.7,10,24.5",
        "'Zoë Total' is not data",
    ),
    "subtotals among the tasks": (
        CLEAN + "Zoë,Subtotal,0.6,0.35,24.5\nRené,Subtotal,2.7,10,24.5",
        "'Subtotal' is no agent or task",
    ),
    "totals among the agents": (
        CLEAN + "Total,audit,1,5.1,24\nTotal,label,1.05,3.2,16\nTotal,review,1.25,2.05,9",
        "'Total' is no agent or task",
    ),
    "a total in the index": (FRAME.to_csv() + "Total,,,3.3,10.35,49", "'Total' is not data"),
    "a grand total": (CLEAN + "TOTAL,All,3.3,10.35,49", "'TOTAL' is not data"),
    "a column of something else": (FRAME.assign(capacity=2).to_csv(), "not read: 'capacity'."),
    "a number above the table": ("capacity,2\n" + CLEAN, "line 1: the row 'capacity' is not data"),
    "a row of units": (CLEAN.replace("reward\n", "reward\n-,-,-,(EUR),(EUR)\n"), ""),
    "a row of other units": (CLEAN.replace("reward\n", "reward\n,,,hours,\n"), "'hours' is not"),
    "units under every heading": (
        CLEAN.replace("reward\n", "reward\nname,name,[0-1],USD,USD\n"),
        "the unit '0-1' is not applied",
    ),
    "units in a matrix": (BLOCKS.replace("\nZoë,0.1,0.2,0.05", "\n,$,$,$\nZoë,.1,.2,.05"), ""),
}


@pytest.mark.parametrize("name", SKIPPED)
def test_what_is_certainly_not_data_is_skipped(name, save):
    text, words = SKIPPED[name]
    instance, notes = with_notes(read_instance, save(text))
    assert instance == PILOT
    assert words in notes if words else not notes


@pytest.mark.parametrize("name", ["#3", "#Dee", "Total", "All", "Average", "Team total"])
@pytest.mark.parametrize("form", ["long", "matrix"])
def test_an_agent_named_like_a_comment_or_a_total_is_read_with_a_note(name, form, save):
    long = CLEAN + f"{name},audit,0.5,1,12\n{name},label,0.5,1,8\n{name},review,0.5,1,4.5"
    text = long if form == "long" else blocks(f"{name},.5,.5,.5", f"{name},1,1,1")
    instance, notes = with_notes(read_instance, save(text))
    assert instance.agents == (*PILOT.agents, name)
    assert repr(name) in notes


def test_a_saved_agent_that_is_the_average_of_the_others_stays(tmp_path):
    instance = Instance([9], [[0.2], [0.4], [0.3]], [[1], [3], [2]], ["low", "high", "Average"])
    write_instance(instance, tmp_path / "three.csv")
    assert read_instance(tmp_path / "three.csv") == instance


def test_a_percent_sign_in_a_row_of_units_is_applied(save):
    assert read_instance(save(f"{HEADER}\n,,%,,\na,t,85,0,1")).probability[0][0] * 20 == 17


def test_a_first_row_of_words_is_not_taken_for_units(save):
    assert "'high' is not a number" in refusal(read_instance, save(f"{HEADER}\na,t,high,low,big"))


LONG = [line.split(",") for line in CLEAN.splitlines()]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_skipped(state, save):
    old = [LONG[0], ["Dee", "audit", 1, 0, 12]]
    path = save(workbook({"old": old, "new": LONG}, lambda x: setattr(x, "sheet_state", state)))
    assert with_notes(read_instance, path) == (PILOT, ", sheet 'old' is hidden, and was skipped.")


def test_a_hidden_sheet_is_read_if_it_alone_has_a_quantity(save):
    sheets = {"reward": [["audit", 12], ["label", 8], ["review", 4.5]], "x": [x[:4] for x in LONG]}
    path = save(workbook(sheets, lambda sheet: setattr(sheet, "sheet_state", "hidden")))
    instance, notes = with_notes(read_instance, path)
    assert instance == PILOT
    assert "is hidden, but is read" in notes


def test_hidden_rows_and_columns_are_named(save):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions.group("C", "D", hidden=True)

    instance, notes = with_notes(read_instance, save(workbook({"data": LONG}, hide)))
    assert instance == PILOT
    assert "hidden rows are read like the others (3)" in notes
    assert "hidden columns are read like the others (C, D)" in notes


def test_a_sheet_of_other_numbers_is_named(save):
    path = save(workbook({"data": LONG, "limits": [["Zoë", 1], ["René", 2]]}))
    assert (
        "sheet 'limits', row 1: this table has no known header"
        in with_notes(read_instance, path)[1]
    )
