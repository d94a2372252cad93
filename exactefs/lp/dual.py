"""The dual simplex method on a dense tableau of integers, for small programs that are solved often.

A copy is cheap. After a variable is banned or a row is added, a few pivots restore the optimum.
Every entry is a determinant over one common denominator, so no pivot needs a gcd.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import compress

PIVOTS_BEFORE_BLAND = 50


class DualTableau:
    """Maximise over variables that are not negative, each of them in at most one mixture.

    A mixture maps its variables to positive coefficients, and sums to 1. A variable outside
    every mixture must not raise the objective. So the best of each mixture is a first optimum.
    """

    def __init__(self, objective: Sequence[int], mixtures: Sequence[Mapping[int, int]]) -> None:
        # Row r says: per * basic[r] + the sum of row[at] * free[at] = row[-1]. So do the costs, of
        # the objective. Rows are replaced and never changed, so copies can share them.
        self.free = list(range(len(objective)))
        self.costs = [-x for x in objective] + [0]
        self.rows = [[*[mixture.get(x, 0) for x in self.free], 1] for mixture in mixtures]
        self.basic, self.per = [-1] * len(mixtures), 1
        self.count, self.banned = len(objective), frozenset([-1])
        for row, mixture in enumerate(mixtures):
            best = next(iter(mixture))
            for x, size in mixture.items():
                if objective[x] * mixture[best] > objective[best] * size:
                    best = x
            self._pivot(row, best)

    def without(self, variables: Iterable[int]) -> "DualTableau":
        """A copy in which these variables must be 0."""
        other = object.__new__(DualTableau)
        other.basic, other.per, other.count = self.basic.copy(), self.per, self.count
        other.banned = banned = self.banned.union(variables)
        kept = [x not in banned for x in self.free] + [True]
        other.free, other.costs = list(compress(self.free, kept)), list(compress(self.costs, kept))
        other.rows = [list(compress(row, kept)) for row in self.rows]
        return other

    def add_row(self, coefficients: Mapping[int, int], limit: int) -> int:
        """Require that the sum is at most the limit. Returns the number of the row's slack."""
        per = self.per
        new = [coefficients[x] * per if x in coefficients else 0 for x in self.free] + [limit * per]
        for variable, row in zip(self.basic, self.rows, strict=True):
            if rate := coefficients.get(variable):
                new = [x - rate * y for x, y in zip(new, row)]  # noqa: B905
        self.rows.append(new)
        self.basic.append(self.count)
        self.count += 1
        return self.count - 1

    def descend(self, floor: Fraction, poll: Callable[[], None]) -> dict[int, int] | None:
        """Pivot to the optimum, or until the value is at most `floor`.

        If no point is feasible, the result proves it: weights on variables, of which those on
        the slacks are weights for their rows.
        """
        (top, bottom), pivots = floor.as_integer_ratio(), 0
        while self.costs[-1] * bottom > top * self.per:
            if (row := self._leaving(pivots >= PIVOTS_BEFORE_BLAND)) is None:
                break
            poll()
            rates = self.rows[row] if self.rows[row][-1] > 0 else [-x for x in self.rows[row]]
            if (column := self._entering(rates)) is None:
                weights = {x: -rate for x, rate in zip(self.free, rates, strict=False) if rate}
                return weights if self.rows[row][-1] > 0 else weights | {self.basic[row]: self.per}
            self._pivot(row, column)
            pivots += 1
        return None

    def value(self) -> Fraction:
        """An upper bound on the objective, and its maximum once no row is violated."""
        return Fraction(self.costs[-1], self.per)

    def point(self) -> dict[int, int]:
        """The variables that are not 0, over `per`."""
        return {x: row[-1] for x, row in zip(self.basic, self.rows, strict=True) if row[-1]}

    def reduced_costs(self) -> dict[int, int]:
        """Over `per`. That of a slack is its row's dual."""
        return {x: cost for x, cost in zip(self.free, self.costs, strict=False) if cost}

    def _leaving(self, lowest: bool) -> int | None:
        """A banned variable that is not 0; else the most negative, or the first by Bland's rule."""
        negative = []
        for at, variable in enumerate(self.basic):
            value = self.rows[at][-1]
            if value and variable in self.banned:
                return at
            if value < 0:
                negative.append((variable if lowest else value, at))
        return min(negative)[1] if negative else None

    def _entering(self, rates: list[int]) -> int | None:
        best, cost, rate = None, 1, 0
        for at, variable in enumerate(self.free):
            if rates[at] > 0:
                order = self.costs[at] * rate - cost * rates[at]
                if best is None or order < 0 or (order == 0 and variable < self.free[best]):
                    best, cost, rate = at, self.costs[at], rates[at]
        return best

    def _pivot(self, row: int, column: int) -> None:
        lead, old = self.rows[row].copy(), self.per
        per = lead[column]
        # The leaving variable takes over the column, which is left at 0 if it may never return.
        lead[column] = 0 if self.basic[row] in self.banned else old
        if per < 0:
            lead, per = [-x for x in lead], -per

        def changed(entries: list[int]) -> list[int]:
            if not (rate := entries[column]):
                return [x * per // old for x in entries]
            new = [(x * per - rate * y) // old for x, y in zip(entries, lead)]  # noqa: B905
            new[column] = -rate * lead[column] // old
            return new

        self.rows = [
            lead if at == row else changed(entries) for at, entries in enumerate(self.rows)
        ]
        self.costs, self.per = changed(self.costs), per
        self.basic[row], self.free[column] = self.free[column], self.basic[row]
