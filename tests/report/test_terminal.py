from fractions import Fraction

from hypothesis import given, strategies as st
from rich.cells import cell_len

from exactefs.report.layout.blocks import Items, Table, Text
from exactefs.report.layout.terminal import as_text

THIRD = Fraction(1, 3)
LONG = Fraction(3**70, 2**110)


def test_fractions_line_up_and_so_do_their_decimals():
    rows = [["李", THIRD], ["abc", Fraction(-237, 980)], ["d", Fraction(2)]]
    assert as_text([Table(["who", "gets"], rows, "Title")]).splitlines() == [
        "Title",
        "who  gets",
        "---  -------------------",
        "李   1/3       0.333333",
        "abc  -237/980  -0.241837",
        "d    2",
    ]


def test_a_fraction_stays_whole_if_it_fits_and_is_marked_if_not():
    table = Table(["", ""], [["x", LONG]])
    assert f"{3**70}/{2**110}" in as_text([table], width=81)
    assert "shortened" not in as_text([table], width=81)
    narrow = as_text([table], width=80)
    assert "..." in narrow.splitlines()[0]
    assert "shortened" in narrow


def test_a_crowded_table_keeps_its_first_numbers_exact_and_marks_the_others():
    shown = as_text(
        [Table(["name", "a", "b", "c"], [["x", THIRD, LONG, LONG], ["y", *[LONG] * 3]])]
    )
    assert shown.splitlines()[2].split() == ["x", "1/3", "0.333333", "~1.92836", "~1.92836"]
    assert "~ marks a rounded number" in shown


def test_a_wide_table_continues_below_with_its_row_names_and_loses_no_column():
    header = [f"column{at}" for at in range(30)]
    shown = as_text([Table(["name", *header], [["row", *header]])])
    assert all(shown.split().count(name) == 2 for name in header)
    assert shown.split().count("row") == shown.split().count("name") > 1


def test_a_fraction_and_its_decimal_are_never_parted_by_a_line_break():
    shown = as_text([Items([["word " * 6, THIRD]])], width=40)
    assert shown == "- word word word word word word\n  1/3 (0.333333)\n"


cells = (
    st.text(max_size=100) | st.fractions() | st.builds(lambda k: THIRD**k, st.integers(-300, 300))
)


@given(
    st.integers(1, 6).flatmap(
        lambda n: st.lists(st.lists(cells, min_size=n, max_size=n), min_size=1)
    ),
    st.sampled_from(["utf-8", "ascii", "cp1252"]),
)
def test_any_text_and_numbers_fit_the_screen_and_its_encoding(rows, encoding):
    table = Table(["name", *["heading"] * len(rows[0])], [["row", *row] for row in rows])
    shown = as_text([Text(rows[0]), Items(rows), table], encoding=encoding)
    assert shown.encode(encoding).decode(encoding) == shown
    assert not any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in shown.replace("\n", ""))
    assert max(map(cell_len, shown.split("\n"))) <= 80
