"""The search for a whole proof: directly, by listing a short range of integers, or by induction."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, reduce
from math import ceil, floor

from proofs_check.algebra.syntax import Expression, walk
from proofs_check.symbolic.cases import Reasoner
from proofs_check.symbolic.direct import prove_directly
from proofs_check.symbolic.formulas import as_text, names_in, number, substitute
from proofs_check.symbolic.polynomials import Algebra, Poly, constant_term, exact, total_degree
from proofs_check.symbolic.steps import Budget, Step, Stuck

WORK = 3_000_000  # for the direct proof, and again for all other attempts together
BOUND_WORK = 40_000  # for each guess at the range of an integer
MAX_GUESSES = 20
MAX_INTEGERS = 4
MAX_ATOMS = 24
MAX_RANGE = 100
MAX_BASE_CASES = 4


@dataclass
class Attempt:
    """One statement's search. `find` returns a proof's steps or raises `Stuck`."""

    statement: Expression
    assumptions: Sequence[Expression]
    integers: Collection[str]
    budget: Budget = field(default_factory=lambda: Budget(WORK))
    seen: dict[Poly, None] = field(default_factory=dict)  # in `names`, for the witness search

    def __post_init__(self) -> None:
        self.names = names_in(self.statement, *self.assumptions)

    def find(self) -> list[Step]:
        # A direct search that is bound to fail should not hold up an induction for long.
        if any(name in self.integers for name in self.names):
            self.budget = Budget(WORK // 12)
            with suppress(Stuck):
                return self._directly(self.statement, self.assumptions)
            self.budget = Budget(WORK)
            for tactic in self._integer_tactics():
                with suppress(Stuck):
                    return tactic()
        self.budget = Budget(WORK)
        return self._directly(self.statement, self.assumptions)

    def _directly(
        self, statement: Expression, assumptions: Sequence[Expression], budget: Budget | None = None
    ) -> list[Step]:
        budget = budget or self.budget
        parts = (part for node in (statement, *assumptions) for part in walk(node))
        atoms = MAX_ATOMS if any(map(_may_need_atoms, parts)) else 0
        budget.spend(2_000)
        reasoner = Reasoner(Algebra(self.names, self.integers, atoms, budget))
        try:
            return prove_directly(reasoner, statement, assumptions)
        except RecursionError:
            raise Stuck("the cases are nested too deeply") from None
        finally:
            self.seen.update(reasoner.seen)

    def _integer_tactics(self) -> Iterator[Callable[[], list[Step]]]:
        premises, claim = [], self.statement
        while claim.kind == "implies":
            premises.append(claim.operands[0])
            claim = claim.operands[1]
        if premises:
            yield partial(self._with_premises, premises, claim)
            return
        powers = [part for part in walk(claim) if part.kind == "^"]
        exponents = names_in(*(power.operands[1] for power in powers))
        whole = [name for name in self.names if name in self.integers]
        for name in sorted(whole, key=lambda name: name not in exponents)[:MAX_INTEGERS]:
            if low := self._bound(name, ">="):
                if (high := self._bound(name, "<=")) and high[0] - low[0] < MAX_RANGE:
                    yield partial(self._by_listing, name, low, high)
                if name in exponents:
                    for bases in range(1, MAX_BASE_CASES + 1):
                        yield partial(self._by_induction, name, low, bases)

    def _with_premises(self, premises: list[Expression], claim: Expression) -> list[Step]:
        """Assume the left side of an `implies`, once it is shown to have a value."""
        true = Expression("==", (number(0), number(0)))
        valued = reduce(
            lambda right, left: Expression("implies", (left, right)), premises[::-1], true
        )
        self._directly(valued, self.assumptions)
        steps = Attempt(claim, [*self.assumptions, *premises], self.integers).find()
        return [Step(f"So it holds where {' and '.join(map(as_text, premises))}.", tuple(steps))]

    def _bound(self, name: str, relation: str) -> tuple[int, Step] | None:
        """The tightest of some likely constant bounds that the assumptions are proved to give."""
        guesses = {-1, 0, 1, 2}
        for poly in self.seen:
            if total_degree(poly) == 1 and len(poly) == 2 and constant_term(poly):
                root = -constant_term(poly) / exact(poly.LC)
                guesses |= {floor(root), ceil(root)}
        tightest = None
        for guess in sorted(guesses, reverse=relation == "<=")[:MAX_GUESSES]:
            bound = Expression(relation, (Expression("name", name=name), number(guess)))
            try:
                steps = self._directly(bound, self.assumptions, Budget(BOUND_WORK))
            except Stuck:
                break
            tightest = guess, Step(f"The assumptions give {as_text(bound)}.", tuple(steps))
        return tightest

    def _at(self, name: str, value: Expression) -> tuple[Expression, list[Expression]]:
        assumptions = [substitute(node, name, value) for node in self.assumptions]
        return substitute(self.statement, name, value), assumptions

    def _case(self, title: str, name: str, value: int) -> Step:
        steps = self._directly(*self._at(name, number(value)))
        return Step(f"{title}: it holds for {name} = {as_text(number(value))}.", tuple(steps))

    def _by_listing(self, name: str, low: tuple[int, Step], high: tuple[int, Step]) -> list[Step]:
        cases = [self._case("Case", name, value) for value in range(low[0], high[0] + 1)]
        return [
            Step(f"So it holds for each integer {name} in its range.", (low[1], high[1], *cases))
        ]

    def _by_induction(self, name: str, low: tuple[int, Step], bases: int) -> list[Step]:
        cases = [self._case("Base case", name, low[0] + extra) for extra in range(bases)]
        variable = Expression("name", name=name)
        start = Expression(">=", (variable, number(low[0] + bases - 1)))
        statement, assumptions = self._at(name, Expression("+", (variable, number(1))))
        # The hypothesis speaks only of values that meet the assumptions, so these must carry back.
        carried = [
            step
            for node in self.assumptions
            if name in names_in(node)
            for step in self._directly(node, [start, *assumptions])
        ]
        known = [start, *assumptions, *self.assumptions, self.statement]
        step = Step(
            f"Induction step: for {as_text(start)}, it follows for {name} + 1 from {name}.",
            (
                Step(f"The assumptions for {name} + 1 give those for {name}.", tuple(carried)),
                *self._directly(statement, known),
            ),
        )
        return [Step(f"So it holds by induction on {name}.", (low[1], *cases, step))]


def _may_need_atoms(node: Expression) -> bool:
    if node.kind == "^":
        exponent = node.operands[1]
        return exponent.kind != "number" or exponent.value.denominator > 1
    return node.kind == "call" and node.name == "sqrt"
