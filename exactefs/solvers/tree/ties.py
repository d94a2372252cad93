"""Every allocation that reaches the optimum."""

from fractions import Fraction

from exactefs.solvers.bounds.exact import Incumbent
from exactefs.solvers.tree.nodes import Tree
from exactefs.solvers.tree.search import Search
from exactefs.solvers.tree.subproblems import Subproblem, give
from proofs_check.contract import IndexedContract

# Searching from a little below the optimum is exact for any margin; this one keeps bounds cheap.
MARGIN = Fraction(1, 10**4)


def find_ties(
    search: Search, root: Subproblem, first: IndexedContract, optimum: Fraction
) -> tuple[list[IndexedContract], bool]:
    """A best contract for each optimal allocation, in order of owners; and whether that is all.

    Each tie found divides the rest of its set by the first task whose owner differs (Lawler).
    """
    problem = search.problem
    found, pending, complete = [first], [(root.allowed, first)], True
    while pending and complete:
        allowed, known = pending.pop()
        for task, owner in enumerate(known.owners):
            differing = bytearray(allowed)
            differing[task * problem.n + owner] = 0
            allowed = give(allowed, problem.n, task, owner)
            best = Incumbent(optimum - (problem.opt or 1) * MARGIN)
            search.start(best, Tree(recording=False), Subproblem(bytes(differing)))
            search.run(lambda: search.incumbent.threshold == optimum)
            if best.contract is not None and best.threshold == optimum:
                found.append(best.contract)
                pending.append((bytes(differing), best.contract))
            elif search.frontier:
                complete = False
                break
    return sorted(found, key=lambda contract: list(contract.owners)), complete
