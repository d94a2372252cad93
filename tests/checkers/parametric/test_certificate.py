"""Certificates worked out by hand, a saved one, and forgeries of each."""

import json
from copy import deepcopy
from fractions import Fraction as F

import pytest

from proofs_check.algebra.univariate import Ratio, plus, times
from proofs_check.errors import Rejected, Unsupported
from proofs_check.parametric import certificate
from proofs_check.parametric.certificate import check_range
from proofs_check.parametric.statement import range_ruling
from tests.support import DATA

NOTHING = [[], [1]]


def span(low, high, ends="[]", **rest):
    return {"from": low, "to": high, "includes": [ends[0] == "[", ends[1] == "]"], **rest}


def header(fairness, probability, cost, reward=("1",), **rest):
    names = {"agents": [*"abc"][: len(cost)], "tasks": [*"xyz"][: len(reward)]}
    instance = {**names, "reward": [*reward], "probability": probability, "cost": cost}
    first = {"format": "exactefs-parametric-certificate/1", "parameter": "0 <= t <= 1"}
    return {**first, "fairness": fairness, "instance": instance, **rest}


def contract(owners, *shares, agents=2):
    return {"owners": owners, "shares": [*shares], "subsidies": [NOTHING] * agents}


def leaf(*ceilings, unit=(1,), mu=()):
    return {"unit": [*unit], "mu": [*mu], "ceilings": [*ceilings]}


HALF, WEAK = [[1], [2]], [[1, -1], [2]]


def jump():
    """Agent a has the wage t and the welfare (1 - t)/2; b has 1/2 and 1/2, but a would envy it."""
    return [
        header("ef", [["1/2"], ["1"]], [["t/2"], ["1/2"]]),
        span("0", "1/2", "[)", contract=contract([0], [[0, 1], [1]])),
        span("0", "1/2", "[)", branch=[0, 0]),
        span("0", "1/2", "[)", **leaf(WEAK)),
        span("0", "1/2", "[)", **leaf([[-1, 2], [4]], unit=(), mu=[[0, 1, [1]]])),
        span("1/2", "1", contract=contract([1], HALF)),
        span("1/2", "1", **leaf(HALF)),
    ]


def saved():
    path = DATA / "formats" / "parametric-certificate-1.jsonl"
    return [json.loads(line) for line in path.read_text().splitlines()]


def proved(lines):
    return check_range(iter(deepcopy(lines)))


def changed(lines, at, **keys):
    lines[at] = lines[at] | keys
    return lines


def rejects(lines, words):
    with pytest.raises(Rejected, match=words):
        proved(lines)


def test_the_jump_is_accepted_with_its_two_formulas():
    result = proved(jump())
    assert [earned for _, earned in result.optima] == [Ratio((1, -1), (2,)), Ratio((1,), (2,))]
    assert (result.nodes, result.uncovered) == (4, [])
    code, _, words = range_ruling(result, "ef", None, None)
    assert code == 0
    assert words.splitlines()[1:] == ["  for 0 <= t < 1/2: 1/2 - t/2", "  for 1/2 <= t <= 1: 1/2"]
    assert range_ruling(result, "efs", None, None).code == 1
    assert range_ruling(result, None, "t", None).code == 1


def test_the_saved_certificate_proves_example_3_2():
    formulas = [earned for _, earned in proved(saved()).optima]
    assert formulas == [Ratio((1, -52), (4, -80)), Ratio((0, 9))]


@pytest.mark.parametrize("make", [jump, saved])
def test_no_line_can_be_dropped(make):
    for at in range(len(make())):
        rejects(make()[:at] + make()[at + 1 :], "^(header|line)")
        rejects(make()[:at], "^(header|line)")


def test_the_place_of_a_fault_is_named():
    rejects(jump()[:4], "^line 5: the file ends before the range is covered")
    rejects(jump()[1:], "^header: this is not a file")
    rejects([*jump(), {}], "a line follows")


def test_a_gap_of_one_point_is_rejected():
    lines = jump()
    for at in (5, 6):
        changed(lines, at, includes=[False, True])
    rejects(lines, "line 6: this does not start where")
    rejects(changed(jump(), 6, includes=[True, False]), "the file ends")
    rejects(changed(jump(), 3, includes=[False, False]), "does not start where")


def test_the_point_of_a_jump_cannot_go_to_the_lower_piece():
    lines = jump()
    for at in range(1, 7):
        changed(lines, at, includes=[at < 5, True])
    rejects(lines, "line 5: this leaf's multipliers do not prove")


def test_a_cell_cannot_outrun_its_piece():
    rejects(changed(jump(), 3, to="3/4"), "runs past")


@pytest.mark.parametrize(
    "past", ["126789006273258/10000000000000000", "126789006273259/10000000000000000"]
)
def test_a_boundary_moved_past_its_root_is_rejected(past):
    lines = saved()
    root = next(line["to"] for line in lines[1:] if "contract" in line)
    text = json.dumps(lines).replace(json.dumps(root), json.dumps(past))
    rejects(json.loads(text), "do not prove the bound")


@pytest.mark.parametrize(
    ("key", "entry"), [("cost", "delta + delta/10^30"), ("probability", "9*delta")]
)
def test_a_changed_entry_is_rejected(key, entry):
    lines = saved()
    lines[0]["instance"][key][0][0] = entry
    rejects(lines, "^line")


def test_a_formula_that_is_wrong_on_an_interval_of_length_1e_minus_30_is_rejected():
    def share(width):
        """1/2 + (t - 3/4)(t - 3/4 - width/10^30), which is too low between its two roots."""
        dip = times((-3, 4), (-3 * 10**30 - 4 * width, 4 * 10**30))
        return [[*plus(dip, (8 * 10**30,))], [16 * 10**30]]

    lines = [header("none", [["1"]], [["1/2"]]), span("0", "1")]
    for width, words in ((1, "the contract breaks"), (0, "the file ends")):
        offered = contract([0], share(width), agents=1)
        rejects(
            [lines[0] | {"parameter": "1/2 <= t <= 1"}, span("1/2", "1", contract=offered)], words
        )
    # The same for a ceiling: it is (2t - 1)(2t - 1 - 2/10^30) above the task's value.
    dip = [[*plus(times((-1, 2), (-(10**30) - 2, 2 * 10**30)), (10**30,))], [2 * 10**30]]
    opposite = [[*plus(times((1, -2), (-(10**30) - 2, 2 * 10**30)), (10**30,))], [2 * 10**30]]
    two = header("none", [["1", "1"]], [["1/2", "1/2"]], reward="11")
    piece = span("0", "1", contract=contract([0, 0], HALF, HALF, agents=1))
    assert proved([two, piece, span("0", "1", **leaf(HALF, HALF))])
    rejects([two, piece, span("0", "1", **leaf(dip, opposite))], "do not prove")


def test_what_is_declared_uncovered_makes_a_weaker_proof():
    result = proved([*jump()[:5], span("1/2", "1", uncovered=True)])
    assert ([(x.low, x.high) for x in result.uncovered], result.nodes) == ([(F(1, 2), 1)], 3)
    code, _, words = range_ruling(result, None, None, None)
    assert (code, words.splitlines()[-1]) == (3, "  for 1/2 <= t <= 1: not proved")
    rejects([*jump()[:5], span("1/2", "1", uncovered=False)], "expected an object")


def fixed_to_b():
    first, _, _, _, none, *rest = jump()
    return [first | {"fixed": [[0, 1]]}, span("0", "1/2", "[)", contract=None), none, *rest]


def test_with_fixed_owners_a_piece_may_have_no_contract():
    result = proved(fixed_to_b())
    assert [earned for _, earned in result.optima] == [None, Ratio((1,), (2,))]
    assert range_ruling(result, None, None, None).code == 3
    rejects(changed(jump(), 0, fixed=[[0, 1]]), "ignores a fixed owner")
    rejects([jump()[0], *fixed_to_b()[1:]], "do not prove")


def test_a_revenue_of_0_is_no_proof_that_there_is_no_contract():
    lines = [header("none", [["0"]], [["0"]]), span("0", "1", contract=None)]
    rejects([*lines, span("0", "1", **leaf(NOTHING))], "the unit must be 0")
    rejects([*lines, span("0", "1", **leaf(NOTHING, unit=()))], "do not prove")


def test_an_owner_who_is_not_able_needs_no_proof():
    first = header("ef", [["1", "1"], ["0", "1"]], [["0", "0"], ["1", "0"]], "11", fixed=[[0, 1]])
    lines = [first, span("0", "1", contract=None), span("0", "1")]
    assert proved(lines).optima[0][1] is None
    rejects(changed(lines, 2, branch=[0, 0]), "expected an object")
    both = first | {"fixed": [[0, 0], [1, 1]]}
    rejects([both, span("0", "1", contract=contract([0, 0], NOTHING, NOTHING))], "ignores a fixed")


def crowded(fairness, step):
    """Twins and copies, where anything earns OPT."""
    first = header(fairness, [["1", "1"]] * 2, [["1/2", "1/2"]] * 2, "11")
    return [first, span("0", "1", contract=contract([0, 0], HALF, HALF)), span("0", "1", **step)]


def test_children_with_no_allocation_have_no_lines():
    closed = span("0", "1", **leaf(HALF, HALF))
    assert proved([*crowded("ef", {"branch": [0, 0], "twins": [1]}), closed])
    assert proved([*crowded("ef1", {"split": [0, 1]}), closed, closed, closed])
    rejects([*crowded("ef", {"branch": [0, 0]}), closed], "the file ends")
    rejects([*crowded("efx", {"split": [0, 1]}), closed, closed, closed], "under ef1 a split")
    rejects(crowded("ef1", {}), "expected a leaf")
    rejects(changed(jump(), 2, twins=[1]), "not twins")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"mu": [[0, 0, [1]]]}, "unusable"),
        ({"mu": [[0, 1, 0, [1]]]}, "unusable"),
        ({"spending": [1]}, "no budget"),
        ({"ceilings": [[[1], [-3, 4]]]}, "pole"),
        ({"ceilings": [[[1], []]]}, "denominator is zero"),
        ({"ceilings": [[[1], [3]]]}, "do not prove"),
        ({"ceilings": [[[2], [3]]]}, "do not prove"),
        ({"unit": [1.0]}, "not an integer"),
        ({"includes": [1, 1]}, "true or false"),
        ({"to": "1/4"}, "empty"),
        ({"to": {"root_of": [-2, 0, 1], "between": ["0", "1"]}}, "isolate"),
        ({"other": 1}, "expected an object"),
    ],
)
def test_a_faulty_leaf_is_rejected(keys, words):
    rejects(changed(jump(), 6, **keys), words)


def test_a_budget_is_a_proof_of_less_unless_it_is_named():
    """With no budget to spend, efs is ef."""
    lines = changed(changed(jump(), 0, fairness="efs", budget="0"), 4, spending=[1])
    result = proved(lines)
    assert [range_ruling(result, None, None, x).code for x in (None, "0", "t")] == [3, 0, 1]
    rejects(changed(lines, 0, budget="1/100"), "do not prove")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"parameter": "0 <= t <= 3"}, "the file ends"),
        ({"parameter": "-1 <= t <= 1"}, "negative"),
        ({"parameter": "0 <= x <= 1"}, "second parameter"),
        ({"parameter": 1}, "as text"),
        ({"fairness": "fair"}, "unknown"),
        ({"epsilon": "0"}, "epsilon goes with"),
        ({"budget": "0"}, "budget goes with"),
        ({"fixed": [[0, 0], [0, 1]]}, "fixed twice"),
        (header("ef", [["1/2"], ["1 + t"]], [["0"], ["0"]]), "above 1"),
        (header("ef", [["1/2"], ["t/t"]], [["0"], ["0"]]), "pole"),
    ],
)
def test_a_faulty_header_is_rejected(keys, words):
    rejects(changed(jump(), 0, **keys), words)


def test_what_is_past_this_checker_is_neither_accepted_nor_rejected():
    with pytest.raises(Unsupported, match="newer"):
        proved(changed(jump(), 0, format="exactefs-parametric-certificate/3"))
    deep = crowded("ef", {"branch": [0, 0]})
    with pytest.raises(Unsupported, match="too deep"):
        proved(deep + deep[-1:] * 3000)


def test_a_pole_in_any_one_ceiling_is_rejected():
    rejects(crowded("ef", leaf(HALF, [[1], [0, 1]])), "pole")


SECOND = "exactefs-parametric-certificate/2"


def pasted():
    first = header("ef", [["1/2"], ["1"]], [[r"\frac{δ}{2}"], ["0.5"]], parameter="0 ≤ δ ≤ 1")
    return [first, *jump()[1:]]


def test_pasted_text_opens_in_version_1_alone_and_is_shown_in_ascii():
    assert (
        "for 0 <= delta < 1/2: 1/2 - delta/2"
        in range_ruling(proved(pasted()), None, None, None).statement
    )
    rejects(changed(pasted(), 0, format=SECOND), "in a formula")
    rejects(changed(pasted(), 0, format=SECOND, parameter="0 <= delta <= 1"), "in a formula")


@pytest.mark.parametrize("cuts", [[], ["1/2"], ["0", "1", "1/3", "1/3", "-5", "1267/100000"]])
def test_no_cut_changes_a_verdict(cuts):
    assert proved(changed(saved(), 0, format=SECOND, cuts=cuts)).optima == proved(saved()).optima
    dip = header("ef", [["1"]], [["(2*t - 1)*(3*t - 1)"]], format=SECOND, cuts=cuts)
    rejects([dip], "an entry is negative")


@pytest.mark.parametrize(
    "lines",
    [
        [header("ef", [["1"]], [["t^50 + (10^40*t - 1)^2"]])],
        [
            jump()[0],
            span("0", "1", contract=contract([0], [[1] * 5000, [3, *[1] * 4999]], agents=2)),
            span("0", "1"),
        ],
        [
            jump()[0],
            span(
                "0",
                {"root_of": [-1, *[0] * 4998, 2], "between": ["0", "1" + "0" * 500]},
                uncovered=True,
            ),
        ],
    ],
    ids=["close roots", "a high degree", "a long root"],
)
def test_a_small_file_cannot_ask_for_endless_work(lines):
    with pytest.raises(Unsupported, match="work"):
        proved(lines)


def test_printing_is_paid_for(monkeypatch):
    paid = []
    monkeypatch.setattr(certificate, "spend_on_printing", paid.extend)
    proved(saved())
    assert paid == [(1, -88, 720)] * 2 + [(1, -52), (4, -80), (0, 9), (1,)]


def floor():
    """One agent, with the welfare 1/2, must earn t/3 times its weight of 3."""
    first = header(
        "view(i,i)/w(i) >= epsilon", [["1"]], [["1/2"]], format=SECOND, epsilon="t/3", weights=["3"]
    )
    row = [[0, 0, 0, [1]]]  # in whole numbers, view - 3*epsilon >= 0
    return [
        first,
        span("0", "1/2", contract=contract([0], [[1, 2], [2]], agents=1)),
        span("0", "1/2", **leaf(HALF, mu=row)),
        span("1/2", "1", "(]", contract=None),
        span("1/2", "1", "(]", **leaf(HALF, unit=(), mu=row)),
    ]


def test_a_condition_is_proved_with_the_stretch_that_has_no_contract():
    result = proved(floor())
    assert [earned for _, earned in result.optima] == [Ratio((1, -2), (2,)), None]
    words = range_ruling(result, None, None, None).statement
    assert "view(i, i)/w(i) >= epsilon" in words
    assert "The weights are 3." in words
    assert "for 1/2 < t <= 1: there is none" in words
    assert range_ruling(result, None, None, None)[:2] == (
        0,
        "Accepted: optimal for every value of t that has a contract.",
    )
    nowhere = [floor()[0] | {"parameter": "1/2 < t <= 1"}, *floor()[3:]]
    assert range_ruling(proved(nowhere), None, None, None).code == 3


def test_a_weighted_proof_is_not_one_of_the_plain_notion():
    result = proved(changed(jump(), 0, format=SECOND, weights=["2", "2"]))
    assert range_ruling(result, "ef", None, None).code == 1
    assert range_ruling(result, "ef", None, None, [F(2), F(2)]).code == 0
    assert range_ruling(proved(jump()), "ef", None, None, [F(1), F(2)]).code == 1


@pytest.mark.parametrize(
    ("at", "keys", "words"),
    [
        (0, {"weights": ["4"]}, "the contract breaks"),
        (0, {"weights": ["2"]}, "do not prove"),
        (0, {"weights": ["0"]}, "not positive"),
        (0, {"weights": ["3", "3"]}, "length 1"),
        (0, {"format": "exactefs-parametric-certificate/1"}, "expected an object"),
        (0, {"fairness": "view(i,i)/w(i) + s(i) >= epsilon"}, "do not prove"),
        (0, {"fairness": ["ef"]}, "unknown"),
        (2, {"mu": [[0, 0, [1]]]}, "unusable"),
        (2, {"mu": [[0, 0, 1, [1]]]}, "unusable"),
    ],
)
def test_a_faulty_proof_about_a_condition_is_rejected(at, keys, words):
    rejects(changed(floor(), at, **keys), words)


def test_equal_agents_are_not_twins_under_rows_that_tell_them_apart():
    lines = [*crowded("ef", {"branch": [0, 0], "twins": [1]}), span("0", "1", **leaf(HALF, HALF))]
    assert proved(changed(lines, 0, format=SECOND, fairness="view(i,i) >= 0"))
    rejects(changed(lines, 0, fairness="view(2,2) >= 0"), "not twins")
    rejects(changed(lines, 0, fairness="ef", weights=["1", "2"]), "not twins")


def test_the_saved_certificate_of_version_2_proves_a_weighted_floor():
    """The agents get delta and 2*delta. Only up to 1/20 does the budget pay the second to idle."""
    path = DATA / "formats" / "parametric-certificate-2.jsonl"
    result = proved([json.loads(line) for line in path.read_text().splitlines()])
    second, first = Ratio((1, -12), (4,)), Ratio((0, 6))
    found = [(part.high, earned) for part, earned in result.optima]
    assert found == [(F(1, 36), second), (F(1, 20), first), (F(1, 10), second)]
