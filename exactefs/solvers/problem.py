"""An instance and a notion, in the form that every solver works on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import TypeVar

from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance, expected_rewards
from exactefs.solvers.rows import WholeRows, whole_rows
from proofs_check import contract as checker
from proofs_check.work import bits

PAIRS_WITHOUT_HINTS = 9  # up to here, the search is faster without loading HiGHS at all
STEP_BITS = 32
LONG_BITS = 20_000  # past this, one sum or one pass over the tasks takes a noticeable time
ZERO, ONE = Fraction(0), Fraction(1)
Column = tuple[int, int, int]  # task, owner, and the share's place in `Lines.kinks`
Unreduced = tuple[int, int]  # a fraction that need not be reduced
Item = TypeVar("Item")


class Lines:
    """One task's gain lines, `share * value - cost`, as integers over `scale`.

    Only the `able` agents, whose value covers their cost, have a line; the others count as zero.
    """

    def __init__(self, values: Sequence[Fraction], costs: Sequence[Fraction]) -> None:
        self.scale = scale = lcm(*[x.denominator for x in (*values, *costs)])
        self.value = [x.numerator * (scale // x.denominator) for x in values]
        self.cost = [x.numerator * (scale // x.denominator) for x in costs]
        self.able = []
        for agent, (value, cost) in enumerate(zip(self.value, self.cost, strict=True)):
            if value >= cost:
                self.able.append(agent)
            else:
                self.value[agent] = self.cost[agent] = 0
        self.welfare = [value - cost for value, cost in zip(self.value, self.cost, strict=True)]

    def wage(self, agent: int) -> Fraction:
        """The least share for which the agent works."""
        return Fraction(self.cost[agent], self.value[agent] or 1)

    def gains(self, share: Fraction) -> list[int]:
        """Every agent's gain, over `scale` times the share's denominator."""
        top, bottom = share.as_integer_ratio()
        lines = zip(self.value, self.cost, strict=True)
        return [gain if (gain := top * q - bottom * c) > 0 else 0 for q, c in lines]

    @cached_property
    def kinks(self) -> tuple[list[Fraction], dict[int, int]]:
        """The distinct wages and 1, rising; and each able agent's place among them, in order."""
        shares: list[Fraction] = []
        place = {}
        # Rounding keeps the order, so the fractions are compared only where their floats are equal.
        wages = [(self.cost[j] / (self.value[j] or 1), self.wage(j), j) for j in self.able]
        for _, wage, agent in sorted(wages):
            if not shares or wage != shares[-1]:
                shares.append(wage)
            place[agent] = len(shares) - 1
        return shares if shares[-1] == 1 else [*shares, ONE], place


class SolverProblem:
    tasks: list[Lines]
    opt: Fraction

    def __init__(
        self, instance: Instance, notion: Fairness, sharing: "SolverProblem | None" = None
    ) -> None:
        """`sharing` is a problem on the same instance, whose tasks need not be worked out again."""
        self.instance, self.notion = instance, notion
        self.n, self.m = len(instance.agents), len(instance.tasks)
        self.epsilon, self.budget = notion.epsilon or ZERO, notion.budget
        self.poll: Callable[[], None] | None = None
        if sharing is None:
            values = zip(*expected_rewards(instance), strict=True)
            costs = zip(*instance.cost, strict=True)
            self.tasks = [Lines(*pair) for pair in zip(values, costs, strict=True)]
        else:
            self.tasks = sharing.tasks
        # The bits of the notion's own numbers, which are in every program.
        self.notion_bits = bits(self.epsilon, self.budget or 0, *notion.weights or ())
        if not notion.is_named:
            self.notion_bits += self.rows.longest
        self.long = self.notion_bits + sum([x.scale.bit_length() for x in self.tasks]) > LONG_BITS
        self.opt = (
            sharing.opt if sharing else self.total([(max(x.welfare), x.scale) for x in self.tasks])
        )

    def under(self, notion: Fairness) -> "SolverProblem":
        """The same instance under another notion."""
        return SolverProblem(self.instance, notion, self)

    @cached_property
    def rows(self) -> WholeRows:
        return whole_rows(self.notion, self.n)

    @property
    def zero_is_fair(self) -> bool:
        """Is the contract at the least wages fair, under which nobody gains anything?"""
        return self.notion.envy or self.rows.zero_is_fair

    def watched(self, poll: Callable[[], None]) -> "SolverProblem":
        """The same problem, whose long arithmetic calls `poll` on the way, which may raise."""
        if not self.long:
            return self
        other = self.under(self.notion)
        other.poll = poll
        return other

    def watching(self, items: Iterable[Item]) -> Iterable[Item]:
        return items if self.poll is None else _polling(items, self.poll)

    def total(self, fractions: Sequence[Unreduced]) -> Fraction:
        """Like `total`. Long numbers are better reduced one at a time, and can be watched."""
        if not self.long:
            return total(fractions)
        return sum((Fraction(*pair) for pair in self.watching(fractions)), ZERO)

    @cached_property
    def _magnitudes(self) -> dict[int, int]:
        """For each agent who can gain at all, an exponent of 2 that none of its gains exceeds."""
        found: dict[int, int] = {}
        for task in self.tasks:
            below = task.scale.bit_length() - 1
            for agent, welfare in enumerate(task.welfare):
                if welfare and found.setdefault(agent, size := welfare.bit_length() - below) < size:
                    found[agent] = size
        return found

    @cached_property
    def step(self) -> Fraction:
        """The unit of rounded money: a power of 2, of which no gain holds over 2**STEP_BITS."""
        return Fraction(2) ** (max(self._magnitudes.values(), default=0) - STEP_BITS)

    @cached_property
    def zooms(self) -> list[int]:
        """By how many bits each agent's gains are magnified before they are rounded to steps.

        A row often holds one agent's gains alone, so it has a scale of its own, unless subsidies
        or a constant tie it to the others.
        """
        if self.notion.subsidies or self.rows.has_constants:
            return [0] * self.n
        top = max(self._magnitudes.values(), default=0)
        return [top - self._magnitudes.get(agent, top) for agent in range(self.n)]

    @property
    def repays_hints(self) -> bool:
        return self.n * self.m > PAIRS_WITHOUT_HINTS

    def statement(self) -> checker.Problem:
        """The same problem, as the independent checker takes it."""
        given, notion = self.instance, self.notion
        numbers = given.reward, given.probability, given.cost
        return checker.Problem(*numbers, notion.name, self.epsilon, self.budget, notion.weights)

    def affords(self, subsidies: Sequence[Fraction]) -> bool:
        return self.budget is None or sum(subsidies) <= self.budget

    def spare(self, threshold: Fraction) -> Fraction:
        """The most that a contract can pay in subsidies, and still earn the threshold."""
        spare = max(self.opt - threshold, ZERO)
        return spare if self.budget is None else min(spare, self.budget)

    def share(self, column: Column) -> Fraction:
        return self.tasks[column[0]].kinks[0][column[2]]

    def gain(self, agent: int, task: int, place: int) -> Fraction:
        lines = self.tasks[task]
        share = lines.kinks[0][place]
        return Fraction(lines.gains(share)[agent], lines.scale * share.denominator)

    @property
    def below_every_revenue(self) -> Fraction:
        """If a fair contract exists, then one earns more than this."""
        return -checker.subsidies_needed(self.statement(), self.opt) - 1


def total(fractions: Sequence[Unreduced]) -> Fraction:
    """The sum of (numerator, denominator) pairs, reduced only once."""
    per = lcm(*[bottom for _, bottom in fractions])
    return Fraction(sum([top * (per // bottom) for top, bottom in fractions]), per)


def _polling(items: Iterable[Item], poll: Callable[[], None]) -> Iterator[Item]:
    for item in items:
        poll()
        yield item


def as_float(amount: Fraction | int, unit: Fraction) -> float:
    """The ratio, kept within a billion at any magnitude. For hints and ranks, never for a bound."""
    (top, bottom), (size, per) = amount.as_integer_ratio(), unit.as_integer_ratio()
    top, bottom = top * per, bottom * (size or 1)
    return top / bottom if abs(top) < 10**9 * bottom else (1e9 if top > 0 else -1e9)
