"""What a statement claims: clauses of facts about terms, its having a value among them."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from proofs_check.algebra.syntax import FUNCTIONS, Expression, free_names
from proofs_check.algebra.terms import ARITY, Algebra, Term
from proofs_check.errors import Rejected, require

# The signs that each relation allows its term. `integer` and `fractional` say nothing of the sign.
SIGNS = {">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}
SIGNS |= {"integer": {-1, 0, 1}, "fractional": {-1, 0, 1}}
_OPPOSITE = {">": ">=", "==": "!=", "integer": "fractional"}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}


class Fact(NamedTuple):
    """A term is `>`, `>=`, `==` or `!=` 0, or is an `integer`, or is not one: `fractional`."""

    term: Term
    relation: str

    def negated(self) -> "Fact":
        return Fact(-self.term if ">" in self.relation else self.term, _OPPOSITE[self.relation])

    @property
    def is_absurd(self) -> bool:
        """Whether it is about a number, and false."""
        if (value := self.term.constant) is None:
            return False
        if self.relation in ("integer", "fractional"):
            return (value.denominator == 1) != (self.relation == "integer")
        return sign(value) not in SIGNS[self.relation]


Clause = tuple[Fact, ...]  # at least one of these holds
Bindings = Mapping[str, Term]  # what each name stands for


class Obligation(NamedTuple):
    """Wherever all of `given` hold, all of `goals` do."""

    given: list[Clause]
    goals: list[Clause]


def sign(value: Fraction) -> int:
    return (value > 0) - (value < 0)


def claim(
    algebra: Algebra, statement: Expression, assume: Sequence[Expression], integer: Sequence[str]
) -> Obligation:
    """Where the assumptions have a value and are true, the statement has one and is true."""
    names = [*free_names(statement, *assume), *integer]
    require(not any("#" in name for name in names), "a name holds the sign #")
    scope = {name: algebra.variable(name) for name in names}

    def holds(node: Expression) -> list[Clause]:
        return [*_has_value(algebra, node, scope), *clauses(algebra, node, scope)]

    given: list[Clause] = [(Fact(scope[name], "integer"),) for name in integer]
    given += [clause for node in assume for clause in holds(node)]
    return Obligation(_tidied(given), _tidied(holds(statement)))


def term_of(algebra: Algebra, node: Expression, scope: Bindings) -> Term:
    """The term that equals the expression wherever that has a value."""
    if node.kind in ("number", "name"):
        return scope[node.name] if node.name else algebra.term(node.value)
    if node.is_ranged:
        body, index, low, high = node.operands
        fresh = algebra.fresh()
        parts = [term_of(algebra, body, {**scope, index.name: fresh}), fresh]
        parts += [term_of(algebra, end, scope) for end in (low, high)]
    else:
        parts = [term_of(algebra, operand, scope) for operand in node.operands]
    x, y = parts[0], parts[-1]
    if node.name == "f" and "f()" in scope:  # only a law has a function for a variable
        return algebra.substitute(scope["f()"], {scope["f(_)"]: x})
    match node.name if node.name in FUNCTIONS else node.kind:
        case "+" | "-" | "neg":
            return x + y if node.kind == "+" else x - y if node.kind == "-" else -x
        case "*" | "/":
            return x * (y if node.kind == "*" else algebra.apply("inverse", y))
        case "^" | "sqrt":
            return algebra.apply("power", x, algebra.term(Fraction(1, 2)) if node.name else y)
        case "ceil":
            return -algebra.apply("floor", -x)
        case "min" | "max":
            for y in parts[1:]:
                gap = algebra.apply("abs", x - y)
                x = (x + y + (gap if node.name == "max" else -gap)) * Fraction(1, 2)
            return x
        case function if function in ARITY:
            return algebra.apply(function, *parts)
    raise Rejected(f"the function {node.name[:40]!r} is unknown")


def clauses(
    algebra: Algebra, node: Expression, scope: Bindings, truth: bool = True
) -> list[Clause]:
    """Clauses that all hold exactly when the condition has this truth value."""
    if node.kind == "not":
        return clauses(algebra, node.operands[0], scope, not truth)
    left, right = node.operands
    if node.kind in ("and", "or", "implies"):
        first = clauses(algebra, left, scope, truth != (node.kind == "implies"))
        second = clauses(algebra, right, scope, truth)
        return first + second if (node.kind == "and") == truth else _either(algebra, first, second)
    gap = term_of(algebra, left, scope) - term_of(algebra, right, scope)
    fact = Fact(-gap if "<" in node.kind else gap, node.kind.replace("<", ">"))
    return [(fact if truth else fact.negated(),)]


def _either(algebra: Algebra, first: list[Clause], second: list[Clause]) -> list[Clause]:
    algebra.spend(10 * (len(first) * sum(map(len, second)) + len(second) * sum(map(len, first))))
    return [left + right for left in first for right in second]


def _has_value(
    algebra: Algebra, node: Expression, scope: Bindings, level: int = 1
) -> Iterator[Clause]:
    """Clauses that hold exactly where the node has a value. `level` tells indices apart."""
    if node.kind in ("and", "or", "implies"):
        left, right = node.operands
        yield from _has_value(algebra, left, scope)
        if needed := list(_has_value(algebra, right, scope)):
            settled = clauses(algebra, left, scope, node.kind == "or")
            yield from _either(algebra, settled, needed)
        return
    operands = node.operands[2:] if node.is_ranged else node.operands
    for operand in operands:
        yield from _has_value(algebra, operand, scope, level)
    kind = node.name if node.kind == "call" else node.kind
    if kind not in ("/", "^", "sqrt", "log", "factorial", "binomial", "sum", "product"):
        return
    parts = [term_of(algebra, operand, scope) for operand in operands]
    x, y = parts[0], parts[-1]
    if kind in ("factorial", "binomial", "sum", "product"):
        yield from ((Fact(part, "integer"),) for part in parts)
    if kind == "^":
        yield Fact(y, "integer"), Fact(x, ">=")
        yield Fact(y, ">"), Fact(x, "!=")
    elif node.is_ranged:
        body, index = node.operands[:2]
        k = algebra.variable(f"{index.name}#{level}")
        outside = (Fact(k, "fractional"), Fact(x - k, ">"), Fact(k - y, ">"))
        inner = _has_value(algebra, body, {**scope, index.name: k}, level + 1)
        yield from (outside + clause for clause in inner)
    else:
        yield (Fact(y, "!=") if kind == "/" else Fact(x, ">" if kind == "log" else ">="),)


def _tidied(found: list[Clause]) -> list[Clause]:
    """Without repeats, and without what facts about numbers settle."""
    unsettled = (clause for clause in found if not any(f.negated().is_absurd for f in clause))
    kept = (dict.fromkeys(fact for fact in clause if not fact.is_absurd) for clause in unsettled)
    return list(dict.fromkeys(map(tuple, kept)))
