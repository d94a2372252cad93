"""Floating-point values of terms at random points. They only spare the search false goals."""

from collections.abc import Iterable
from functools import cache
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray

from exactefs.prover.core.effort import Workspace
from exactefs.prover.core.polynomials import constant_part, degree
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import RANGES, Term, is_unknown

SampleValues = NDArray[np.float64]  # one for each point; nan where it is not known
Points = NDArray[np.bool_]

COUNT, TOLERANCE, TABLE_SIZE = 1_500, 1e-8, 41
LONGEST_RANGE, SHORT_RANGE = 40, 8  # the second is for sums over an unknown sequence
_GATHER = {"sum": np.add, "product": np.multiply, "best": np.maximum}


class Samples:
    def __init__(self, algebra: Workspace, given: Iterable[Fact]) -> None:
        self.algebra, self.random = algebra, np.random.default_rng(0)
        self.integers: set[int] = set()
        self._ends: dict[tuple[int, bool], float] = {}  # (variable, from below) -> bound
        self._atoms: dict[int, SampleValues] = {}
        self._tables: dict[str, SampleValues] = {}
        self.terms: dict[Term, tuple[SampleValues, SampleValues]] = {}
        for term, relation in given:
            if len(term.atoms) == 1 == degree(term) == term.weight:
                (atom,) = term.atoms
                slope = term.coefficients[atom,] / term.denominator
                if relation == "integer":
                    self.integers.add(atom)
                elif ">" in relation and slope:
                    self._ends[atom, slope > 0] = -constant_part(term) / slope

    def meeting(self, fact: Fact) -> Points:
        """The points where the fact surely holds, or as nearly as floats can tell."""
        value, size = self.measured(fact.term)
        if np.isnan(value).all():  # as of a long sum, which then limits nothing
            return np.isnan(value)
        with np.errstate(all="ignore"):
            match fact.relation:
                case ">":
                    return value > TOLERANCE * size
                case ">=":
                    return (value >= 0) & ((value > TOLERANCE * size) | self._is_exact(fact.term))
                case "==":
                    return abs(value) <= 1e-14 * size
                case "!=":
                    return abs(value) > TOLERANCE * size
            whole: Points = abs(value - np.rint(value)) <= 1e-12 * size
            return whole if fact.relation == "integer" else abs(value - np.rint(value)) > 1e-6

    def refute(self, term: Term, strict: bool, points: Points) -> bool:
        """Whether the term is negative at one of these points, or 0 if that is not allowed."""
        value, size = self.measured(term)
        wrong = value < -TOLERANCE * size
        if strict and ((value == 0) & points).any():
            wrong |= (value == 0) & ((size == 0) | self._is_exact(term))
        return bool((wrong & points).any())

    def _is_exact(self, term: Term) -> Points:
        """Where sums and products are of small dyadic numbers, so that 0 means 0."""
        exact = np.full(COUNT, max(map(abs, term.coefficients.values()), default=0) < 2**20)
        for atom in term.atoms:
            values = self._atom(atom, self._atoms)
            exact &= (values * 16 == np.rint(values * 16)) & (abs(values) < 200)
        return exact

    def measured(self, term: Term) -> tuple[SampleValues, SampleValues]:
        """The values, and the sums of the monomials' sizes, by which rounding is judged."""
        if term not in self.terms:
            if len(self.terms) > 2_000:
                self.terms.clear()
            self.terms[term] = self._term(term, self._atoms)
        return self.terms[term]

    def _term(
        self, term: Term, known: dict[int, SampleValues]
    ) -> tuple[SampleValues, SampleValues]:
        value, size = np.zeros(COUNT), np.zeros(COUNT)
        self.algebra.spend(20 + sum(8 + 2 * len(monomial) for monomial in term.coefficients))
        with np.errstate(all="ignore"):
            for monomial, coefficient in term.coefficients.items():
                fits = abs(coefficient.bit_length() - term.denominator.bit_length()) < 500
                part = np.full(COUNT, coefficient / term.denominator if fits else np.nan)
                for atom in monomial:
                    part *= self._atom(atom, known)
                value += part
                size += abs(part)
            value[(size > 1e290) | ((size < 1e-250) & (size > 0))] = np.nan
        return value, size

    def _atom(self, atom: int, known: dict[int, SampleValues]) -> SampleValues:
        if atom not in known:
            function, arguments, _ = self.algebra.atoms[atom]
            if not function:
                known[atom] = self._drawn(atom)
                return known[atom]
            with np.errstate(all="ignore"):
                if function in RANGES:
                    values = self._range(function, arguments, known)
                elif is_unknown(function):
                    values = self._unknown(function, [self._settled(x, known) for x in arguments])
                else:
                    values = _applied(function, *(self._settled(x, known) for x in arguments))
                size = abs(values)
                known[atom] = np.where(
                    (size > 1e40) | ((size < 1e-40) & (size > 0)), np.nan, values
                )
        return known[atom]

    def _settled(self, term: Term, known: dict[int, SampleValues]) -> SampleValues:
        """The values, but none where cancellation has left too few digits."""
        value, size = self._term(term, known)
        return np.where((value != 0) & (abs(value) < 1e-6 * size), np.nan, value)

    def _range(
        self, function: str, arguments: tuple[Term, ...], known: dict[int, SampleValues]
    ) -> SampleValues:
        body, index, *ends = arguments
        low, high = (self._settled(end, known) for end in ends)
        bound = min(index.atoms)
        outer = {v: self._atom(v, known) for v in self.algebra.free(body) - {bound}}
        total = np.full(COUNT, {"sum": 0.0, "product": 1.0, "best": -np.inf}[function])
        best = low
        longest = SHORT_RANGE if _has_unknown(body) else LONGEST_RANGE
        for offset in range(longest):
            if not (inside := low + offset <= high).any():
                break
            value = self._settled(body, {**outer, bound: low + offset})
            best = np.where(inside & (value > total), low + offset, best)
            total = np.where(inside, _GATHER[function](total, value), total)
        if function == "best":
            total = np.where(np.isfinite(total), best, np.nan)
        return np.where(high - low < longest, total, np.nan)

    def _unknown(self, function: str, arguments: list[SampleValues]) -> SampleValues:
        """At each point a function of its own: the arguments' values pick from a random table."""
        if function not in self._tables:
            sizes = np.exp(self.random.normal(0, 1, (COUNT, TABLE_SIZE)))
            style = self.random.integers(6, size=(COUNT, 1))
            signed = sizes * self.random.choice([1, -1], sizes.shape)
            choices = [sizes / (1 + sizes), sizes / (1 + sizes), sizes, sizes, 1 + sizes, signed]
            self._tables[function] = np.choose(style, choices)
        key = np.zeros(COUNT)
        for argument in arguments:
            key = (key * 7 + np.floor(argument * 1_009 + 0.318)) % TABLE_SIZE
        found = self._tables[function][np.arange(COUNT), np.nan_to_num(key).astype(int)]
        return np.where(np.isnan(key), np.nan, found)

    def _drawn(self, atom: int) -> SampleValues:
        """Plain, middling and extreme values, most of them within the variable's given bounds."""
        random, name = self.random, self.algebra.atoms[atom].name
        # A bound variable, such as k#1, may be an index or a real number.
        whole = (atom in self.integers) | (("#" in str(name)) & (np.arange(COUNT) % 3 > 0))
        sizes = random.choice([0, 0.25, 0.5, 1, 1, 1, 2, 2, 3, 4], COUNT)
        spread = np.exp(random.normal(0, random.choice([0.3, 1, 1, 3], COUNT)))
        sizes = np.where(random.random(COUNT) < 0.25, sizes, spread * np.where(whole, 4, 1))
        low, high = self._ends.get((atom, True)), self._ends.get((atom, False))
        if low is not None and high is not None:
            values = np.where(sizes == 4, high, low + (high - low) * sizes / (1 + sizes))
        elif low is not None:
            values = low + sizes
        elif high is not None:
            values = high - sizes
        else:
            values = sizes * random.choice([1, 1, -1], COUNT)
        # A few stray, since a lemma or an induction may look beyond the bounds.
        values = np.where(random.random(COUNT) < 0.05, random.integers(-3, 6, COUNT), values)
        return np.where(whole, np.rint(values), values)


def _has_unknown(term: Term) -> bool:
    atoms = (term.algebra.atoms[atom] for atom in term.atoms)
    return any(is_unknown(x.function) or any(map(_has_unknown, x.arguments)) for x in atoms)


def _applied(function: str, x: SampleValues, y: SampleValues | None = None) -> SampleValues:
    if y is not None:
        if function == "power":
            return np.where((x != 0) & (x**y == 0), np.nan, x**y)
        return np.where((y < 0) | (y > x), 0 * x, _looked_up(_binomials(), x, y))
    match function:
        case "factorial":
            return _looked_up(np.array([float(factorial(n)) for n in range(40)]), x)
        case "floor":
            doubtful = (x != np.rint(x)) & (abs(x - np.rint(x)) < 1e-6) | (abs(x) > 1e9)
            return np.where(doubtful, np.nan, np.floor(x))
        case "exp":
            return np.where(x < -200, np.nan, np.exp(x))
        case "log":
            return np.where((x != 1) & (abs(x - 1) < 1e-5), np.nan, np.log(x))
    return abs(x) if function == "abs" else 1 / x


@cache
def _binomials() -> SampleValues:
    return np.array([[float(comb(n, k)) for k in range(60)] for n in range(60)])


def _looked_up(table: SampleValues, *indices: SampleValues) -> SampleValues:
    valid = np.all([(x >= 0) & (x < len(table)) & (x == np.rint(x)) for x in indices], axis=0)
    return np.where(valid, table[tuple(np.where(valid, x, 0).astype(int) for x in indices)], np.nan)
