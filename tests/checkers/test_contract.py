from fractions import Fraction as F

import pytest

from proofs_check.contract import Breach, IndexedContract, Problem, breaches, revenue
from proofs_check.fairness import FIRST_NOTIONS

# Agent 1 holds tasks 0 to 2, on which agent 0 would gain 3/4, 1/4 and nothing.
REWARD = [F(2), F(1), F(1), F(1)]
PROBABILITY = [[F(1), F(1, 2), F(1, 4), F(1)], [F(1), F(1), F(1), F(0)]]
COST = [[F(1, 4), F(0), F(1, 2), F(1, 10)], [F(1), F(1, 2), F(1, 2), F(0)]]


def found(fairness, shares=("1/2", "1/2", "1/2", "1/5"), subsidies=(0, 0), owners=(1, 1, 1, 0)):
    problem = Problem(REWARD, PROBABILITY, COST, fairness, F(1, 7))
    return list(breaches(problem, IndexedContract(owners, [*map(F, shares)], [*map(F, subsidies)])))


@pytest.mark.parametrize(
    ("fairness", "envy"),
    [
        ("efs", F(9, 10)),
        ("ef", F(9, 10)),
        ("eps-ef", F(9, 10) - F(1, 7)),
        ("ef1", F(9, 10) - F(3, 4)),
        ("efx", F(9, 10)),  # the task that is worth nothing counts as one to leave out
    ],
)
def test_each_notion_measures_envy_by_its_definition(fairness, envy):
    assert found(fairness) == [Breach("envy", envy, 0, rival=1)]


def test_efx_forgives_the_smallest_gain():
    breach = found("efx", owners=(1, 1, 0, 0), shares=("1/2", "1/2", 0, "1/5"))[-1]
    assert breach == Breach("envy", F(9, 10) - F(1, 4), 0, rival=1)


def test_none_asks_for_no_fairness():
    assert found("none") == []


@pytest.mark.parametrize("fairness", ["ef1", "efx"])
def test_an_empty_bundle_is_not_envied(fairness):
    assert found(fairness, owners=(1, 1, 1, 1), shares=("1/2", "1/2", "1/2", 0))[1:] == []


def test_subsidies_count_on_both_sides():
    assert found("efs", subsidies=("9/10", 0)) == [Breach("envy", F(9, 10), 1, rival=0)]
    assert found("efs", subsidies=("1/3", "1/3")) == [Breach("envy", F(9, 10), 0, rival=1)]


def test_subsidies_with_unlike_denominators_are_exact():
    assert found("efs", subsidies=("1/2", "1/3"))[0].amount == F(9, 10) - F(1, 6)


def test_a_tight_constraint_holds_and_the_least_miss_does_not():
    assert found("ef", shares=("1/2", "1/2", "1/2", 1))[0].amount == F(1, 10)
    assert found("ef1", shares=("1/2", "1/2", "1/2", "7/20")) == []
    missed = found("ef1", shares=("1/2", "1/2", "1/2", F(7, 20) - F(1, 10**60)))
    assert missed == [Breach("envy", F(1, 10**60), 0, rival=1)]


def test_shares_lie_between_0_and_1():
    assert found("none", shares=(1, 1, "5/4", 1)) == [Breach("share", F(1, 4), 1, 2)]
    assert found("none", (1, 1, 1, "-1/3"), owners=(1, 1, 1, 1)) == [Breach("share", F(1, 3), 1, 3)]
    assert found("none", (1, 1, 1, 0), owners=(1, 1, 1, 1)) == []


def test_an_owner_must_cover_its_cost():
    assert found("none", shares=("2/5", 1, 1, 1)) == [Breach("effort", F(1, 5), 1, 0)]


@pytest.mark.parametrize("fairness", FIRST_NOTIONS)
def test_only_efs_has_subsidies_and_none_is_negative(fairness):
    def of_subsidies(paid):
        return [x for x in found(fairness, subsidies=(0, paid)) if x.kind == "subsidy"]

    assert of_subsidies("-1/9") == [Breach("subsidy", F(1, 9), 1)]
    assert of_subsidies("1/9") == ([] if fairness == "efs" else [Breach("subsidy", F(1, 9), 1)])


def test_revenue_is_what_is_kept_less_the_subsidies():
    terms = IndexedContract((1, 0, 1, 0), [F(1, 2), F(1, 3), F(3, 4), F(1, 5)], [F(1, 7), F(1, 9)])
    expected = 1 + F(1, 3) + F(1, 4) + F(4, 5) - F(1, 7) - F(1, 9)
    assert revenue(Problem(REWARD, PROBABILITY, COST, "efs"), terms) == expected


@pytest.mark.parametrize("use", [revenue, lambda *given: list(breaches(*given))])
def test_a_missing_share_is_an_error(use):
    with pytest.raises(ValueError, match="shorter"):
        use(
            Problem(REWARD, PROBABILITY, COST, "efs"),
            IndexedContract((1, 1, 1, 0), [F(1)], [F(0)] * 2),
        )


def test_subsidies_past_the_budget_are_a_breach_of_no_agent():
    problem = Problem([F(1)], [[F(1)], [F(1)]], [[F(0)], [F(0)]], "efs", budget=F(1, 3))
    assert not any(breaches(problem, IndexedContract([0], [F(0)], [F(1, 6), F(1, 6)])))
    assert [*breaches(problem, IndexedContract([0], [F(0)], [F(1, 4), F(1, 4)]))] == [
        Breach("budget", F(1, 6), None)
    ]
