"""The checker's own reading of notions, weights and conditions. All values are worked by hand."""

from fractions import Fraction as F

import pytest

from proofs_check.contract import Breach, IndexedContract, Problem, breaches, subsidies_needed
from proofs_check.errors import Rejected
from proofs_check.fairness import NOTIONS, notion_of, rows_of, subsidy_factor, treats_alike
from proofs_check.statement import OPTIMAL, REJECTED, ruling
from tests.checkers.forgery import header, proved, verdict

NEW = {"format": "exactefs-certificate/3"}
HAIR = F(1, 10**30)


def rows(text, n=2, weights=None):
    return rows_of(notion_of(text), n, weights)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("n", 3),
        ("W", 10),
        ("w(1) - w(3)", -3),
        ("-2^3 + 2^-2", F(-31, 4)),
        ("0^0 + 0^2", 1),
        ("2*3/4", F(3, 2)),
        ("(epsilon - epsilon + 1)*2 + 2*(s(1) - s(1) + 1)", 4),
        ("sum(k*w(k), k, 2, n)", 21),
        ("sum(sum(i, i, 1, k), k, 1, 3)", 10),
        ("sum(k, k, 2, 1)*3", 0),
    ],
)
def test_a_number_is_worked_out(text, value):
    assert rows(f"{text} >= 0", 3, [2, 3, 5]) == {(0, 0, 0): ({}, {}, value, 0)}


def test_a_condition_may_use_every_name():
    assert rows("s(i) + n*j >= W + epsilon")[1, 0, 0] == ({}, {1: 1}, 0, -1)


def test_comparisons_are_numbered_in_order_and_an_equation_counts_twice():
    assert rows("2*s(j) == epsilon*3 and view(i, j)/4 <= view(j, j) + view(j, i) - view(j, i)") == {
        (0, 0, 0): ({}, {0: 2}, 0, -3),
        (1, 1, 0): ({}, {1: 2}, 0, -3),
        (0, 0, 1): ({}, {0: -2}, 0, 3),
        (1, 1, 1): ({}, {1: -2}, 0, 3),
        (0, 1, 2): ({(0, 1): F(-1, 4), (1, 1): 1}, {}, 0, 0),
        (1, 0, 2): ({(1, 0): F(-1, 4), (0, 0): 1}, {}, 0, 0),
    }
    assert rows("s(1) - s(1) >= view(2, 2)") == {(0, 0, 0): ({(1, 1): -1}, {}, 0, 0)}


@pytest.mark.parametrize("name", [name for name, notion in NOTIONS.items() if notion.envy])
def test_envy_made_directly_is_what_its_condition_says(name):
    direct, spelled = (rows(x, 3, [1, F(2, 3), 2]) for x in (name, NOTIONS[name].condition))
    assert direct == {(i, j, None): row for (i, j, _), row in spelled.items()}


def test_the_table_has_the_definitions():
    assert rows("props", 2, [1, 3])[1, 1, 0] == (
        {(1, 1): F(1, 12), (1, 0): F(-1, 4)},
        {1: F(1, 12), 0: F(-1, 4)},
        0,
        0,
    )
    assert rows("prop")[0, 0, 0] == ({(0, 0): F(1, 2), (0, 1): F(-1, 2)}, {}, 0, 0)
    assert rows("eq")[0, 1, 0] == ({(0, 0): 1, (1, 1): -1}, {}, 0, 0)
    assert rows("eqs")[1, 0, 0] == ({(1, 1): 1, (0, 0): -1}, {1: 1, 0: -1}, 0, 0)
    assert rows("eps-efs")[1, 0, None] == ({(1, 1): 1, (1, 0): -1}, {1: 1, 0: -1}, 0, 1)
    assert rows("none") == {}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("view(i, j)/2 >= 0", "worth more"),
        ("view(i, i) == view(i, j)", "worth more"),
        ("s(i)*view(i, i) >= 0", "not linear"),
        ("epsilon*s(i) >= 0", "not linear"),
        ("1/(s(i) + 1) >= 0", "not linear"),
        ("s(i)^1 >= 0", "not linear"),
        ("s(s(1)) >= 0", "not linear"),
        ("s[i] >= 0", "not linear"),
        ("s(i) > 0", "joins >="),
        ("s(i) >= 0 and (s(i) >= 1 or s(i) <= 0)", "joins >="),
        ("s(i)", "neither a known notion"),
        ("EFS", "neither a known notion"),
        ("s(i) >= \n0 Accepted", "neither a known notion"),
        ("s(k) >= 0", "unknown name"),
        ("abs(s(i)) >= 0", "unknown call"),
        ("view(i) >= 0", "unknown call"),
        ("sum(s(n), n, 1, 2) >= 0", "misnamed"),
        ("sum(W, W, 1, 2) >= 0", "misnamed"),
        ("sum(1, epsilons, 1, 2) >= 0", "misnamed"),
        ("s(0) >= 0", "absent"),
        ("view(1, 3) <= 0", "absent"),
        ("s(3/2) >= 0", "whole number"),
        ("1/(n - 2) >= 0", "divides by zero"),
        ("0^-1 >= 0", "divides by zero"),
    ],
)
def test_what_is_no_convex_row_is_rejected(text, reason):
    with pytest.raises(Rejected, match=reason):
        rows(text)


@pytest.mark.parametrize(
    ("text", "alike"),
    [
        ("props", True),
        ("s(3) >= 1", True),
        ("s(1) >= 1 and s(2) >= 1", True),
        ("view(1, 3) + view(2, 3) + view(3, 1) + view(3, 2) <= 1", True),
        ("s(1) >= 1", False),
        ("view(1, 3) <= 1", False),
        ("view(3, 2) <= 1", False),
        ("s(i) >= i", False),
        ("s(i) >= i*epsilon", False),
        ("i*s(i) >= 1", False),
        ("i*view(i, i) >= 1", False),
    ],
)
def test_twins_need_rows_that_a_swap_maps_onto_themselves(text, alike):
    assert treats_alike(rows(text, 3), 0, 1) == alike
    lines = [header([[1]] * 3, [[0]] * 3, text, 9) | NEW, {"branch": [0, 0], "twins": [1]}, {}, {}]
    lines[0] |= {"epsilon": "0"} if "epsilon" in text else {}
    assert verdict(lines) == ("undecided" if alike else "rejected: node 1: these are not twins")


def test_twins_have_the_same_weight_and_each_pair_is_tested():
    def with_twins(*twins):
        first = header([[1]] * 3, [[0]] * 3, "efs", 9, weights=["2", "2", "3"]) | NEW
        return verdict([first, {"branch": [0, 0], "twins": twins}, {}, {}])

    assert with_twins(1, 1) == "undecided"
    assert with_twins(2) == with_twins(1, 2) == "rejected: node 1: these are not twins"


def found(fairness, subsidies=(0, 0), **more):
    """Agent 1 owns both tasks, at the share 1. They are worth 1/2 and 1/4 to agent 0."""
    chances = [[F(1, 2), F(1, 4)], [F(1), F(1)]]
    problem = Problem([F(1)] * 2, chances, [[F(0)] * 2] * 2, fairness, **more)
    return list(breaches(problem, IndexedContract([1, 1], [F(1)] * 2, [*map(F, subsidies)])))


def test_a_breach_names_its_row_and_is_measured_as_the_row_is_written():
    assert found("ef", weights=[1, 3]) == [Breach("envy", F(1, 4), 0, rival=1)]
    assert found("ef1", weights=[1, 3]) == [Breach("envy", F(1, 12), 0, rival=1)]
    assert found("efx", weights=[1, 3]) == [Breach("envy", F(1, 6), 0, rival=1)]
    assert found("efs", ("1/4", 0), weights=[1, 3]) == []
    assert found("eps-efs", ("1/2", 0), epsilon=F(1, 4)) == []
    assert found("eps-efs", ("1/2", 0), epsilon=F(1, 5)) == [Breach("envy", F(1, 20), 0, rival=1)]
    assert found("eqs", (2, 0)) == []
    assert found("eqs", (2, 0), budget=2 - HAIR) == [Breach("budget", HAIR, None)]
    assert found("eq", (2, 0))[0] == Breach("subsidy", 2, 0)
    assert found("eq", (2, 0))[0].row is None
    (breach,) = found("s(i) <= 1 and view(i, i) + s(i) >= 1/3", ("1/4", 0))
    assert (breach.kind, breach.amount, breach.row) == ("condition", F(1, 12), (0, 0, 1))


def test_a_contract_that_breaks_the_condition_is_rejected():
    contract = {"owners": [0], "shares": ["0"], "subsidies": ["0"]}
    first = header([[1]], [[0]], "view(i, i) >= 1/3", 1, contract=contract, revenue="1") | NEW
    assert verdict([first, {}]).endswith("the contract breaks the row [0, 0, 0] of the condition")


@pytest.mark.parametrize(
    ("fairness", "more", "node", "optimum"),
    [
        # One task, worth 1 to each of two agents at no cost.
        ("view(i, i) + s(i) >= 1/5", {}, {"mu": [[0, 0, 0, 1], [1, 1, 0, 1]]}, F(3, 5)),
        ("s(1)/3 >= 1/5", {}, {"unit": 2, "mu": [[0, 0, 0, 6]]}, F(2, 5)),
        ("s(1) >= 0 and s(2) >= 2*epsilon/3", {"epsilon": "3/7"}, {"mu": [[0, 0, 1, 1]]}, F(5, 7)),
        (
            "view(1, 1)/w(1) + view(2, 2)/w(2) >= 1/8",
            {"weights": ["4", "2"]},
            {"mu": [[0, 0, 0, 2]]},
            F(3, 4),
        ),
    ],
)
def test_multipliers_on_a_condition_prove_the_optimum_and_no_less(fairness, more, node, optimum):
    def claiming(bound):
        return verdict([header([[1], [1]], [[0], [0]], fairness, bound, **more) | NEW, node])

    assert claiming(optimum) == "undecided"
    assert claiming(optimum - HAIR).endswith("do not prove the bound")


@pytest.mark.parametrize(("owner", "total"), [(1, F(7, 8)), (0, F(13, 8))])
def test_a_capped_row_is_over_the_weights(owner, total):
    # Each task adds 1/2 - 3 * (1/8)/3 with agent 1, and 3 * (1/2)/2 with agent 0. The cap adds 1/8.
    def claiming(bound):
        first = header([["1/2"] * 2, [1, 1]], [[0, 0], ["1/2"] * 2], "ef1", bound) | NEW
        first |= {"weights": ["2", "3"], "fixed": [[0, owner], [1, owner]]}
        return verdict([first, {"per": 8, "capped": [[0, 1, 3, 1]]}])

    assert claiming(total) == "undecided"
    assert claiming(total - HAIR).endswith("do not prove the bound")


def test_a_viewer_whose_wage_is_above_the_peak_costs_nothing():
    first = header([[1], [1]], [["1/4"], ["1/2"]], "ef", "3/4", fixed=[[0, 0]])
    assert verdict([first, {"mu": [[1, 0, 1]]}]) == "undecided"


def test_a_task_that_nobody_can_do_leaves_no_contract():
    assert verdict([header([[0]], [[1]], "efs", -HAIR), {}]) == "infeasible"


@pytest.mark.parametrize("entry", [[0, 0, 0, 1], [0, 1, 1, 1]])
def test_a_row_of_efx_has_two_agents_and_a_task(entry):
    first = header([[1], [1]], [[0], [0]], "efx", 9, fixed=[[0, 0]]) | NEW
    assert verdict([first, {"mu": [entry]}]).endswith("row is unusable")


@pytest.mark.parametrize("entry", [[0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 1]])
def test_a_multiplier_needs_a_row_of_the_condition(entry):
    first = header([[1], [1]], [[0], [0]], "s(i) >= 0", 9) | NEW
    assert verdict([first, {"mu": [entry]}]).endswith("row is unusable")


def test_the_most_that_subsidies_can_need():
    chain = "s(1) >= 1 and s(2)/2 >= 5*s(1)/3 + view(1, 2) - epsilon/6 + 1/2 and view(1, 1) <= 99"
    # Times 6, the second row has subsidy rates 3 and 10, and then 6, 1 and 3.
    assert subsidy_factor(rows(chain, 3), 3) == 3**2 * 13**2 * 23
    assert subsidy_factor(rows("s(1) >= 0"), 2) == 4
    assert subsidy_factor(rows("prop"), 2) == 0
    problem = Problem([F(1)], [[F(1)]] * 3, [[F(0)]] * 3, chain, F(1, 2))
    assert subsidies_needed(problem, F(3)) == 3**2 * 13**2 * 23 * F(9, 2)
    assert subsidies_needed(problem._replace(budget=F(7)), F(3)) == 7
    for fairness in ("none", "efs", "ef1"):
        assert subsidies_needed(problem._replace(fairness=fairness), F(5)) == 15
    assert subsidies_needed(problem._replace(fairness="ef", weights=[1, 1, 2]), F(5)) == 0


def test_a_low_bound_does_not_show_that_no_contract_exists():
    first = header([[1]], [[0]], "s(1) >= 1000", -999) | NEW
    assert verdict([first, {"mu": [[0, 0, 0, 1]]}]) == "undecided"
    first = header([[1]], [[0]], "view(1, 1) >= 2", -HAIR) | NEW
    lines = [first, {"mu": [[0, 0, 0, 2]]}]
    assert ruling(proved(lines)).statement == (
        "On the file's 1 x 1 instance (agents x tasks), there is no fair contract. Here fair "
        "means view(1, 1) >= 2, for all distinct agents, with no subsidies."
    )


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"fairness": "eps-efs", "epsilon": "0"}, "notion is unknown"),
        ({"fairness": "s(i) >= 0"}, "notion is unknown"),
        ({"weights": ["1", "2"]}, "expected an object"),
        (NEW | {"fairness": ["efs"]}, "notion is unknown"),
        (NEW | {"weights": ["1"]}, "a list of length 2"),
        (NEW | {"weights": ["1", "0"]}, "not positive"),
        (NEW | {"fairness": "eps-efs"}, "epsilon goes with"),
        (NEW | {"fairness": "prop", "budget": "1"}, "a budget goes with"),
    ],
)
def test_a_header_must_fit_its_version_and_its_notion(more, reason):
    first = header([[1], [1]], [[0], [0]], "efs", 1) | {"format": "exactefs-certificate/2"}
    assert reason in verdict([first | more, {}])


def optimal(fairness, **more):
    contract = {"owners": [0], "shares": ["0"], "subsidies": ["0", "0"]}
    first = header([[1], [1]], [[0], [0]], fairness, 1, contract=contract, revenue="1", **more)
    return proved([first | NEW, {}])


def test_a_weighted_proof_is_no_proof_of_the_plain_notion():
    weighted, plain = optimal("efs", weights=["1", "5/2"]), optimal("efs", weights=["1", "1"])
    assert ruling(weighted, "efs")[:2] == (
        REJECTED,
        "Rejected: the proof has the weights 1, 5/2, and none were expected.",
    )
    assert ruling(weighted, weights=[F(5, 2), 1]).code == REJECTED
    assert ruling(plain, "efs", weights=[1, 2]).code == REJECTED
    assert ruling(weighted, "efs", weights=[1, F(5, 2)]).code == OPTIMAL
    assert ruling(plain, "efs").code == ruling(plain, weights=[1, 1]).code == OPTIMAL


def test_the_verdict_states_the_condition_that_was_checked_and_the_weights():
    assert ruling(optimal("ef1", weights=["1", "2"])).statement.endswith(
        " Here ef1 means view(i, i)/w(i) >= view(i, j)/w(j), for all distinct agents, with some "
        "one task of j left out, with no subsidies. The weights are 1, 2."
    )
    assert ruling(optimal("eqs")).statement.endswith("distinct agents. Every weight is 1.")
    spaced = optimal("(s( i ))>=0")
    assert ruling(spaced).statement.endswith("Here fair means s(i) >= 0, for all distinct agents.")
    assert (ruling(spaced, "s(i) >= 0").code, ruling(spaced, "efs").code) == (OPTIMAL, REJECTED)
