"""The proof for one task under efs, in closed form: a leaf for each owner.

With one task, an owner must gain the most, and everyone else is paid the second-largest gain
(Lemma 4.2). So an owner is best at the least share at which it leads, if there is one.
"""

from fractions import Fraction

from exactefs.solvers.bounds.capped import Row
from exactefs.solvers.bounds.multipliers import NO_MULTIPLIERS, Multipliers, Prices
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.nodes import Tree, node_line
from exactefs.solvers.tree.subproblems import Branch, Subproblem


def record_proof(problem: SolverProblem, optimum: Fraction, tree: Tree) -> None:
    """Write a tree which shows that no contract earns more than the optimum."""
    *others, last = problem.tasks[0].able
    number = tree.reserve(1)
    for owner in others:
        first = tree.reserve(2)
        tree.record(number, node_line(step=Branch(0, owner)), first, 2)
        tree.record(first, node_line(_multipliers(problem, owner, optimum)))
        number = first + 1
    tree.record(number, node_line(_multipliers(problem, last, optimum)))


def _multipliers(problem: SolverProblem, owner: int, optimum: Fraction) -> Multipliers:
    task, n = problem.tasks[0], problem.n
    value, cost = task.value, task.cost
    if Fraction(task.welfare[owner], task.scale) <= optimum:
        return NO_MULTIPLIERS
    # The owner passes each flatter line at some share; `passed` is the last, at `share`.
    share, passed = task.wage(owner), None
    for agent in task.able:
        rise, dearer = value[owner] - value[agent], cost[owner] - cost[agent]
        if rise > 0 and dearer * share.denominator > rise * share.numerator:
            share, passed = Fraction(dearer, rise), agent
    gains = task.gains(share)
    leader = max(task.able, key=gains.__getitem__)
    if passed is not None and share <= 1 and gains[leader] == gains[owner]:
        # These weights cancel the share, and leave the revenue of the contract at the crossing.
        unit, back = value[owner] - value[passed], value[owner] + (n - 1) * value[passed]
        weights: dict[Row, int] = {
            (agent, passed, None): unit for agent in range(n) if agent not in (owner, passed)
        }
        weights[owner, passed, None], weights[passed, owner, None] = back, back + (n - 1) * unit
        return Multipliers(unit, weights)
    # The owner never leads: it is below one line, or below a mean of a flatter and a steeper one.
    above = {leader: 1}
    if passed is not None and share > 1:
        above = {passed: 1}
    elif passed is not None and value[leader] > value[owner]:
        above = {passed: value[leader] - value[owner], leader: value[owner] - value[passed]}
    ray: dict[Row, int] = {
        row: x for i, x in above.items() for row in ((i, owner, None), (owner, i, None))
    }
    alone = Subproblem(bytes(agent == owner for agent in range(n)))
    return Prices(problem, alone, Multipliers(0, ray)).scaled_to_close(optimum).multipliers
