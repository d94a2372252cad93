"""Sympy's polynomials over the rationals, with every costly operation charged to a budget.

A power such as 2^n or sqrt(x) is one more variable here, called an atom. Sympy never sees a
quotient or a power of its own, so it cannot cancel anything that might have no value.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm, prod
from typing import Any

from sympy import QQ
from sympy.polys.rings import PolyRing

from proofs_check.digits import write_fraction
from proofs_check.symbolic.formulas import shortened
from proofs_check.symbolic.steps import Budget, Stuck

Poly = Any  # an element of a sympy PolyRing: a mapping from exponents to coefficients
Factors = tuple[Fraction, list[tuple[Poly, int]]]

MAX_DEGREE = 1_000
MAX_BITS = 120_000
MAX_TERMS = 100_000


def ring_of(variables: int) -> Any:
    return PolyRing([f"v{at}" for at in range(max(variables, 1))], QQ)


def exact(coefficient: Any) -> Fraction:
    return Fraction(int(coefficient.numerator), int(coefficient.denominator))


def rational(number: Fraction | int) -> Any:
    return QQ(number.numerator, number.denominator)


def constant_term(poly: Poly) -> Fraction:
    return exact(poly.get(poly.ring.zero_monom, QQ.zero))


def variables(poly: Poly) -> list[int]:
    return [at for at, powers in enumerate(zip(*poly, strict=True)) if any(powers)]


def degree(poly: Poly, variable: int) -> int:
    return max((powers[variable] for powers in poly), default=0)


def total_degree(poly: Poly) -> int:
    return max(map(sum, poly), default=0)


def coefficient_bits(poly: Poly) -> int:
    sizes = (c.numerator.bit_length() + c.denominator.bit_length() for c in poly.values())
    return int(max(sizes, default=0))


def coefficients(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of 1, v, v^2, ..., which are polynomials in the other variables."""
    parts = [poly.ring.zero for _ in range(degree(poly, variable) + 1)]
    for powers, coefficient in poly.items():
        parts[powers[variable]][(*powers[:variable], 0, *powers[variable + 1 :])] = coefficient
    return parts


def content(poly: Poly) -> Fraction:
    """The positive number that leaves coprime whole coefficients when it is divided out."""
    top = gcd(*(int(coefficient.numerator) for coefficient in poly.values()))
    return Fraction(top or 1, lcm(*(int(coefficient.denominator) for coefficient in poly.values())))


def scaled(poly: Poly, factor: Fraction | int) -> Poly:
    return poly.mul_ground(rational(factor))


def _number_text(number: Fraction) -> str:
    size = max(number.numerator, number.denominator).bit_length()
    return write_fraction(number) if size < 400 else f"[a number of {size:,} bits]"


class Algebra:
    """The polynomials of one attempt at a proof."""

    def __init__(
        self, names: Sequence[str], integers: Collection[str], atoms: int, budget: Budget
    ) -> None:
        self.ring, self.budget = ring_of(len(names) + atoms), budget
        self.names, self.labels = list(names), list(names)
        self.integers = {at for at, name in enumerate(names) if name in integers}
        self._atoms: dict[Hashable, Poly] = {}
        self._factors: dict[Poly, Factors] = {}

    def constant(self, value: Fraction | int) -> Poly:
        return self.ring.ground_new(rational(value))

    def atom(self, key: Hashable, label: str) -> Poly:
        if key not in self._atoms:
            if len(self.labels) == self.ring.ngens:
                raise Stuck("there are too many different powers")
            self._atoms[key] = self.ring.gens[len(self.labels)]
            self.labels.append(label)
        return self._atoms[key]

    def times(self, left: Poly, right: Poly) -> Poly:
        sizes = coefficient_bits(left), coefficient_bits(right)
        if (
            sum(sizes) > MAX_BITS
            or total_degree(left) + total_degree(right) > MAX_DEGREE
            or len(left) * len(right) > MAX_TERMS
        ):
            raise Stuck("a polynomial grew too large")
        each = 2 + self.ring.ngens // 8 + (sum(sizes) ** 2 >> 19)
        self.budget.spend(10 + len(left) * len(right) * each)
        return left * right

    def power(self, base: Poly, exponent: int) -> Poly:
        result = self.ring.one
        for digit in f"{exponent:b}":
            result = self.times(result, result)
            if digit == "1":
                result = self.times(result, base)
        return result

    def product(self, factors: Iterable[tuple[Poly, int]]) -> Poly:
        result = self.ring.one
        for factor, exponent in factors:
            result = self.times(result, self.power(factor, exponent))
        return result

    def quotient(self, poly: Poly, divisor: Poly) -> Poly | None:
        """The exact quotient, or None if there is a remainder."""
        result = self.ring.zero
        while poly:
            self.budget.spend(len(poly))
            powers = self.ring.monomial_div(poly.LM, divisor.LM)
            if powers is None:
                return None
            term = self.ring.term_new(powers, poly.LC / divisor.LC)
            result, poly = result + term, poly - self.times(term, divisor)
        return result

    def reduced(self, poly: Poly, zero: Poly, variable: int) -> Poly:
        """Lower the degree in a variable, given that `zero` is 0 and leads with a constant."""
        *lower, lead = coefficients(zero, variable)
        monic, unknown = scaled(zero, 1 / constant_term(lead)), self.ring.gens[variable]
        while (excess := degree(poly, variable) - len(lower)) >= 0:
            self.budget.spend(len(poly) + excess)
            poly = poly - self.times(coefficients(poly, variable)[-1] * unknown**excess, monic)
        return poly

    def factors(self, poly: Poly) -> Factors:
        """A constant and factors whose product is `poly`. A large part is left in one piece."""
        if poly.is_ground:
            return constant_term(poly), []
        if poly not in self._factors:
            common = tuple(map(min, zip(*poly, strict=True)))
            found = [(self.ring.gens[at], power) for at, power in enumerate(common) if power]
            rest = poly.quo_term((common, QQ.one))
            if not rest.is_ground:
                for factor, power in self._split(rest):
                    found.append(
                        (scaled(factor, (1 if factor.LC > 0 else -1) / content(factor)), power)
                    )
            whole = self.product(found)
            constant = exact(poly.LC / whole.LC)
            if scaled(whole, constant) != poly:
                raise Stuck("a factorisation did not multiply back")
            self._factors[poly] = constant, found
        return self._factors[poly]

    def _split(self, poly: Poly) -> list[tuple[Poly, int]]:
        used, size = variables(poly), total_degree(poly)
        dense = prod(degree(poly, at) + 1 for at in used)
        # Sympy's factoring cannot be interrupted, so it gets only what it does quickly.
        if not 1 < size <= 16 or dense > 1_000 or len(poly) > 80 or coefficient_bits(poly) > 128:
            return [(poly, 1)]
        self.budget.spend(1_000 + 20 * size * (dense + len(poly)))
        small = ring_of(len(used))
        packed = small.from_dict({tuple(p[at] for at in used): c for p, c in poly.items()})
        found = [(factor.to_dict(), power) for factor, power in packed.factor_list()[1]]

        def unpacked(powers: tuple[int, ...]) -> tuple[int, ...]:
            known = dict(zip(used, powers, strict=True))
            return tuple(known.get(at, 0) for at in range(self.ring.ngens))

        return [
            (self.ring.from_dict({unpacked(p): c for p, c in terms.items()}), int(power))
            for terms, power in found
        ]

    def text(self, poly: Poly, bracket: bool = False) -> str:
        """The polynomial for a reader; with `bracket`, fit to be a factor."""
        terms = sorted(poly.items(), key=lambda term: (sum(term[0]), term[0]), reverse=True)
        text = ""
        for powers, coefficient in terms[:20]:
            parts = [self.raised(self.labels[at], k) for at, k in enumerate(powers) if k]
            if abs(coefficient) != 1 or not parts:
                parts.insert(0, _number_text(abs(exact(coefficient))))
            text += (" - " if coefficient < 0 else " + ") + "*".join(parts)
        text = text[3:] if text.startswith(" + ") else "-" + text[3:] if text else "0"
        if len(terms) > 20 or len(text) > 200:
            text = f"{shortened(text)} [shortened: {len(terms)} terms]"
        return f"({text})" if bracket and (len(terms) > 1 or text[0] == "-") else text

    @staticmethod
    def raised(text: str, power: int) -> str:
        if power == 1:
            return text
        return f"{text}^{power}" if text.isalnum() else f"({text})^{power}"

    def product_text(self, factors: Iterable[tuple[Poly, int]]) -> str:
        return "*".join(self.raised(self.text(f, bracket=k == 1), k) for f, k in factors)
