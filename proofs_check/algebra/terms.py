"""Terms: polynomials over the rationals in atoms, which are variables and applications.

Here every term has a value. Where an expression has none, its atom counts as 0.
`claims.py` adds the conditions that keep a statement away from those places.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import groupby
from math import comb, factorial, floor, gcd, lcm
from typing import NamedTuple

from proofs_check.errors import Unsupported

MAX_WORK = 10_000_000  # in products of two small monomials
MAX_NESTING = 120
# Past these, a power, a range or a factorial stays an atom. They are part of the format.
EXPANDED_COUNT, EXPANDED_TERMS, EXPANDED_BITS = 1_000, 5_000, 700_000

Monomial = tuple[int, ...]  # the numbers of its atoms, in order, each as often as it is a factor
ARITY = {"inverse": 1, "power": 2, "abs": 1, "floor": 1, "exp": 1, "log": 1, "factorial": 1}
# A range takes TERM, INDEX, LOW, HIGH. `best` is the first index at which the term is largest.
RANGES = ("sum", "product", "best")
ARITY |= {"binomial": 2, **dict.fromkeys(RANGES, 4)}


def is_unknown(function: str) -> bool:
    """Whether it is a sequence such as `a[]` or a function such as `c()`, which may be any."""
    return function.endswith(("[]", "()"))


class Atom(NamedTuple):
    function: str  # empty for a variable
    arguments: tuple["Term", ...] = ()
    name: str | int = ""  # a number marks the algebra's own variables, which no file can name


class Term:
    """Integer coefficients over one positive denominator, in lowest terms. Never changed."""

    __slots__ = ("_hash", "algebra", "coefficients", "denominator", "size", "weight")

    def __init__(
        self, algebra: "Algebra", coefficients: Mapping[Monomial, int], denominator: int = 1
    ) -> None:
        digits = _words(sum(map(abs, coefficients.values()), denominator))
        self.weight = digits + max(map(len, [(), *coefficients])) // 32
        self.size = len(coefficients) * self.weight  # these two measure work, and nothing else
        algebra.spend(5 + self.size * self.weight)
        common = gcd(denominator, *coefficients.values())
        self.coefficients = {m: c // common for m, c in coefficients.items() if c}
        self.algebra, self.denominator = algebra, denominator // common
        self._hash: int | None = None

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((frozenset(self.coefficients.items()), self.denominator))
        return self._hash

    def __eq__(self, other: object) -> bool:
        self.algebra.spend(self.size)
        return (
            isinstance(other, Term)
            and self.denominator == other.denominator
            and self.coefficients == other.coefficients
        )

    def __neg__(self) -> "Term":
        return Term(self.algebra, {m: -c for m, c in self.coefficients.items()}, self.denominator)

    def __add__(self, other: "Operand") -> "Term":
        return self.algebra.total([self, self.algebra.term(other)])

    def __sub__(self, other: "Operand") -> "Term":
        return self + -other

    def __mul__(self, factor: "Operand") -> "Term":
        other = self.algebra.term(factor)
        self.algebra.spend(self.size * other.size)
        product: dict[Monomial, int] = {}
        for left, a in self.coefficients.items():
            for right, b in other.coefficients.items():
                monomial = tuple(sorted(left + right))
                product[monomial] = product.get(monomial, 0) + a * b
        return Term(self.algebra, product, self.denominator * other.denominator)

    def __pow__(self, exponent: int) -> "Term":
        """For an exponent that is not negative."""
        if exponent < 2:
            return self if exponent else self.algebra.term(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @property
    def constant(self) -> Fraction | None:
        """The value, if the term has no atom."""
        if any(self.coefficients):
            return None
        return Fraction(self.coefficients.get((), 0), self.denominator)

    @property
    def atoms(self) -> set[int]:
        return {atom for monomial in self.coefficients for atom in monomial}


Operand = Term | Fraction | int


class Algebra:
    """Numbers the atoms of one proof, and counts the work done on its terms."""

    def __init__(self) -> None:
        self.work = 0
        self.atoms: list[Atom] = []
        self._numbers: dict[Atom, int] = {}
        self._depths: list[int] = []
        self._free: list[set[int]] = []

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise Unsupported(f"past the limit of {MAX_WORK:,} operations on terms")

    def term(self, value: Operand) -> Term:
        if isinstance(value, Term):
            return value
        return Term(self, {(): value.numerator}, value.denominator)

    def total(self, terms: Iterable[Term]) -> Term:
        terms, common = list(terms), 1
        for term in terms:
            common = lcm(common, term.denominator)
            self.spend(term.weight * _words(common))
        added: dict[Monomial, int] = {}
        for term in terms:
            self.spend(term.size * _words(common))
            scale = common // term.denominator
            for monomial, coefficient in term.coefficients.items():
                added[monomial] = added.get(monomial, 0) + scale * coefficient
        return Term(self, added, common)

    def variable(self, name: str) -> Term:
        return self._atom(Atom("", name=name))

    def fresh(self) -> Term:
        """A variable that no term holds yet."""
        return self._atom(Atom("", name=len(self.atoms)))

    def is_variable(self, term: Term) -> bool:
        return any(term == Term(self, {(a,): 1}) for a in term.atoms if not self.atoms[a].function)

    def free(self, term: Term) -> set[int]:
        """The variables that the term depends on."""
        parts = [self._free[atom] for atom in term.atoms]
        self.spend(term.size + sum(map(len, parts)))
        return set().union(*parts)

    def depth(self, term: Term) -> int:
        self.spend(term.size)
        return max((self._depths[atom] for atom in term.atoms), default=0)

    def apply(self, function: str, *arguments: Term) -> Term:
        """The application, worked out where that is plain arithmetic."""
        if function in RANGES:
            return self._range(function, *arguments)
        values = [argument.constant for argument in arguments]
        counts = [int(x) for x in values if x is not None and x == abs(int(x)) <= EXPANDED_COUNT]
        match function, values:
            case "inverse", [Fraction() as x]:
                return self.term(1 / x if x else 0)
            case "abs" | "floor", [Fraction() as x]:
                return self.term(abs(x) if function == "abs" else floor(x))
            case ("exp", [0]) | ("power", [1, _]):
                return self.term(1)
            case "log", [1]:
                return self.term(0)
            case "factorial" | "binomial", _ if len(counts) == len(values):
                return self.term(factorial(*counts) if function == "factorial" else comb(*counts))
            case "power", [_, Fraction(denominator=1, numerator=n)] if _expands(arguments[0], n):
                return (self.apply("inverse", arguments[0]) if n < 0 else arguments[0]) ** abs(n)
        return self._atom(Atom(function, arguments))

    def substitute(self, term: Term, values: Mapping[Term, Term]) -> Term:
        """Put these terms for these variables, all at once."""
        return self._replace(term, {min(variable.atoms): new for variable, new in values.items()})

    def _replace(self, term: Term, images: dict[int, Term]) -> Term:
        """`images` starts with the variables' values, and gathers those of the other atoms."""
        parts = []
        for monomial, coefficient in term.coefficients.items():
            part = Term(self, {(): coefficient}, term.denominator)
            for atom, copies in groupby(monomial):
                if atom not in images:
                    images[atom] = self._image(atom, images)
                part *= images[atom] ** len(list(copies))
            parts.append(part)
        return self.total(parts)

    def _image(self, atom: int, images: dict[int, Term]) -> Term:
        function, arguments, _ = self.atoms[atom]
        self.spend(len(self._free[atom]))
        values = {variable: images[variable] for variable in self._free[atom] & images.keys()}
        if not values:
            return Term(self, {(atom,): 1})
        if function not in RANGES:
            return self.apply(function, *(self._replace(part, images) for part in arguments))
        # The index is renamed on the way, so that it captures nothing that is put in.
        body, index, low, high = arguments
        fresh = self.fresh()
        body = self._replace(body, values | {min(index.atoms): fresh})
        return self._range(function, body, fresh, *(self._replace(x, images) for x in (low, high)))

    def _range(self, function: str, body: Term, index: Term, low: Term, high: Term) -> Term:
        match low.constant, high.constant:
            case Fraction(denominator=1, numerator=first), Fraction(denominator=1, numerator=last):
                if last - first < EXPANDED_COUNT and function != "best":
                    values = map(self.term, range(first, last + 1))
                    parts = [self.substitute(body, {index: value}) for value in values]
                    return self.total(parts) if function == "sum" else self.product(parts)
        # Ranges that differ only in the index's name become one atom. An inner range is less
        # deep, so it has another index.
        bound = self._atom(Atom("", name=-1 - self.depth(body)))
        return self._atom(Atom(function, (self.substitute(body, {index: bound}), bound, low, high)))

    def product(self, terms: Iterable[Term]) -> Term:
        result = self.term(1)
        for term in terms:
            result *= term
        return result

    def _atom(self, atom: Atom) -> Term:
        if atom not in self._numbers:
            depth = 1 + max(map(self.depth, atom.arguments), default=0)
            if depth > MAX_NESTING:
                raise Unsupported(f"past the limit of {MAX_NESTING} levels in a term")
            free = [self.free(argument) for argument in atom.arguments] or [{len(self.atoms)}]
            if atom.function in RANGES:
                free[:2] = [free[0] - free[1]]
            self._numbers[atom] = len(self.atoms)
            self.atoms.append(atom)
            self._depths.append(depth)
            self._free.append(set().union(*free))
        return Term(self, {(self._numbers[atom],): 1})


def _words(number: int) -> int:
    return 1 + number.bit_length() // 1024


def _expands(base: Term, exponent: int) -> bool:
    n, value = abs(exponent), base.constant
    if value is not None:
        return n * max(abs(value.numerator), value.denominator).bit_length() <= EXPANDED_BITS
    return n <= EXPANDED_COUNT and comb(n + len(base.coefficients) - 1, n) <= EXPANDED_TERMS
