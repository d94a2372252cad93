import json
from fractions import Fraction

import pytest
from hypothesis import given, strategies as st

from exactefs import InputError, Instance, LimitError
from exactefs.explore.language import read_formula
from exactefs.explore.quantities import Quantities
from exactefs.explore.ranges import to_range
from proofs_check.algebra.evaluation import Undefined, holds
from tests import oracle
from tests.support import CASES, ROOT, case

# OPT is 1/4, EFS earns 237/980, and EF must hire the first agent, for 9/1000.
EXAMPLE = Instance([1], [["1/100"], ["1/2"]], [["1/1000"], ["1/4"]])


def value(text, instance=EXAMPLE):
    return read_formula(text, "expression", condition=False).value(Quantities(instance))


def verdict(text, quantities=None):
    formula = read_formula(text, "conjecture", condition=True)
    return formula.verdict(quantities or Quantities(EXAMPLE))


@pytest.mark.parametrize("name", ["tiered-2x3-1", "coarse-3x3-1", "share-cap-binds"])
def test_each_name_is_its_notions_optimum(name):
    spellings = {"none": "opt", "eps-ef": "eps_ef(1/50)"}
    for notion, optimum in CASES[name].items():
        assert value(spellings.get(notion, notion), case(name)) == optimum


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("min_wage", "9/1000"),
        ("per_task", "237/980"),
        # Algorithm 1 leaves a2 a gain of 1/12, at share 2/3, and pays a1 its gain of 17/3000.
        ("approximate", "161/1000"),
        ("price", "245/237"),
        ("10 * n + m", "21"),
        ("(n^n - 1) / (n ** 1 - 1)", "3"),
        ("max(ef, min(opt, 0.1), -1)", "1/10"),
        ("abs(ef - opt)", "241/1000"),
        ("0.1 + 0.2 - 0.3", "0"),
        ("subsidy", "1/245"),
        ("welfare", "1/4"),
        ("efs_budget(0)", "9/1000"),
        ("efs_budget(subsidy)", "237/980"),
        ("p(2, 1) * r(m) - c(n, 1)", "1/4"),
        ("sum(largest(p(i, k) * r(k) - c(i, k), i, 1, n), k, 1, m)", "1/4"),
        ("least(c(i, 1) / p(i, 1), i, 1, n)", "1/10"),
        ("sum(sum(i * j, j, 1, i), i, 1, n)", "7"),
        ("sum(n, n, 3, 4) + n", "9"),
        ("floor(100 * log(n))", "69"),
    ],
)
def test_values_are_exact(text, expected):
    assert value(text) == Fraction(expected)
    assert verdict(f"{text} == {expected}") == (True, 0)


@pytest.mark.parametrize("entry", json.loads((ROOT / "tests/data/budgets.json").read_text())[::3])
def test_subsidy_and_budgets_match_z3(entry):
    quantities = Quantities(Instance(**entry["instance"]))
    assert verdict(f"subsidy == {entry['least_subsidy']}", quantities).holds
    for budget, optimum in entry["optimum_with_budget"].items():
        assert verdict(f"efs_budget({budget}) == {optimum}", quantities).holds


def test_of_two_optima_subsidy_takes_the_cheaper_and_welfare_the_richer():
    # a1 earns 1/5 unaided. So does a2 at the share 2/3, where both gain 2/15 and a1 is paid that.
    tied = Instance([1], [["1/5"], [1]], [[0], ["8/15"]])
    assert [value(name, tied) * 15 for name in ("efs", "subsidy", "welfare")] == [3, 0, 7]


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("sqrt(n) * sqrt(n) == n", True),
        ("sqrt(n) * sqrt(n) > n", False),
        ("log(n^2) == 2 * log(n)", True),
        ("sqrt(n) > 1.41421356237309504880168872420969807", True),
        ("sqrt(n) > 1.41421356237309504880168872420969808", False),
        ("opt <= log(n) * ef", False),
    ],
)
def test_roots_and_logarithms_are_compared_exactly(text, true):
    assert verdict(text).holds == true


@pytest.mark.parametrize("text", ["p(3, 1)", "r(n)", "c(opt, 1)", "efs_budget(ef - opt)"])
def test_an_entry_out_of_range_or_a_negative_budget_has_no_value(text):
    with pytest.raises(Undefined):
        value(text)


def test_a_range_keeps_the_margin_of_its_terms():
    assert verdict("least(p(i, 1) - ef, i, 1, n) >= 0") == (True, Fraction(1, 19))


def test_nested_ranges_share_one_limit():
    with pytest.raises(LimitError, match="100,000 terms"):
        verdict("sum(sum(n, j, 1, 1000), i, 1, 1000) > 0")


def test_the_price_of_an_instance_worth_nothing_is_one():
    assert value("price", Instance([1], [[0]], [[0]])) == 1


@pytest.mark.parametrize(
    ("text", "needed"),
    [
        ("n == 3 implies efs >= ef", {"n"}),
        ("opt > 0 or ef1 > 0", {"opt"}),
        ("ef > opt and efx > 0", {"ef", "opt"}),
        ("not m > 1 implies efs > 0", {"m", "efs"}),
    ],
)
def test_only_the_quantities_needed_are_computed(text, needed):
    quantities = Quantities(EXAMPLE)
    verdict(text, quantities)
    assert {quantity.name for quantity in quantities.known} == needed


def test_division_by_zero_has_no_value_unless_guarded():
    with pytest.raises(Undefined):
        verdict("not opt / (m - 1) > 0")
    assert verdict("m > 1 implies opt / (m - 1) > 0").holds


def test_moving_a_term_across_does_not_change_the_margin():
    expected = (Fraction(474, 980) - Fraction(1, 4)) / (Fraction(474, 980) + Fraction(1, 4))
    assert verdict("2 * efs >= opt") == verdict("opt - 2 * efs <= 0") == (True, expected)


def test_a_true_premise_is_nearer_to_a_counterexample_than_a_false_one():
    assert verdict("n == 2 implies opt < 1000").distance < verdict("n > 2 implies opt < 0").distance


COMPARISONS = st.builds(
    "{} {} {}".format,
    st.sampled_from(["n", "m", "n - m", "-m"]),
    st.sampled_from(["<", "<=", "==", "!=", ">=", ">"]),
    st.integers(0, 2),
)


@given(
    st.recursive(
        COMPARISONS,
        lambda parts: (
            st.builds("not ({})".format, parts)
            | st.builds(
                "({}) {} ({})".format, parts, st.sampled_from(["and", "or", "implies"]), parts
            )
        ),
        max_leaves=6,
    )
)
def test_the_verdict_agrees_with_the_provers_evaluator(text):
    tree = read_formula(text, "conjecture", condition=True).tree
    found = verdict(text)
    assert found.holds == holds(tree, lambda node, _: Fraction({"n": 2, "m": 1}[node.name]))
    assert 0 <= found.distance <= 1


def test_a_typo_gets_a_caret_and_a_suggestion():
    with pytest.raises(InputError) as error:
        verdict("opt <= 2 * pertask")
    assert str(error.value).splitlines() == [
        "conjecture: unknown name 'pertask'. Did you mean per_task?",
        "  opt <= 2 * pertask",
        "             ^^^^^^^",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("OPT >= efs", "Did you mean opt"),
        ("opt / efs", "expected a comparison"),
        ("eps_ef >= ef", "one tolerance"),
        ("p[1, 1] >= 0", "no sequences"),
        ("limit(opt, x, 0) >= 0", "cannot hold limit"),
        ("eps_ef(-1) >= ef", "negative"),
        ("efs_budget > 0", "takes one budget"),
        ("efs_budget(-1) > 0", "budget is negative"),
        ("efs_budget(sqrt(2)) > 0", "a fraction is needed"),
        ("p(1) > 0", "an agent and a task"),
        ("c(0, 1) > 0", "numbered from 1"),
        ("r(1/2) > 0", "numbered from 1"),
        ("sum(r(k), k, 1, m) > k", "unknown name 'k'"),
        ("sum(r(k), k, 1, k) > 0", "unknown name 'k'"),
        ("log(0) < opt", "positive number"),
        ("n(2) > 0", "takes no argument"),
        ("min > 0", "is a function"),
        ("efs > 1/0", "division by zero"),
        ("__import__(1) > 0", "missing after _"),
        ("", "expected a number"),
        (None, "expected text"),
    ],
)
def test_a_faulty_conjecture_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        verdict(text)


@pytest.mark.parametrize("text", ["efs < 9^9^9^9", "efs < (n + 7)^9^9"])
def test_a_tower_of_powers_is_refused(text):
    with pytest.raises(LimitError, match="past the limit"):
        verdict(text)


@pytest.mark.parametrize("span", ["2..4", " 2 .. 4 ", (2, 4), range(2, 5)])
def test_ranges_include_both_ends(span):
    assert list(to_range(span, "agents")) == [2, 3, 4]


@pytest.mark.parametrize(
    "span", ["4..2", "0", "2-4", "", 2.5, True, (1, 2, 3), range(2, 9, 2), 10**30]
)
def test_a_faulty_range_is_refused(span):
    with pytest.raises(InputError, match=r"^agents: "):
        to_range(span, "agents")


@pytest.mark.parametrize("notion", ["eps-efs", "prop", "props", "eq", "eqs"])
def test_each_newer_notion_is_a_quantity_beside_the_older_ones(notion):
    instance = case("tiered-2x3-1")
    quantities, epsilon = Quantities(instance), None
    assert verdict("efs >= ef and ef1 >= eps_ef(0)", quantities).holds  # known contracts to reuse
    text = notion
    if notion == "eps-efs":
        text, epsilon = "eps_efs(opt / 100)", value("opt / 100", instance)
    found = read_formula(text, "expression", condition=False).value(quantities)
    assert found == oracle.optimum(instance, notion, epsilon)


def test_a_newer_name_may_still_be_an_index():
    assert value("sum(eq * (eq + 1), eq, 1, 2)") == 8


def test_iff_compares_two_truths():
    assert verdict("opt > 0 iff efs > 0").holds
    assert not verdict("opt < 0 iff efs > 0").holds
