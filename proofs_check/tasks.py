"""The most that one task adds to the revenue and the weighted rows, under each owner."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from proofs_check.contract import Problem
from proofs_check.work import bits, common_multiple, product_steps, spend


class Charge(NamedTuple):
    """A capped row's term for one task: `weight * (gain - above / divisor + step)`.

    The gain is the viewer's, and `above` is how far it passes the ceiling.
    """

    viewer: int
    weight: int
    ceiling: int | None  # None for no ceiling; it and the step are over the node's `per`
    step: int
    divisor: int  # of the weight too


class Task:
    """One task's numbers as integers. Share `b` is held as `b * one`, money as `x * scale`."""

    def __init__(self, problem: Problem, task: int) -> None:
        lines = {}
        for agent, row in enumerate(problem.probability):
            chance, reward, cost = row[task], problem.reward[task], problem.cost[agent][task]
            size = bits(chance, reward, cost)
            spend(8 + product_steps(size, size))
            # The others can neither own this task nor gain from it at any share.
            if (q := chance * reward) >= cost:
                lines[agent] = q, cost
        common = common_multiple(x.denominator for line in lines.values() for x in line)
        spend(product_steps(common.bit_length(), common.bit_length(), len(lines)))
        self.line = {
            agent: (
                q.numerator * (common // q.denominator),
                c.numerator * (common // c.denominator),
            )
            for agent, (q, c) in lines.items()
        }
        self.one = common_multiple(q for q, _ in self.line.values() if q)
        self.length = max([common, *(q for q, _ in self.line.values())]).bit_length()
        spend(product_steps(self.one.bit_length(), self.length, 2 * len(lines)))
        self.scale = common * self.one
        self.welfare = Fraction(max((q - c for q, c in self.line.values()), default=0), common)
        kinks = sorted((c * self.one // q if q else 0, i, q, c) for i, (q, c) in self.line.items())
        self.place = {kink[1]: at for at, kink in enumerate(kinks)}
        kinks.append((self.one, 0, 0, 0))  # the share 1, at which nobody's gain begins
        self.shares, self.agents, self.values, self.costs = zip(*kinks, strict=True)

    def value(
        self, owner: int, unit: int, per: int, against: Sequence[int], charges: Sequence[Charge]
    ) -> int:
        """The maximum, over the shares b that make the owner work, of `per` times

            unit * (1 - b) * q - the sum of against[i] * gain(i, b) - the charges.

        Between two kinks this is convex in b, so only kinks are tried. Only the owner's rate may
        be negative, so less the charges it is concave, and peaks where its slope stops being
        positive. The charges never fall, so with them no later kink wins.
        """
        full, first = unit * self.line[owner][0], self.place[owner]
        rates = [against[agent] for agent in self.agents]
        falls = list(accumulate(map(mul, rates, self.values)))  # the slope is -full - falls[kink]
        peak = bisect_left(falls, -full, first, len(falls) - 1)
        values: list[int] = []
        for kink in range(first if charges else peak, peak + 1):
            level, share = full + sum(map(mul, rates[: kink + 1], self.costs)), self.shares[kink]
            value = (level * self.one - (full + falls[kink]) * share) * per
            for charge in charges:
                value -= self.charged(charge, share, per)
            values.append(value)
        return max(values)

    def charged(self, charge: Charge, share: int, per: int) -> int:
        q, c = self.line.get(charge.viewer, (0, 0))
        gain = max(share * q - c * self.one, 0) * per
        above = 0 if charge.ceiling is None else max(gain - charge.ceiling * self.scale, 0)
        relief = charge.weight // charge.divisor * above
        return charge.weight * (gain + charge.step * self.scale) - relief

    def steps(self, length: int) -> tuple[int, int]:
        """The work of `value` at one kink, and of a charge there, with a node's numbers so long."""
        long = product_steps(length + self.length, self.scale.bit_length(), 3)
        return 2 + long + product_steps(length, self.length, 2 * len(self.shares)), 2 * long
