"""Any contract that meets effort, made exactly EFS. docs/new-results.md bounds what that costs."""

from collections.abc import Sequence
from fractions import Fraction

from exactefs.solvers.envy import Cycle, Views
from exactefs.solvers.problem import ZERO, SolverProblem
from exactefs.solvers.task_by_task import min_wage
from proofs_check.contract import IndexedContract


def repair(
    problem: SolverProblem,
    owners: Sequence[int],
    shares: Sequence[Fraction],
    lift: Fraction = ZERO,
) -> IndexedContract:
    """An EFS contract near these owners and shares, which lie in [0, 1]. It knows no budget.

    Each share first rises by the part `lift` of what the principal keeps. The lemma's guarantee
    needs a lift above 0; the result is EFS with any, and usually earns most with none.
    """
    shares = [share + lift * (1 - share) for share in shares]
    heirs = best_matching(Views(problem, owners, shares).worth, problem)
    owners = [heirs[owner] for owner in owners]
    for k, task in enumerate(problem.tasks):
        if owners[k] not in task.able or shares[k] < task.wage(owners[k]):
            owners[k], shares[k] = min_wage(task)
    subsidies = Views(problem, owners, shares).least_subsidies()
    assert not isinstance(subsidies, Cycle), "no exchange of bundles raises the total gain"
    return IndexedContract(owners, shares, subsidies)


def best_matching(worth: Sequence[Sequence[int]], problem: SolverProblem) -> list[int]:
    """Who gets each bundle, for the largest total of `worth[agent][bundle]`.

    Nothing moves unless that raises the total. This is the Hungarian method: agents join one at a
    time, by the chain of exchanges that loses least at the bundles' prices.
    """
    n = len(worth)
    # Scaled up, so that a point for each bundle that stays put can only break a tie.
    worth = [[x * (n + 1) + (i == j) for j, x in enumerate(row)] for i, row in enumerate(worth)]
    prices, holders = [0] * n, dict[int, int]()
    for newcomer in problem.watching(range(n)):
        open_losses = {bundle: prices[bundle] - worth[newcomer][bundle] for bundle in range(n)}
        losses, before = dict[int, int](), dict[int, int]()
        while (last := min(open_losses, key=open_losses.__getitem__)) in holders:
            losses[last], row = open_losses.pop(last), worth[holders[last]]
            given_up = losses[last] + row[last] - prices[last]
            for bundle, loss in open_losses.items():
                if (through := given_up - row[bundle] + prices[bundle]) < loss:
                    open_losses[bundle], before[bundle] = through, last
        for bundle, loss in losses.items():
            prices[bundle] += open_losses[last] - loss
        while last in before:
            holders[last], last = holders[before[last]], before[last]
        holders[last] = newcomer
    return [holders[bundle] for bundle in range(n)]
