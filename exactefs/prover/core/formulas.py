"""Terms and facts as formulas again, to be printed or evaluated."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import groupby

from exactefs.language.reals import approximate, value_of
from exactefs.notation.trees import whole
from exactefs.prover.core.errors import Inapplicable
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.syntax import Expression, ExpressionError, walk
from proofs_check.algebra.terms import Algebra, Monomial, Term, is_unknown

Summand = tuple[Fraction, list[Expression], list[Expression]]  # a number, factors, divisors


def approximation(term: Term, digits: int) -> Fraction:
    """The value of a term without variables or ranges, to at least this many digits."""
    node = expression(term)
    if not any(part.is_ranged or part.is_unknown or part.kind == "name" for part in walk(node)):
        with suppress(ExpressionError):
            return approximate(value_of(node, lambda *_: Fraction(0)), 4 * digits + 300)
    raise Inapplicable


def condition(fact: Fact) -> Expression:
    """An equation or a bound has its negative terms on the right."""
    term, relation = cancelled(fact.term), fact.relation
    if relation in ("integer", "fractional"):
        floor = Expression("call", (expression(term),), "floor")
        return Expression("==" if relation == "integer" else "!=", (floor, expression(term)))
    varying = [c for monomial, c in term.coefficients.items() if monomial]
    if relation != "==" and (len(varying) > 1 or min(term.coefficients.values(), default=0) > 0):
        return Expression(relation, (expression(term), whole(0)))
    if len(varying) == 1:
        ((monomial, slope),) = ((m, c) for m, c in term.coefficients.items() if m)
        left = expression(Term(term.algebra, {monomial: 1}))
        right = term.algebra.term(Fraction(-term.coefficients.get((), 0), slope))
        return Expression(
            relation.replace(">", "<" if slope < 0 else ">"), (left, expression(right))
        )
    plus = {monomial: c for monomial, c in term.coefficients.items() if c > 0}
    positive = Term(term.algebra, plus, term.denominator)
    return Expression(relation, (expression(positive), expression(positive - term)))


def expression(term: Term) -> Expression:
    term = cancelled(term)

    def order(monomial: Monomial) -> tuple[bool, int, Monomial]:
        return monomial != first, -len(monomial), monomial

    first = min(
        (m for m, c in term.coefficients.items() if c > 0), key=lambda m: (-len(m), m), default=()
    )
    parts = []
    for monomial in sorted(term.coefficients, key=order):
        above, below = list[Expression](), list[Expression]()
        for atom, copies in groupby(monomial):
            function, arguments, _ = term.algebra.atoms[atom]
            inverse = function == "inverse"
            base = expression(arguments[0]) if inverse else _atom(term.algebra, atom)
            (below if inverse else above).append(raised(base, len(list(copies))))
        parts.append((Fraction(term.coefficients[monomial], term.denominator), above, below))
    return summed(parts)


def cancelled(term: Term) -> Term:
    """Without x/x, which is 1 wherever a step uses it."""
    algebra, parts = term.algebra, []
    for monomial, coefficient in term.coefficients.items():
        left, scale = Counter(monomial), Fraction(coefficient, term.denominator)
        for atom in monomial:
            function, arguments, _ = algebra.atoms[atom]
            if function == "inverse" and len(arguments[0].coefficients) == 1:
                ((below, number),) = arguments[0].coefficients.items()
                if Counter((atom, *below)) <= left:
                    left -= Counter((atom, *below))
                    scale *= Fraction(arguments[0].denominator, number)
        parts.append(Term(algebra, {tuple(sorted(left.elements())): 1}) * scale)
    return algebra.total(parts)


def _atom(algebra: Algebra, atom: int) -> Expression:
    function, arguments, name = algebra.atoms[atom]
    if not function:
        return Expression("name", name=_name(algebra, name))
    if function == "exp" and len(arguments[0].coefficients) == 1:
        ((monomial, count),) = arguments[0].coefficients.items()
        logs = [x for x in monomial if algebra.atoms[x].function == "log"]
        if len(logs) == 1 < len(monomial):
            rest = {tuple(x for x in monomial if x != logs[0]): count}
            exponent = Term(algebra, rest, arguments[0].denominator)
            function, arguments = "power", (algebra.atoms[logs[0]].arguments[0], exponent)
    operands = tuple(map(expression, arguments))
    if is_unknown(function):
        kind = "indexed" if function.endswith("[]") else "call"
        return Expression(kind, operands, function[:-2].partition("#")[0])
    if function != "power":
        return Expression("call", operands, "best_index" if function == "best" else function)
    if arguments[1].constant == Fraction(1, 2):
        return Expression("call", operands[:1], "sqrt")
    return Expression("^", operands)


def _name(algebra: Algebra, name: str | int) -> str:
    """A variable that the statement does not name gets a letter that the statement lacks."""
    if isinstance(name, str) and "#" not in name:
        return name
    names = [atom.name for atom in algebra.atoms if not atom.function]
    if isinstance(name, int):
        letter, rank = "k", sorted(x for x in names if isinstance(x, int) and x < 0).index(name)
    else:
        letter, rank = name.partition("#")[0] or "m", 0
    while (found := letter + "_" * bool(rank) + str(rank or "")) in names:
        rank += 10
    return found


def raised(base: Expression, count: int) -> Expression:
    return base if count == 1 else Expression("^", (base, whole(count)))


def multiplied(factors: Sequence[Expression]) -> Expression:
    return reduce(lambda x, y: Expression("*", (x, y)), factors) if factors else whole(1)


def summed(parts: Sequence[Summand]) -> Expression:
    total = None
    for number, above, below in parts:
        top, bottom = abs(number.numerator), number.denominator
        above = [whole(top)] * (top != 1 or not above) + above
        below = [whole(bottom)] * (bottom != 1) + below
        if total is None and number < 0:
            above[0] = Expression("neg", (above[0],))
        part = multiplied(above)
        part = Expression("/", (part, multiplied(below))) if below else part
        total = part if total is None else Expression("-" if number < 0 else "+", (total, part))
    return total or whole(0)
