"""Do pieces of formulas give the optimum at every value of the parameter?

Pieces tile the range. Cells tile each piece, and each child of a cell's step tiles that cell
again, down to the leaves. docs/parametric-format.md has the argument.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from proofs_check.algebra.signs import CUTTER, Interval, Root
from proofs_check.algebra.univariate import Dense, Ratio, widest
from proofs_check.certificate import Case, Steps
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.parametric.bounds import Leaf, Offer, conditions, offers
from proofs_check.parametric.contract import breached_parts, revenue
from proofs_check.parametric.formulas import ZERO, negative_parts, poles
from proofs_check.parametric.reader import (
    RangeHeader,
    read_header,
    read_leaf,
    read_span,
    read_terms,
)
from proofs_check.reader import read_node, read_object
from proofs_check.work import metered, product_steps, setting, spend


class ProvedRange(NamedTuple):
    header: RangeHeader
    optima: list[tuple[Interval, Ratio | None]]  # None where there is no such contract
    uncovered: list[Interval]
    nodes: int


def root_case(fixed: dict[int, int], menu: Sequence[Offer], tasks: int) -> Case:
    owners = [frozenset(x.owner for x in menu if x.task == task) for task in range(tasks)]
    for task, owner in fixed.items():
        owners[task] &= {owner}
    return Case(owners, owners)


class Walk:
    """One pass over the lines that follow the header."""

    def __init__(self, header: RangeHeader, lines: Iterator[Any]) -> None:
        self.header, self.problem, self.lines = header, header.problem, lines
        self.size = len(header.agents), len(header.tasks)
        self.known: dict[object, Root] = {}
        self.line = 1

    @cached_property
    def steps(self) -> Steps:
        return Steps(self.problem)

    def tiles(self, interval: Interval) -> Iterator[tuple[Interval, dict[str, Any]]]:
        """Lines whose intervals make up this one exactly, from left to right."""
        reached = interval.start
        while reached < interval.end:
            self.line += 1
            spend(50 + 5 * self.size[0] * self.size[1])
            line = next(self.lines, None)
            require(line is not None, "the file ends before the range is covered")
            span, rest = read_span(line, self.known)
            require(span.start == reached, "this does not start where the last interval ended")
            require(span.end <= interval.end, "this runs past the interval that it is part of")
            yield span, rest
            reached = span.end

    def optimum(self, piece: Interval, line: dict[str, Any]) -> Ratio | None:
        bound = None
        if read_object(line, "contract")["contract"] is not None:
            terms = read_terms(line["contract"], *self.size)
            fair = not any(breached_parts(self.problem, terms, piece))
            require(fair, "the contract breaks a constraint somewhere in this piece")
            kept = all(terms.owners[task] == owner for task, owner in self.header.fixed.items())
            require(kept, "the contract ignores a fixed owner")
            bound = revenue(self.problem, terms)
        for cell, node in self.tiles(piece):
            menu = [x for task in range(self.size[1]) for x in offers(self.problem, task, cell)]
            self.close(root_case(self.header.fixed, menu, self.size[1]), cell, node, menu, bound)
        return bound

    def close(
        self,
        case: Case,
        cell: Interval,
        line: dict[str, Any],
        menu: list[Offer],
        bound: Ratio | None,
    ) -> None:
        """No fair contract of this case earns more than the bound, anywhere in the cell."""
        if not all(case.allowed):
            read_object(line, "")
        elif "ceilings" in line:
            self.check_leaf(read_leaf(line, *self.size), case, cell, menu, bound)
        else:
            for child in self.children(case, line):
                for part, node in self.tiles(cell) if all(child.allowed) else ():
                    self.close(child, part, node, menu, bound)

    def children(self, case: Case, line: dict[str, Any]) -> Iterator[Case]:
        node = read_node(read_object(line, "", "branch twins copies split"), *self.size)
        if node.branch is not None:
            return self.steps.branch(node, case, *node.branch)
        if node.split is None or self.problem.notion.leaves_out != "some":
            raise Rejected("expected a leaf, a branch, or under ef1 a split")
        return self.steps.split(case, *node.split)

    def check_leaf(
        self, leaf: Leaf, case: Case, cell: Interval, menu: list[Offer], bound: Ratio | None
    ) -> None:
        for first, second, last, _ in leaf.weights:
            require(self.steps.usable(case, first, second, last), "a multiplier's row is unusable")
        require(self.problem.budget is not None or not leaf.spending, "there is no budget")
        require(bound is not None or not leaf.unit, "with no contract, the unit must be 0")
        require(not any(poles(x, cell) for x in leaf.ceilings), "a ceiling has a pole in the cell")
        for formula, strict in conditions(self.problem, leaf, menu, case.allowed, bound or ZERO):
            holds = not any(negative_parts(formula, cell, strict))
            require(holds, "this leaf's multipliers do not prove the bound on its whole cell")


def spend_on_printing(polynomials: Iterable[Dense]) -> None:
    """The verdict shows them, so they are paid for before it is given."""
    for polynomial in polynomials:
        spend(
            10 * len(polynomial)
            + product_steps(widest(polynomial), widest(polynomial), 2 * len(polynomial))
        )


def check_range(lines: Iterator[Any]) -> ProvedRange:
    """Return what the certificate proves, or raise `Rejected` with the line that fails."""
    walk, optima, uncovered = None, [], []
    try:
        with metered():
            walk = Walk(read_header(next(lines, None)), lines)
            with setting(CUTTER, walk.header.cutter):
                for piece, line in walk.tiles(walk.header.values):
                    if line == {"uncovered": True}:
                        uncovered.append(piece)
                    else:
                        optima.append((piece, walk.optimum(piece, line)))
                    spend_on_printing(
                        x.polynomial for x in (piece.low, piece.high) if isinstance(x, Root)
                    )
            spend_on_printing(part for _, x in optima if x for part in (x.top, x.bottom))
            require(not any(True for _ in lines), "a line follows the end of the range")
    except Rejected as failure:
        raise Rejected(f"{f'line {walk.line}' if walk else 'header'}: {failure}") from None
    except RecursionError:
        raise Unsupported("the tree is too deep for this checker") from None
    return ProvedRange(walk.header, optima, uncovered, walk.line - 1 - len(optima) - len(uncovered))
