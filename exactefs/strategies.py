"""Hypothesis strategies, for testing an algorithm against the exact solver."""

from fractions import Fraction

from exactefs.model import limits
from exactefs.model.contract import Contract
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance, expected_rewards, profitable

try:
    from hypothesis import strategies as st
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "exactefs.strategies needs Hypothesis: pip install hypothesis", name=error.name
    ) from None

__all__ = ["contracts", "instances"]

Entry = tuple[Fraction, Fraction]  # a probability, and the cost as a part of the expected reward


def _one_of(numbers: str) -> st.SearchStrategy[Fraction]:
    return st.sampled_from([Fraction(number) for number in numbers.split()])


# Solvers go wrong at ties and zeros, which a few coarse values produce far more often than many.
_COARSE = _one_of("1 1/2 0 1/4 3/4 1/3 2/3")
_FINE = st.integers(0, 100).map(lambda percent: Fraction(percent, 100))
_SMALL = st.builds(
    lambda digit, power: Fraction(digit, 10**power), st.integers(1, 9), st.integers(1, 6)
)
_UNIT = st.one_of(_COARSE, _FINE, _SMALL)
_REWARDS = _one_of("1 1 1 1 1/2 2 3/4 10 0")
_WAGES = _one_of("0 1/2 1/4 3/4 1/3 1/10 1 3/2")


def instances(
    *, min_agents: int = 1, max_agents: int = 3, min_tasks: int = 1, max_tasks: int = 3
) -> st.SearchStrategy[Instance]:
    """Instances rich in ties, zeros and twins. Every task has an agent who can break even on it.

    There are from `min_agents` to `max_agents` agents, and from `min_tasks` to `max_tasks` tasks.
    """
    for kind, least, most in (("agents", min_agents, max_agents), ("tasks", min_tasks, max_tasks)):
        if not 1 <= least <= most:
            raise InputError(f"need 1 <= min_{kind} <= max_{kind}, found {least} and {most}.")
    limits.check_size(max_agents, max_tasks)
    return _instances(st.integers(min_agents, max_agents), st.integers(min_tasks, max_tasks))


@st.composite
def _instances(
    draw: st.DrawFn, agents: st.SearchStrategy[int], tasks: st.SearchStrategy[int]
) -> Instance:
    n, m = draw(agents), draw(tasks)
    rewards = [draw(_REWARDS) for _ in range(m)]
    entries = draw(
        st.sampled_from(
            [
                st.tuples(_COARSE, _WAGES),
                st.tuples(_UNIT, _WAGES | _UNIT),
                # Abler agents ask for more, so that the others envy them and fairness has a price.
                (_FINE | _COARSE).map(lambda probability: (probability, probability / 2)),
            ]
        )
    )
    rows: list[list[Entry]] = []
    for _ in range(n):
        is_twin = bool(rows) and draw(st.integers(0, 5)) == 5
        rows.append(draw(st.sampled_from(rows)) if is_twin else [draw(entries) for _ in rewards])
    cost = [
        [
            wage * probability * reward
            for (probability, wage), reward in zip(row, rewards, strict=True)
        ]
        for row in rows
    ]
    for task, reward in enumerate(rewards):
        if all(row[task][1] > 1 for row in rows):
            for row, costs in zip(rows, cost, strict=True):
                costs[task] = row[task][0] * reward / 2
    return Instance(rewards, [[probability for probability, _ in row] for row in rows], cost)


def contracts(instance: Instance, *, subsidies: bool = True) -> st.SearchStrategy[Contract]:
    """Contracts in which every owner is paid enough to work. They may or may not be fair.

    `instance` gives the agents and tasks. With `subsidies=False`, every subsidy is 0.
    """
    return _contracts(profitable(instance), subsidies)


@st.composite
def _contracts(draw: st.DrawFn, instance: Instance, subsidies: bool) -> Contract:
    rows = list(zip(instance.agents, expected_rewards(instance), instance.cost, strict=True))
    allocation, shares, gains = {}, {}, {Fraction(0)}
    for at, task in enumerate(instance.tasks):
        wages = {
            agent: costs[at] / (values[at] or 1)
            for agent, values, costs in rows
            if values[at] >= costs[at]
        }
        allocation[task] = owner = draw(st.sampled_from(list(wages)))
        least = wages[owner]
        kinks = sorted({wage for wage in (*wages.values(), Fraction(1)) if wage >= least})
        at_a_kink = draw(st.booleans())
        shares[task] = share = (
            draw(st.sampled_from(kinks)) if at_a_kink else least + (1 - least) * draw(_UNIT)
        )
        gains.update(max(share * values[at] - costs[at], Fraction(0)) for _, values, costs in rows)
    # A subsidy equal to somebody's gain puts the contract on the edge of fairness.
    amounts = st.sampled_from(sorted(gains)) | _UNIT
    paid = {agent: draw(amounts) for agent in instance.agents} if subsidies else None
    return Contract(allocation, shares, paid)
