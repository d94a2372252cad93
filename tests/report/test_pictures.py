import shutil
import subprocess
from fractions import Fraction
from itertools import combinations, pairwise
from math import log10

import matplotlib
import pytest

from exactefs import InputError, Instance, ParametricInstance, compare, solve
from exactefs.paper.extremes import lower_bound
from exactefs.report.pictures import canvas, plot
from tests.report.samples import AWKWARD, LARGE, LONG_NUMBERS, NAMES
from tests.support import CASES, case

pytestmark = pytest.mark.filterwarnings("error:Glyph", "error:constrained_layout", "error:Attempt")
EXAMPLE = case("example-delta-0.001")
SWEEP = """\
family,agents,tasks,price,price_decimal,efs,efs_decimal
made-up,2,1,1,1,1,1
made-up,2,1,2,2,1,1
made-up,2,1,9,9,1,1
made-up,3,1,5,5,1,1
made-up,4,1,,,,
"""


def marked(axes, marker):
    return [tuple(line.get_xydata()[0]) for line in axes.lines if line.get_marker() == marker]


def test_the_star_is_at_the_optimum_and_no_revenue_is_drawn_above_it():
    _, below = plot(EXAMPLE).axes
    assert marked(below, "*") == [pytest.approx((249 / 490, 237 / 980))]
    curves = [line for line in below.lines if line.get_marker() == "o"]
    assert max(max(line.get_ydata()) for line in curves) == pytest.approx(237 / 980)
    assert curves[1].get_ydata()[-1] == pytest.approx(-9 / 1000)  # at share 1, a1's subsidy


def test_gain_lines_run_from_the_wage_to_the_welfare_under_their_envelope():
    envelope, first, second, _ = plot(EXAMPLE).axes[0].lines
    assert [*first.get_xydata()[[0, -1]].flat] == pytest.approx([0.1, 0, 1, 0.009])
    assert [*second.get_xydata()[[0, -1]].flat] == pytest.approx([0.5, 0, 1, 0.25])
    for share, gain in envelope.get_xydata():
        assert gain == pytest.approx(max(share / 100 - 0.001, share / 2 - 0.25), abs=1e-12)


@pytest.mark.parametrize("agents", [4, 10])
def test_each_agent_of_the_lower_bound_family_has_a_visible_piece_and_label(agents):
    picture = plot(lower_bound(agents))
    picture.draw_without_rendering()
    above, below = picture.axes
    left, right = below.get_xlim()
    starts = [left, *(x for x, _ in marked(below, "o")), right]
    assert len(starts) == agents + 2
    assert min(b - a for a, b in pairwise(starts)) > (right - left) / (3 * agents)
    low, high = above.get_ylim()
    heights = sorted(label.xy[1] for label in above.texts)
    assert len(heights) == agents
    assert min(b - a for a, b in pairwise([low, *heights])) > (high - low) / (3 * agents)


def test_numbers_that_no_float_holds_are_still_placed():
    tiny = Fraction(1, 10**400)
    picture = plot(Instance([tiny], EXAMPLE.probability, [[c * tiny] for (c,) in EXAMPLE.cost]))
    assert marked(picture.axes[1], "*") == [pytest.approx((249 / 490, 10 * 237 / 980))]
    assert "10^{-401}" in picture.axes[1].get_ylabel()


def test_labels_of_ten_agents_do_not_overlap():
    picture = plot(LARGE, task="t2")
    picture.draw_without_rendering()
    axes = picture.axes[0]
    heights = [axes.transData.transform((0, label.xyann[1]))[1] for label in axes.texts]
    assert len(heights) == 10
    assert all(abs(a - b) > 9 * picture.dpi / 72 for a, b in combinations(heights, 2))


def test_the_envy_picture_puts_the_amount_in_the_envious_agents_row():
    grid, bars = plot(solve(EXAMPLE)).axes
    shown = {text.get_position(): text.get_text() for text in grid.texts}
    assert shown == {(1, 0): "1/245", (0, 1): "−1/245"}
    assert len(grid.patches) == 2  # once a1 is paid 1/245, both comparisons are tight
    assert [bar.get_width() for bar in bars.patches] == pytest.approx([1 / 245, 0])


def test_each_bar_is_its_notions_part_of_opt():
    known = CASES["tiered-3x3-1"]
    axes = plot(compare(case("tiered-3x3-1"))).axes[0]
    names = [label.get_text().split()[0] for label in axes.get_yticklabels()]
    bars = dict(zip(names, (bar.get_width() for bar in axes.patches), strict=True))
    titles = {"eps-ef": r"$\varepsilon$-EF", "none": "OPT"}
    for notion in ("efs", "ef", "eps-ef", "ef1", "efx", "none"):
        assert bars[titles.get(notion, notion.upper())] == pytest.approx(
            float(known[notion] / known["none"])
        )


def test_a_sweep_joins_the_medians_and_says_what_it_left_out(tmp_path):
    (tmp_path / "s.csv").write_text(SWEEP)
    axes = plot(tmp_path / "s.csv").axes[0]
    dots, medians = axes.lines
    assert list(dots.get_ydata()) == [1, 2, 9, 5]
    assert medians.get_xydata().tolist() == [[2, 2], [3, 5]]
    assert axes.get_title(loc="right").startswith("1 row with no finite value")


def test_a_sweep_over_many_magnitudes_is_logarithmic(tmp_path):
    (tmp_path / "s.csv").write_text(SWEEP.replace("5,5", "5,5e+400"))
    assert plot(tmp_path / "s.csv").axes[0].lines[1].get_ydata()[1] == pytest.approx(400 + log10(5))


@pytest.mark.parametrize(
    ("text", "quantity", "words"),
    [
        (SWEEP, "prize", "Did you mean 'price'?"),
        (SWEEP.replace("9,9", "9,nine"), None, "line 4, price_decimal"),
        (SWEEP.replace("made-up,3", "made-up,1e400"), None, "line 5"),
        (SWEEP.splitlines()[0], None, "no row has a finite value"),
        ("", None, "not the CSV file of a sweep"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_place(tmp_path, text, quantity, words):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=r"s\.csv") as refusal:
        plot(tmp_path / "s.csv", quantity=quantity)
    assert words in str(refusal.value)


@pytest.mark.parametrize("instance", [case("zero-over-zero"), case("one-agent"), LONG_NUMBERS])
def test_degenerate_instances_can_be_drawn(instance):
    for subject in (instance, solve(instance), compare(instance)):
        assert canvas.encoded(plot(subject), "svg").endswith(b"</svg>\n")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
@pytest.mark.parametrize("subject", [AWKWARD, solve(AWKWARD)], ids=["gains", "envy"])
def test_awkward_names_are_drawn_as_typed(subject, tmp_path, caplog):
    picture = plot(subject)
    picture.savefig(tmp_path / "x.pdf")
    text = subprocess.check_output(["pdftotext", "-raw", tmp_path / "x.pdf", "-"]).decode()
    assert all(name in text for name in NAMES[:-1])
    assert picture.name("李") in ("李", "[U+674E]")
    assert not caplog.records  # where mathtext reports a missing glyph


def test_a_letter_that_no_font_has_is_spelled_out():
    picture = plot(Instance([1], [[1]], [[0]], ["x\U000e01f5"]))
    picture.draw_without_rendering()
    assert picture.axes[0].texts[0].get_text() == "x[U+E01F5]"


def test_the_users_matplotlib_settings_neither_break_a_picture_nor_change():
    with matplotlib.rc_context({"text.usetex": True, "font.size": 33}):
        assert plot(AWKWARD)._repr_png_()[0].startswith(b"\x89PNG")
        assert matplotlib.rcParams["font.size"] == 33


def labels(ticks):
    return [tick.get_text() for tick in ticks]


def test_the_gains_of_one_task_among_several_are_called_those_on_its_own():
    assert "on its own" in plot(case("tiered-3x3-1")).axes[0].get_title(loc="left")
    assert "on its own" not in plot(EXAMPLE).axes[0].get_title(loc="left")


def test_revenues_are_all_fractions_or_all_decimals():
    def values(subject, **options):
        return labels(plot(subject, **options).axes[0].child_axes[0].get_yticklabels())

    assert "237/980" in values(compare(EXAMPLE))
    assert not any("/" in value for value in values(compare(EXAMPLE), decimal=True))
    assert not any("/" in value for value in values(compare(case("tiered-3x4-1"))))


def test_only_an_unfinished_row_is_called_best_found():
    instance = case("tiered-3x4-1")
    picture = plot(compare(instance, solved=[solve(instance)], time_limit=0))
    assert {"optimum", "best found"} <= set(labels(picture.legends[0].get_texts()))


def test_a_small_envy_keeps_its_digits():
    assert canvas.labeller([Fraction(129, 10**6)], 2)(Fraction(129, 10**6)) == "0.00013"


def test_at_a_jump_the_filled_dot_is_on_the_piece_that_has_the_point():
    axes = plot(solve(EXAMPLE.over("B >= 0"), budget="B")).axes[0]
    dots = {
        line.get_markerfacecolor() == "white": tuple(line.get_xydata()[0])
        for line in axes.lines
        if line.get_marker() == "o" and line.get_xdata()[0] > 0
    }
    assert dots == {
        True: pytest.approx((1 / 245, 9 / 1000)),
        False: pytest.approx((1 / 245, 237 / 980)),
    }
    assert axes.get_xlabel() == "budget $B$"


@pytest.mark.parametrize(
    ("reward", "values"),
    [("1/t", "0 < t <= 1"), ("t", "t >= 0"), ("t", "t == 1/2"), ("1 + t^2", "t <= 0")],
)
def test_poles_points_and_endless_ranges_can_be_drawn(reward, values):
    instance = ParametricInstance([reward], [["1/2"], [1]], [[0], ["1/1000"]], parameter=values)
    for subject in (solve(instance), compare(instance)):
        assert canvas.encoded(plot(subject), "svg").endswith(b"</svg>\n")


def test_a_sweep_with_a_very_long_exact_value_can_be_drawn(tmp_path):
    (tmp_path / "s.csv").write_text(SWEEP.replace("5,5", f"{'5' * 200_000}/{'1' * 200_000},5"))
    assert plot(tmp_path / "s.csv").axes[0].lines[1].get_ydata()[1] == 5
