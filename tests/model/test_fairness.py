"""Notions, weights and conditions, as users give them."""

import re
from fractions import Fraction as F
from random import Random

import pytest

from exactefs import InputError, LimitError
from exactefs.model.fairness import NOTIONS, LinearRow, notion_name, to_fairness
from proofs_check import fairness as checker
from tests.conditions import random_condition, random_weights
from tests.support import ROOT

AGENTS = ("Ann", "Bo, Jr.", "Cy")


def as_the_checker_has_them(rows):
    return {
        key: ({(i, j): a for i, j, a in row.views}, dict(row.subsidies), *row[2:])
        for key, row in rows.items()
    }


def test_rows_are_the_condition_as_it_is_written():
    notion = to_fairness("view(i,i)/w(i) + s(i) >= view(i,j)/2 - epsilon + 1/20", 0, weights=[4, 1])
    assert notion.rows(2) == {
        (0, 1, 0): LinearRow(((0, 0, F(1, 4)), (0, 1, F(-1, 2))), ((0, 1),), F(-1, 20), 1),
        (1, 0, 0): LinearRow(((1, 0, F(-1, 2)), (1, 1, 1)), ((1, 1),), F(-1, 20), 1),
    }


def test_each_comparison_runs_over_the_agents_that_it_names():
    rows = to_fairness("s(2) == 2^-1 and 0 <= view(j,j) and s(i) >= i*s(j)").rows(2)
    assert rows == {
        (0, 0, 0): LinearRow((), ((1, 1),), F(-1, 2)),
        (0, 0, 1): LinearRow((), ((1, -1),), F(1, 2)),
        (0, 0, 2): LinearRow(((0, 0, 1),)),
        (1, 1, 2): LinearRow(((1, 1, 1),)),
        (0, 1, 3): LinearRow((), ((0, 1), (1, -1))),
        (1, 0, 3): LinearRow((), ((0, -2), (1, 1))),
    }


@pytest.mark.parametrize("name", NOTIONS)
def test_a_named_notion_is_its_condition_here_and_in_the_checker(name):
    epsilon = None if NOTIONS[name].epsilon is None else 1
    notion, theirs = to_fairness(name, epsilon, weights="2,1/3,5"), checker.NOTIONS[name]
    rows = as_the_checker_has_them(notion.rows(3))
    assert rows == checker.rows_of(theirs, 3, notion.weights)
    assert (notion.subsidies, epsilon is not None, notion.envy, notion.leaves_out) == (
        theirs.pays_subsidies,
        theirs.takes_epsilon,
        theirs.envy,
        theirs.leaves_out,
    )
    if notion.compares:
        spelled = to_fairness(notion.condition, epsilon, weights=notion.weights)
        assert spelled.name == theirs.condition
        assert [*as_the_checker_has_them(spelled.rows(3)).values()] == [*rows.values()]


def test_a_random_condition_has_the_same_rows_here_and_in_the_checker():
    for random in map(Random, range(100)):
        n = random.randint(1, 4)
        notion = to_fairness(random_condition(random, n), weights=random_weights(random, n))
        theirs = checker.rows_of(checker.notion_of(notion.name), n, notion.weights)
        assert as_the_checker_has_them(notion.rows(n)) == theirs


@pytest.mark.parametrize(
    "weights",
    [
        [2, "1/2", 0.25],
        "2, 1/2, 25%",
        "Cy=0.25,Ann=2, Bo, Jr. = 1/2",
        {"Cy": "1/4", "Bo, Jr.": 0.5, "Ann": 2},
    ],
)
def test_weights_may_be_given_in_order_or_by_name(weights):
    assert to_fairness("efs", weights=weights, agents=AGENTS).weights == (2, F(1, 2), F(1, 4))


def test_weights_of_1_are_no_weights():
    assert to_fairness("efs", weights="1,1,1.0", agents=AGENTS) == NOTIONS["efs"]


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ("1,2", "found 2, expected 3"),
        ("1,0,2", "'Bo, Jr.': a weight must be positive, found 0"),
        ("1,,2", "weights, 'Bo, Jr.'"),
        ("Ann=1,Cy=2", "nothing is given for agent 'Bo, Jr.'"),
        ("Anne=1", "unknown agent 'Anne'. Did you mean 'Ann'?"),
        ("Ann=1,Ann=2", "'Ann' appears twice"),
        ("Ann=1,2,3", "expected NAME=NUMBER at '2,3'"),
        (3, "expected a list"),
    ],
)
def test_bad_weights_are_refused_by_name(weights, words):
    with pytest.raises(InputError, match=re.escape(words)):
        to_fairness("efs", weights=weights, agents=AGENTS)


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("view(i,j) >= 1/10", "wants another's tasks to be worth more: a larger view(1, 2)"),
        ("view(i,i) == view(i,j)", "wants another's tasks to be worth more"),
        ("view(i,1) >= 1/10", "a larger view(2, 1)"),
        ("view(i,i)*s(i) >= 1", "not linear"),
        ("view(i,i) >= (1 - epsilon)*view(i,j)", "not linear"),
        ("view(i,i)^2 >= 1", "not linear"),
        ("1/view(i,i) <= 1", "not linear"),
        ("view(i,i) >= max(view(i,j), 1)", "it uses max"),
        ("view(i,i) > 0", "a strict comparison"),
        ("view(i,i) >= 1 or s(i) >= 1", "joined by `and`"),
        ("view(i,i) + s(i)", "expected a comparison"),
        ("view(i,i) >= x", "unknown name 'x'"),
        ("view(Ann,Ann) >= 1", "write an agent as i, as j, or by its number"),
        ("veiw(i,i) >= 0", "Did you mean view?"),
        ("view(i) >= 0", "write view(i, j)"),
        ("view(i,i) >= s", "s needs its agents"),
        ("view(0,0) >= 0", "numbered from 1 to 3"),
        ("s(i + 1) >= 0", "numbered from 1 to 3"),
        ("s(3/2) >= 0", "a whole number"),
        ("s(i) >= 1/(n - 3)", "divides by zero"),
        ("sum(s(n), n, 1, 2) >= 0", "n cannot be an index"),
    ],
)
def test_a_condition_that_has_no_rows_is_refused_with_the_reason(condition, words):
    with pytest.raises(InputError, match=re.escape(words)):
        to_fairness(condition, 0 if "epsilon" in condition else None, agents=AGENTS)


@pytest.mark.parametrize("huge", ["9^9^9", "sum(2^30000 + k, k, 1, 10^9)"])
def test_a_condition_that_is_too_large_is_refused(huge):
    with pytest.raises(LimitError, match="past the limit"):
        to_fairness(f"s(i) >= {huge}", agents=AGENTS)


def test_what_a_condition_does_not_use_is_refused():
    for options, words in [
        ({"weights": "1,2,3"}, "does not use them"),
        ({"budget": 1}, "this condition pays no subsidies"),
        ({"epsilon": 1}, "a condition that names it"),
    ]:
        with pytest.raises(InputError, match=words):
            to_fairness("view(i,i) >= 1/20", agents=AGENTS, **options)


def test_a_notion_has_one_name_however_it_is_spelled():
    assert {notion_name(x) for x in ("EPS_EFS", "ε-EFS", "epsilon-efs")} == {"eps-efs"}
    spellings = ("2view(i,i) ≥ ε", r"2 \cdot view(i,i) \geq \varepsilon")
    assert {notion_name(x) for x in spellings} == {"2*view(i, i) >= epsilon"}


def test_a_broken_row_has_words():
    assert NOTIONS["efs"].broken((2, 0, None), AGENTS) == "Cy envies Ann"
    own = to_fairness("s(1) == 1 and view(j,j) >= 1/20")
    assert own.broken((0, 0, 1), AGENTS) == "s(1) == 1 fails"
    assert own.broken((2, 2, 2), AGENTS) == "view(j, j) >= 1/20 fails for j = Cy"


def test_few_files_test_a_notions_name():
    name = "|".join(map(re.escape, NOTIONS))
    test = re.compile(rf'(==|!=| in) [(\[{{]?(NOTIONS\[)?"({name})"|"({name})" (==|!=|in |not in )')
    sources = [*ROOT.glob("exactefs/**/*.py"), *ROOT.glob("proofs_check/**/*.py")]
    testing = [str(x.relative_to(ROOT)) for x in sources if test.search(x.read_text("utf-8"))]
    assert len(testing) <= 4, testing
