"""Limits and roots, as sympy suggests them. Nothing rests on their being right."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from inspect import CO_GENERATOR
from itertools import count
from types import FrameType
from typing import Any

from exactefs.prover.core.effort import Workspace
from exactefs.prover.core.errors import OutOfTime, needs
from exactefs.prover.core.polynomials import atom_term, monomials
from proofs_check.algebra.terms import Term

SECONDS_A_QUESTION = 1.5
# sympy knows a variable's sign but no other bound, so one in a range is written by a positive s.
RANGES: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "between 0 and 1": (lambda s: 1 / (1 + s), lambda x: 1 / x - 1),
    "above 1": (lambda s: 1 + s, lambda x: x - 1),
    "positive": (lambda s: s, lambda x: x),
    "negative": (lambda s: -s, lambda x: -x),
}
_FUNCTIONS = {"abs": "Abs", "power": "Pow"}
_FUNCTIONS |= {name: name for name in ("exp", "log", "floor", "factorial", "binomial")}


class _Interrupted(BaseException):
    """No `except Exception` in sympy stops this."""


class Suggestions:
    """`ranges` names the range of each variable that is known to have one of the `RANGES`."""

    def __init__(self, algebra: Workspace, ranges: Mapping[int, str]) -> None:
        self.algebra, self.ranges = algebra, ranges
        self._answers: dict[object, list[Term]] = {}

    def limit(self, term: Term, x: Term) -> Term | None:
        """As x grows, unless it is infinite or is not found."""
        found = self._asked("limit", term, x, lambda sympy, f, x: [sympy.limit(f, x, sympy.oo)])
        return found[0] if found else None

    def roots(self, term: Term, x: Term) -> list[Term]:
        return self._asked("roots", term, x, lambda sympy, f, x: sympy.solve(f, x, check=False))

    def stationary(self, term: Term, x: Term) -> list[Term]:
        """Where the slope is 0, factor by factor, and where an absolute value has its corner."""

        def places(sympy: Any, f: Any, x: Any) -> list[Any]:
            corners = sorted(f.atoms(sympy.Abs), key=str)
            sides = (
                [f]
                if not corners
                else [f.replace(sympy.Abs, lambda y, s=s: s * y) for s in (1, -1)]
            )
            slopes = [sympy.numer(sympy.factor(sympy.simplify(x * g.diff(x)))) for g in sides]
            parts = [y for slope in slopes for y in sympy.Mul.make_args(slope)]
            parts += [corner.args[0] for corner in corners]
            return [root for y in parts if y.has(x) for root in sympy.solve(y, x, check=False)]

        return self._asked("stationary", term, x, places)

    def _asked(self, kind: str, term: Term, x: Term, ask: Callable[..., list[Any]]) -> list[Term]:
        import sympy

        if (key := (kind, term, x)) not in self._answers:
            answers = []
            with self._watched():
                plain = {
                    symbol: RANGES[self.ranges[atom]][1](sympy.Symbol(symbol.name))
                    for atom in self.algebra.free(term) & self.ranges.keys()
                    for symbol in self._symbol(atom).free_symbols
                }
                for answer in ask(sympy, self._written(term).doit(), self._written(x)):
                    answer = answer.xreplace(plain)
                    answers.append(sympy.simplify(answer) if answer.free_symbols else answer)
            self._answers[key] = list(filter(None, map(self._read, answers)))
        return self._answers[key]

    @contextmanager
    def _watched(self) -> Iterator[None]:
        """sympy has no time limit of its own, and many ways to say that it cannot answer."""
        end = min(time.thread_time() + SECONDS_A_QUESTION, self.algebra.deadline)
        calls, before = count(), sys.gettrace()

        def look(frame: FrameType, *_: object) -> None:
            # A generator may be closing, and then Python would print the exception and drop it.
            late = next(calls) % 500 == 0 and time.thread_time() > end
            if late and not frame.f_code.co_flags & CO_GENERATOR:
                raise _Interrupted

        sys.settrace(look)
        try:
            yield
        except (_Interrupted, Exception):
            if time.thread_time() > self.algebra.deadline:
                raise OutOfTime from None
        finally:
            sys.settrace(before)

    def _symbol(self, atom: int) -> Any:
        import sympy

        if atom not in self.ranges:
            return sympy.Symbol(f"x{atom}", real=True)
        return RANGES[self.ranges[atom]][0](sympy.Symbol(f"x{atom}", positive=True))

    def _written(self, term: Term) -> Any:
        import sympy

        def written(atom: int) -> Any:
            function, arguments, _ = self.algebra.atoms[atom]
            parts = [self._written(argument) for argument in arguments]
            if function in ("sum", "product"):
                return getattr(sympy, function.title())(parts[0], tuple(parts[1:]))
            needs(function in ("", "inverse", *_FUNCTIONS), "a formula")
            if function in _FUNCTIONS:
                return getattr(sympy, _FUNCTIONS[function])(*parts)
            return 1 / parts[0] if function == "inverse" else self._symbol(atom)

        return sympy.Add(
            *(
                sympy.Mul(sympy.Rational(c.numerator, c.denominator), *map(written, monomial))
                for monomial, c in monomials(term)
            )
        )

    def _read(self, value: Any) -> Term | None:
        """None for what no term says, such as infinity or a complex number."""
        algebra, name = self.algebra, type(value).__name__
        if value.is_Rational:
            return algebra.term(Fraction(value.p, value.q))
        if value.is_Symbol:
            return atom_term(algebra, int(value.name[1:])) if name == "Symbol" else None
        parts = [part for argument in value.args if (part := self._read(argument))]
        if len(parts) < len(value.args):
            return None
        if name in ("Add", "Mul"):
            return algebra.total(parts) if name == "Add" else algebra.product(parts)
        if name == "Exp1":
            return algebra.apply("exp", algebra.term(1))
        function = next((mine for mine, theirs in _FUNCTIONS.items() if theirs == name), None)
        return algebra.apply(function, *parts) if function else None
