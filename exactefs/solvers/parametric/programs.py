"""A case's linear program with polynomial entries: solved at one value, then lifted to all."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq_poly, fmpz_poly

from exactefs.lp.elimination import solved
from exactefs.lp.number_field import optimal_basis
from exactefs.lp.simplex import LinearProgram, Optimal, maximise
from exactefs.model.fairness import Fairness, LinearRow, RowKey
from proofs_check.algebra.signs import Root, sign_at
from proofs_check.algebra.univariate import Dense, Ratio, constant, plus, ratio, scaled_value
from proofs_check.parametric.bounds import Leaf, Offer, over_one_bottom
from proofs_check.parametric.contract import ParametricContract, ParametricProblem
from proofs_check.parametric.formulas import ONE, ZERO
from proofs_check.work import spend

OBJECTIVE = -1  # where a variable keeps its revenue, among its entries by row
Variable = dict[int, Dense]


class Corner(NamedTuple):
    """An optimal basis at one value. At an irrational one, only what is not zero is known."""

    basis: list[int]
    mix: dict[int, Fraction]  # the weight of each offer that is used
    value: Fraction = Fraction(0)


class ParametricProgram:
    """Row k mixes task k's offers, the rows of fairness follow, and a budget's row is the last.

    An `elastic` program asks instead for the least by which those are missed, which
    shows that nothing here is fair.
    """

    def __init__(
        self,
        problem: ParametricProblem,
        notion: Fairness,
        offers: Sequence[Offer],
        rows: Sequence[RowKey],
        poll: Callable[[], None],
        elastic: bool = False,
    ) -> None:
        self.problem, self.offers, self.rows, self.elastic = problem, offers, rows, elastic
        self.poll = poll
        self.m = m = len(problem.reward)
        self.limits, n = [ONE] * m, len(problem.cost)
        self.paid = range(n if notion.subsidies else 0)
        # For each holder: a row, a viewer, the task that it leaves out, and the coefficient.
        self.views: list[list[tuple[int, int, int | None, int]]] = [[] for _ in range(n)]
        subsidies: list[Variable] = [{} if elastic else {OBJECTIVE: (-1,)} for _ in self.paid]
        stated = notion.rows(n)
        for at, (first, second, last) in enumerate(rows, m):
            left_out = last if notion.leaves_out else None
            row = _whole(stated[first, second, None if notion.leaves_out else last])
            self.limits.append(constant(row.constant) + constant(row.tolerance) * problem.epsilon)
            for viewer, holder, a in row.views:
                self.views[holder].append(
                    (at, viewer, None if viewer == holder else left_out, -int(a))
                )
            for agent, b in row.subsidies:
                subsidies[agent][at] = (-int(b),)
        if problem.budget is not None:
            subsidies = [x | {len(self.limits): (1,)} for x in subsidies]
            self.limits.append(problem.budget)
        self.variables = [*map(self._offer, offers), *subsidies]
        if elastic:
            self.variables.append(dict.fromkeys([OBJECTIVE, *range(m, m + len(rows))], (-1,)))

    def _offer(self, offer: Offer) -> Variable:
        self.poll()
        entries = {offer.task: offer.per, OBJECTIVE: () if self.elastic else offer.kept}
        for row, viewer, left_out, rate in self.views[offer.owner]:
            if left_out != offer.task:
                gain = tuple([rate * x for x in offer.gains[viewer]])
                entries[row] = plus(entries[row], gain) if row in entries else gain
        return {row: entry for row, entry in entries.items() if entry}

    def _names(self) -> list[object]:
        """What each variable, and then each row's slack, stands for in any program."""
        offers = [offer[:3] for offer in self.offers]
        others = range(len(self.variables) - len(offers))
        return [*offers, *others, *[None] * self.m, *self.rows, "budget"]

    def start_from(self, corner: Corner) -> frozenset[object]:
        """The basic variables and the tight rows, by name, for a neighbouring program."""
        names, (basic, tight) = self._names(), self._square(corner)
        return frozenset(names[at] for at in (*basic, *(len(self.variables) + x for x in tight)))

    def solve_at(self, place: Fraction | Root, start: frozenset[object]) -> Corner | None:
        """None if the program has no solution there."""
        if isinstance(place, Root):
            return self._solve_at_root(place)
        columns = [_numbers(variable, place, self.poll) for variable in self.variables]
        for column, offer in zip(columns, self.offers, strict=False):
            if column[offer.task] < 0:
                column.update({row: -x for row, x in column.items()})
        objective = [column.pop(OBJECTIVE, 0) for column in columns]
        program = LinearProgram(objective, columns, [x.at(place) for x in self.limits], self.m)
        names, width = self._names(), len(columns)
        basic = [at for at in range(width) if names[at] in start]
        mixed = {self.offers[at].task for at in basic if at < len(self.offers)}
        basic += {x.task: at for at, x in enumerate(self.offers) if x.task not in mixed}.values()
        slacks = range(width + self.m, width + len(self.limits))
        result = maximise(
            program, [*basic, *(x for x in slacks if names[x] not in start)], self.poll
        )
        if isinstance(result, Optimal) and len(result.basis) < len(self.limits):
            result = maximise(
                program, result.basis, self.poll
            )  # to replace the artificial variable
        if not isinstance(result, Optimal):
            return None
        mix = {
            at: x * columns[at][self.offers[at].task]
            for at, x in result.point.items()
            if at < len(self.offers)
        }
        return Corner(result.basis, mix, result.value)

    def _solve_at_root(self, root: Root) -> Corner | None:
        least = fmpq_poly([*root.polynomial])
        signs = {at: sign_at(offer.per, root) for at, offer in enumerate(self.offers)}
        rows = [
            [fmpq_poly([*x.get(row, ())]) * signs.get(at, 1) for at, x in enumerate(self.variables)]
            + [fmpq_poly([*limit.top]) * fmpq_poly([*limit.bottom]).xgcd(least)[1]]
            for row, limit in (*enumerate(self.limits), (OBJECTIVE, ZERO))
        ]
        found = optimal_basis(
            rows, self.m, least, lambda x: sign_at(_dense(x.numer()), root), self.poll
        )
        used = [at for at in signs if found and found.get(at)]
        return None if found is None else Corner(list(found), dict.fromkeys(used, Fraction(1)))

    def _square(self, corner: Corner) -> tuple[list[int], list[int]]:
        """The basic variables, and the rows that they keep tight."""
        width, basis = len(self.variables), set(corner.basis)
        tight = [row for row in range(len(self.limits)) if width + row not in basis]
        return [at for at in corner.basis if at < width], tight

    def lifted_leaf(self, corner: Corner, place: Fraction | Root) -> Leaf:
        """The multipliers of the same basis, as formulas."""
        basic, tight = self._square(corner)
        equations = [
            [self.variables[at].get(row, ()) for row in (*tight, OBJECTIVE)] for at in basic
        ]
        per, values = solved(equations, self.poll)
        found = dict(zip(tight, values, strict=True))
        duals = [found.get(row, fmpz_poly()) for row in range(len(self.limits))]
        shared = reduce(fmpz_poly.gcd, duals[self.m :], per)
        shared *= sign_at(_dense(per // shared), place)
        ceilings = [ratio(_dense(x), _dense(shared)) for x in duals[: self.m]]
        scaled = [_dense(x // shared) for x in duals[self.m :]]
        weights = [(*row, x) for row, x in zip(self.rows, scaled, strict=False) if x]
        spending = () if self.problem.budget is None else scaled[-1]
        return Leaf(() if self.elastic else _dense(per // shared), weights, spending, ceilings)

    def lifted_terms(self, corner: Corner) -> ParametricContract:
        """The contract of the same basis, as formulas. Each task must have one owner in it."""
        basic, tight = self._square(corner)
        common, limits = over_one_bottom(self.limits)
        equations = [
            [*(self.variables[at].get(row, ()) for at in basic), limits[row]] for row in tight
        ]
        per, values = solved(equations, self.poll)
        bottom = _dense(per * fmpz_poly([*common]))
        amounts = {at: ratio(_dense(x), bottom) for at, x in zip(basic, values, strict=True)}
        owners = {self.offers[at].task: self.offers[at].owner for at in corner.mix}
        shares = [ZERO] * self.m
        for at, offer in enumerate(self.offers):
            if at in amounts:
                shares[offer.task] += amounts[at] * Ratio(offer.per) * offer.share
        subsidies = [
            amounts.get(len(self.offers) + agent, ZERO) if agent in self.paid else ZERO
            for agent in range(len(self.problem.cost))
        ]
        return ParametricContract([owners[task] for task in range(self.m)], shares, subsidies)


def _whole(row: LinearRow) -> LinearRow:
    """The least multiple with whole coefficients, which is what a certificate's weight is for."""
    numbers = [*(x[-1] for x in (*row.views, *row.subsidies)), row.constant, row.tolerance]
    spend(len(numbers))
    per = lcm(*[x.denominator for x in numbers])
    views = tuple([(i, j, a * per) for i, j, a in row.views])
    subsidies = tuple([(i, b * per) for i, b in row.subsidies])
    return LinearRow(views, subsidies, row.constant * per, row.tolerance * per)


def _numbers(variable: Variable, value: Fraction, poll: Callable[[], None]) -> dict[int, int]:
    """A positive multiple of the variable's entries at the value. Constants stay as they are."""
    poll()
    length = max(map(len, variable.values()), default=0)
    return {
        row: scaled_value(entry, value) * value.denominator ** (length - len(entry))
        for row, entry in variable.items()
    }


def _dense(polynomial: Any) -> Dense:
    return tuple(map(int, polynomial.coeffs()))
