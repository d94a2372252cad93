"""How a contract looks to each agent."""

from fractions import Fraction

from exactefs.model.comparisons import AgentView, Explanation
from exactefs.model.contract import to_indexed
from exactefs.model.errors import InputError
from exactefs.model.fairness import to_fairness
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
    instance, notion = solution.instance, to_fairness(solution.fairness, solution.epsilon)
    terms = to_indexed(instance, solution.contract)
    views = Views(SolverProblem(instance, notion), terms.owners, terms.shares)
    agents = {}
    for viewer, agent in enumerate(instance.agents):
        bundles = [Fraction(worth, views.per) for worth in views.worth[viewer]]
        slack = {
            rival: views.slack(views.deciding_row(viewer, holder), terms.subsidies)
            for holder, rival in enumerate(instance.agents)
            if holder != viewer and notion.compares
        }
        worth = {name: bundles[at] + terms.subsidies[at] for at, name in enumerate(instance.agents)}
        agents[agent] = AgentView(
            agent=agent,
            tasks=tuple(instance.tasks[task] for task in views.bundles[viewer]),
            gain=bundles[viewer],
            subsidy=terms.subsidies[viewer],
            worth=ByName(worth),
            slack=ByName(slack),
            tight=tuple(rival for rival, room in slack.items() if room == 0),
        )
    return Explanation(agents=ByName(agents), fairness=notion.name, epsilon=notion.epsilon)
