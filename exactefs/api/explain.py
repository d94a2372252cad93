"""How a contract looks to each agent."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import add

from exactefs.model.comparisons import AgentView, Explanation
from exactefs.model.contract import to_indexed
from exactefs.model.errors import InputError
from exactefs.model.fairness import Fairness, to_fairness
from exactefs.model.result import ByName
from exactefs.model.solution import Solution
from exactefs.solvers.envy import Views
from exactefs.solvers.problem import SolverProblem


def explain(solution: Solution) -> Explanation:
    """What each bundle and subsidy is worth to each agent, and which comparisons are tight.

    `solution` is what `solve` returned; it must hold a contract.
    """
    if solution.contract is None:
        raise InputError(f"there is no contract to explain: the status is {solution.status}.")
    instance = solution.instance
    notion = to_fairness(
        solution.fairness, solution.epsilon, None, solution.weights, instance.agents
    )
    contract = to_indexed(instance, solution.contract)
    views = Views(SolverProblem(instance, notion), contract.owners, contract.shares)
    slacks: list[dict[str, Fraction]] = [{} for _ in instance.agents]
    for viewer, holder, room in _room(views, notion, contract.subsidies):
        name = instance.agents[holder]
        slacks[viewer][name] = min(room, slacks[viewer].get(name, room))
    agents = {}
    for viewer, (agent, slack) in enumerate(zip(instance.agents, slacks, strict=True)):
        bundles = [Fraction(worth, views.per) for worth in views.worth[viewer]]
        lots = map(add, bundles, contract.subsidies)
        agents[agent] = AgentView(
            agent=agent,
            tasks=tuple(instance.tasks[task] for task in views.bundles[viewer]),
            gain=bundles[viewer],
            subsidy=contract.subsidies[viewer],
            worth=ByName(dict(zip(instance.agents, lots, strict=True))),
            slack=ByName(slack),
            tight=tuple(rival for rival, room in slack.items() if room == 0),
        )
    return Explanation(
        agents=ByName(agents),
        fairness=notion.name,
        epsilon=notion.epsilon,
        weights=solution.weights,
    )


def _room(
    views: Views, notion: Fairness, subsidies: Sequence[Fraction]
) -> Iterator[tuple[int, int, Fraction]]:
    """The slack of each row, with each agent whom it protects, and its rival there or itself."""
    for (first, second, _), row in notion.rows(len(subsidies)).items():
        if notion.envy:
            yield first, second, views.slack(views.deciding_row(first, second), subsidies)
            continue
        room = Fraction(sum(a * views.worth[i][j] for i, j, a in row.views), views.per)
        room += sum(b * subsidies[i] for i, b in row.subsidies)
        room += row.constant + row.tolerance * (notion.epsilon or 0)
        protected = {i for i, _, a in row.views if a > 0} | {i for i, b in row.subsidies if b > 0}
        for agent in protected:
            yield agent, {first: second, second: first}.get(agent, agent), room
