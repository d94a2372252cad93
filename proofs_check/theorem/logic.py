"""Linear forms in real unknowns, and clauses over their inequalities. No contracts here."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import product
from math import gcd, lcm

from proofs_check.reader import require_within
from proofs_check.work import product_steps, spend

Exact = Fraction | int
CONSTANT = ""  # where a form keeps its constant
TRUE, FALSE = 1, -1
MOST_BITS = 20_000
TERM_STEPS = 2  # for handling one term, beside its arithmetic


class Linear:
    """A constant, plus a multiple of each of some unknowns."""

    def __init__(self, terms: Mapping[str, Exact]) -> None:
        self.terms = {name: factor for name, factor in terms.items() if factor}
        for factor in self.terms.values():
            spend_on(max(abs(factor.numerator), factor.denominator))

    @property
    def is_constant(self) -> bool:
        return self.terms.keys() <= {CONSTANT}

    @property
    def constant(self) -> Exact:
        return self.terms.get(CONSTANT, 0)

    def __add__(self, other: "Linear") -> "Linear":
        return total([self, other])

    def __sub__(self, other: "Linear") -> "Linear":
        return total([self, other * -1])

    def __mul__(self, scale: Exact) -> "Linear":
        return Linear({name: factor * scale for name, factor in self.terms.items()})


def spend_on(number: int) -> None:
    """Charge for one operation on a number that is as long as this one."""
    require_within(bits := number.bit_length(), MOST_BITS, "bits in a number")
    spend(TERM_STEPS + product_steps(bits, bits))


def constant(number: Exact) -> Linear:
    return Linear({CONSTANT: number})


def total(forms: Iterable[Linear]) -> Linear:
    terms: dict[str, Exact] = {}
    for form in forms:
        for name, factor in form.terms.items():
            terms[name] = terms.get(name, 0) + factor
            spend_on(terms[name].denominator)
    return Linear(terms)


ZERO, ONE = constant(0), constant(1)
Inequality = tuple[tuple[str, int], ...]  # these terms add up to 0 or more
Conjunction = frozenset[int]
Clause = frozenset[int]


class Logic:
    """Unknowns, propositions, and the clauses that are known to be true.

    A proposition is an inequality or a conjunction of earlier ones. Each has one number, and a
    literal is that number or, for the negation, its negative. Some literal of a clause is true.
    """

    def __init__(self) -> None:
        self.unknowns = {CONSTANT}
        self.propositions: dict[int, Inequality | Conjunction] = {TRUE: frozenset()}
        self.numbers: dict[Inequality | Conjunction, int] = {frozenset(): TRUE}
        self.clauses: dict[Clause, None] = {frozenset([TRUE]): None}  # a set that keeps its order

    def unknown(self, name: str) -> Linear:
        self.unknowns.add(name)
        return Linear({name: 1})

    def at_least(self, left: Linear, right: Linear = ZERO) -> int:
        form, per = left - right, 1
        if form.is_constant:
            return TRUE if form.constant >= 0 else FALSE
        for factor in form.terms.values():
            spend_on(per := lcm(per, factor.denominator))
        whole = {name: int(factor * per) for name, factor in form.terms.items()}
        shared = gcd(*whole.values())
        return self._number(tuple((name, whole[name] // shared) for name in sorted(whole)))

    def above(self, left: Linear, right: Linear = ZERO) -> int:
        return -self.at_least(right, left)

    def equal(self, left: Linear, right: Linear = ZERO) -> list[int]:
        return [self.at_least(left, right), self.at_least(right, left)]

    def all_of(self, literals: Iterable[int]) -> int:
        parts = frozenset(literals) - {TRUE}
        if FALSE in parts:
            return FALSE
        if len(parts) == 1:
            return min(parts)
        whole = self._number(parts)
        self.imply([whole], parts)
        self.imply(parts, [whole])
        return whole

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def state(self, *literals: int) -> None:
        """One of these is true."""
        if TRUE not in literals:
            self.clauses[frozenset(literals) - {FALSE}] = None

    def imply(self, conditions: Iterable[int], conclusions: Iterable[int]) -> None:
        """If all the conditions are true, so are all the conclusions."""
        denials = [-condition for condition in conditions]
        for conclusion in conclusions:
            self.state(*denials, conclusion)

    def largest(self, name: str, forms: list[Linear]) -> Linear:
        """A new unknown, which is the largest of the forms."""
        top = self.unknown(name)
        self.imply([], [self.at_least(top, form) for form in forms])
        self.state(*(self.at_least(form, top) for form in forms))
        return top

    def signs(self, left: Linear, right: Linear, result: Linear) -> None:
        """The result is the product of the other two, so it has the product of their signs."""
        for one, other, holds in product((1, -1), (1, -1), (self.at_least, self.above)):
            self.imply([holds(left * one), holds(right * other)], [holds(result * (one * other))])

    def _number(self, proposition: Inequality | Conjunction) -> int:
        number = self.numbers.setdefault(proposition, len(self.numbers) + 1)
        self.propositions[number] = proposition
        return number
