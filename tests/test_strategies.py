import pytest
from hypothesis import Phase, find, given, settings, strategies as st

from exactefs import InputError, Instance, solve, verify
from exactefs.strategies import contracts, instances

PATIENT = settings(max_examples=1000, phases=[Phase.generate])


def rows(instance):
    return list(zip(instance.probability, instance.cost, strict=True))


@given(instances(min_agents=2, max_agents=4, min_tasks=2, max_tasks=5))
def test_instances_have_the_size_asked_for_and_no_task_that_loses_money(instance):
    assert 2 <= len(instance.agents) <= 4
    assert 2 <= len(instance.tasks) <= 5
    for task, reward in enumerate(instance.reward):
        assert any(chances[task] * reward >= costs[task] for chances, costs in rows(instance))


@pytest.mark.parametrize(
    "feature",
    [
        lambda i: len(set(rows(i))) < len(i.agents) and any(i.cost[0]),
        lambda i: 0 in i.reward,
        lambda i: max(i.reward) > 1,
        lambda i: i.probability[0][0] * i.reward[0] < i.cost[0][0],
        lambda i: solve(i, "ef").revenue < solve(i).revenue < solve(i).opt,
    ],
    ids=["twins", "zero reward", "large reward", "unable agent", "subsidies help"],
)
def test_instances_reach_the_corners(feature):
    assert feature(find(instances(), feature, settings=PATIENT))


@given(st.data())
def test_every_owner_of_a_drawn_contract_works(data):
    instance = data.draw(instances())
    contract = data.draw(contracts(instance, subsidies=False))
    assert not contract.subsidies
    for at, task in enumerate(instance.tasks):
        chances, costs = rows(instance)[instance.agents.index(contract.allocation[task])]
        assert 0 <= contract.shares[task] <= 1
        assert contract.shares[task] * chances[at] * instance.reward[at] >= costs[at]


@pytest.mark.parametrize("verdict", ["optimal", "suboptimal", "infeasible"])
def test_contracts_may_be_fair_or_not(verdict):
    instance = Instance([1], [["1/4"], [1]], [[0], ["1/2"]])
    found = find(
        contracts(instance), lambda c: verify(instance, c).verdict == verdict, settings=PATIENT
    )
    assert verify(instance, found).verdict == verdict


def test_an_empty_range_of_sizes_is_refused():
    with pytest.raises(InputError, match="min_agents <= max_agents"):
        instances(min_agents=4)
