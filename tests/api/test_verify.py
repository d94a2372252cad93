import pickle
from fractions import Fraction as F
from itertools import pairwise, permutations

import pytest
from hypothesis import given, strategies as st

from exactefs import Claim, Contract, InputError, Instance, read_instance, solve, verify
from exactefs.strategies import contracts, instances
from tests.support import CASES, EXAMPLES, case, checked

EXAMPLE = case("example-delta-0.001")
OPTIMUM = F(237, 980)


def printed(delta):
    return Contract({"t1": "a2"}, {"t1": "3/5"}, {"a1": 5 * delta})


def test_the_papers_contract_is_suboptimal_at_a_thousandth():
    result = verify(EXAMPLE, printed(F(1, 1000)))
    assert (result.verdict, result.revenue, result.optimum) == ("suboptimal", F(39, 200), OPTIMUM)
    assert result.gap == OPTIMUM - F(39, 200)
    assert result.best.contract.shares == {"t1": F(249, 490)}
    assert (result.allocation_optimal, result.rounding) == (True, False)
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_papers_contract_is_infeasible_at_a_fiftieth():
    result = verify(case("example-delta-0.02"), printed(F(1, 50)))
    (envy,) = result.violations
    assert (result.verdict, result.rounding, result.allocation_optimal) == (
        "infeasible",
        False,
        False,
    )
    assert (envy.agent, envy.rival, envy.amount) == ("a2", "a1", F(1, 10) - F(1, 20))
    assert str(envy).startswith("a2 envies a1 by 1/20: its own tasks and subsidy are worth 1/20")


@pytest.mark.parametrize(
    ("offset", "verdict"), [(0, "optimal"), (-1, "suboptimal"), (1, "unattainable")]
)
def test_a_revenue_alone_is_judged_to_the_last_digit(offset, verdict):
    assert verify(EXAMPLE, OPTIMUM + F(offset, 10**50)).verdict == verdict


def test_a_contract_that_earns_another_revenue_than_claimed_is_named_so():
    result = verify(EXAMPLE, Claim("0.241837", solve(EXAMPLE).contract))
    assert (result.verdict, result.revenue, result.rounding) == ("wrong-revenue", OPTIMUM, True)


def test_rounded_output_is_recognised_and_repaired():
    rounded = Contract({"t1": "a2"}, {"t1": "0.5081633"}, {"a1": "0.0040816"})
    result = verify(EXAMPLE, rounded)
    assert (result.verdict, result.rounding, result.allocation_optimal) == (
        "infeasible",
        True,
        True,
    )
    assert result.repair.revenue == OPTIMUM


def test_a_near_miss_may_have_no_exact_contract():
    instance = Instance([1], [[1], [1]], [["0.4999999"], ["1/2"]])
    result = verify(instance, Contract({"t1": "a2"}, {"t1": "1/2"}), "ef")
    assert (result.violations[0].amount, result.rounding) == (F(1, 10**7), True)
    assert (result.repair.status, result.allocation_optimal) == ("infeasible", False)


def test_every_broken_constraint_is_named_before_the_search():
    claim = Contract({"t1": "a1", "t2": "a2"}, {"t1": 0, "t2": 2}, {"a2": -1})
    events = []
    verify(
        case("share-cap-binds"),
        claim,
        checked=lambda result: events.append([(x.kind, x.amount) for x in result.violations]),
        stop=lambda: events.append("search"),
    )
    assert events[0] == [("effort", F(1, 2)), ("share", 1), ("subsidy", 1), ("envy", F(49, 50))]


def test_a_claim_within_an_unfinished_interval_is_undecided():
    instance, optimum = case("tiered-3x4-1"), CASES["tiered-3x4-1"]["efs"]
    verdicts = [verify(instance, claim, time_limit=0).verdict for claim in (0, optimum, 100)]
    assert verdicts == ["suboptimal", "undecided", "unattainable"]
    assert verify(instance, optimum, time_limit=0).optimum is None


def test_a_solution_is_a_claim_under_its_own_notion(tmp_path):
    solution = solve(case("tiered-2x4-1"), "eps-ef", epsilon="1/50")
    assert verify(solution.instance, solution, certificate=tmp_path / "p").verdict == "optimal"
    assert checked(tmp_path / "p").header.revenue == CASES["tiered-2x4-1"]["eps-ef"]
    assert verify(solution.instance, solution, "none").verdict == "suboptimal"


@given(instances(max_agents=4), st.data())
def test_least_subsidies_are_the_heaviest_paths_or_there_is_a_cycle(instance, data):
    contract = data.draw(contracts(instance, subsidies=False))
    result = verify(instance, contract, time_limit=0)

    def worth(viewer, holder):
        i = instance.agents.index(viewer)
        return sum(
            max(
                contract.shares[task] * instance.probability[i][k] * instance.reward[k]
                - instance.cost[i][k],
                0,
            )
            for k, task in enumerate(instance.tasks)
            if contract.allocation[task] == holder
        )

    def weight(path):
        return sum(worth(i, j) - worth(i, i) for i, j in pairwise(path))

    if result.envy_cycle is not None:
        assert weight([*result.envy_cycle, result.envy_cycle[0]]) == result.envy_cycle_weight > 0
        return
    paths = [path for size in range(1, 5) for path in permutations(instance.agents, size)]
    for agent, paid in result.least_subsidies.items():
        assert paid == max(weight(path) for path in paths if path[0] == agent)
    cured = Contract(contract.allocation, contract.shares, result.least_subsidies)
    assert verify(instance, cured, time_limit=0).violations == ()


def test_an_envy_cycle_rules_out_subsidies():
    result = verify(EXAMPLE, Contract({"t1": "a1"}, {"t1": 1}))
    assert (result.envy_cycle, result.envy_cycle_weight) == (("a1", "a2"), F(1, 4) - F(9, 1000))


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (Contract({"t1": "a3"}, {"t1": 1}), "unknown agent 'a3'"),
        (Contract({"t1": "a1"}, {"t1": 1}, {"b": 1}), "subsidies: unknown agent 'b'"),
        (Contract({}, {"t1": 1}), "nothing is given for task 't1'"),
        (Contract({"t1": "a1"}, {"t2": 1}), "unknown task 't2'"),
    ],
)
def test_a_claim_about_another_instance_is_refused(claim, words):
    with pytest.raises(InputError, match=words):
        verify(EXAMPLE, claim)


def test_a_contract_over_the_budget_is_infeasible_and_says_by_how_much():
    example = case("example-delta-0.001")
    result = verify(example, solve(example).contract, budget="1/490")
    assert (result.verdict, result.budget, result.optimum) == ("infeasible", F(1, 490), F(9, 1000))
    (violation,) = result.violations
    assert (violation.kind, violation.agent, violation.amount) == ("budget", None, F(1, 490))
    assert str(violation) == (
        "The subsidies are over the budget by 1/490: they total 1/245, and the budget is 1/490."
    )
    assert violation.parts[1::2] == (F(1, 490), F(1, 245), F(1, 490))
    assert result.repair.status == "infeasible" and result.allocation_optimal is False


def test_a_claim_brings_its_own_budget_unless_another_is_given():
    example = case("example-delta-0.001")
    for claim in (solve(example, budget=0), Claim("9/1000", budget=0)):
        assert verify(example, claim).verdict == "optimal"
        assert verify(example, claim, budget="1/245").verdict == "suboptimal"
    assert verify(example, solve(example, budget=0), "ef").budget is None
    assert verify(example, "237/980", budget=0).verdict == "unattainable"
    with pytest.raises(InputError, match="ef pays no subsidies"):
        verify(example, 0, "ef", budget=1)


def test_with_long_numbers_the_least_subsidies_give_way_to_the_time_limit(monkeypatch):
    monkeypatch.setattr("exactefs.solvers.problem.LONG_BITS", 0)
    unpaid = Contract({"t1": "a2"}, {"t1": "3/5"})
    assert verify(EXAMPLE, unpaid).least_subsidies == {"a1": F(1, 200), "a2": 0}
    hurried = verify(EXAMPLE, unpaid, time_limit=0)
    assert (hurried.verdict, hurried.least_subsidies) == ("infeasible", None)


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [(">= 237/980", "holds"), ("> 237/980", "fails"), ("≤ 0.25", "holds"), (r"\le 1/5", "fails")],
)
def test_a_bound_is_held_against_the_optimum(bound, verdict):
    assert verify(read_instance(EXAMPLES / "example-3.2.json"), bound).verdict == verdict


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [
        (">= 1", "holds"),
        (">= 66", "undecided"),
        ("<= 70", "undecided"),
        ("> 79", "fails"),
        ("< 1", "fails"),
    ],
)
def test_a_bound_outside_the_proved_interval_needs_no_optimum(bound, verdict):
    assert verify(read_instance(EXAMPLES / "team.csv"), bound, time_limit=0).verdict == verdict


def test_a_bound_in_a_parameter_says_where_it_is_false():
    instance = read_instance(EXAMPLES / "example-delta.json")
    assert verify(instance, ">= 9*delta").verdict == "holds"
    result = verify(instance, ">= 1/5 - 5*delta", "ef")  # 9*delta passes that at 1/70
    assert (result.verdict, result.fails_for) == ("fails", ("0 < delta < 1/70",))
