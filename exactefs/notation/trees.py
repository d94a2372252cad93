"""Building and rewriting trees. On its way to the plain form, a tree may hold these kinds too.

| Kind | Operands | Stands for |
|---|---|---|
| `subscripted` | the indices | `a_{i,k}`, which may turn out to be a name or a sequence |
| `label` | | an index as it was written, such as `ik`, which may be two |
| `applied` | a `subscripted`, then the arguments | `U_i(a)` |
| `over` | term, domain, variable | a sum, a maximum or a `for all` whose range is not yet known |
| `member` | a number, and the name of a set | `k in S` |
| `root` | radicand, degree | an odd root, which negative numbers have too |
| `at` | term, variable, point | the term there, once its definitions are written out |
| `tends` | term | its limit, which an `as` must complete |
| `tending` | condition, variable, point | `... as n -> infinity` |
| `true`, `dots` | | a condition that says nothing; an ellipsis |
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import count
from operator import is_
from typing import Protocol

from proofs_check.algebra.syntax_tree import (
    Expression,
    ExpressionError,
    TooLarge,
    require_small,
    walk,
)

MAX_WRITTEN_OUT = 15_000  # for what is copied; the plain form could hardly hold more
FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
TRUE = Expression("true")


class Placed(Protocol):
    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


def fault(problem: str, place: Placed) -> ExpressionError:
    return ExpressionError(problem, place.start, place.end)


def two_readings(advice: str, place: Placed) -> ExpressionError:
    return fault(f"this has two readings. {advice}", place)


def make(kind: str, *operands: Expression, name: str = "", at: Placed | None = None) -> Expression:
    """A node whose place covers its operands, and `at`."""
    places = [place for place in (*operands, at) if place and place.end]
    start, end = min((p.start for p in places), default=0), max((p.end for p in places), default=0)
    depth = 1 + max((operand.depth for operand in operands), default=0)
    return require_small(Expression(kind, operands, name, start=start, end=end, depth=depth))


def call(name: str, *operands: Expression, at: Placed | None = None) -> Expression:
    return make("call", *operands, name=name, at=at)


def named(name: str, at: Placed | None = None) -> Expression:
    return make("name", name=name, at=at)


def whole(value: int) -> Expression:
    return make("neg", whole(-value)) if value < 0 else Expression("number", value=Fraction(value))


def rebuilt(node: Expression, operands: Iterable[Expression]) -> Expression:
    parts = tuple(operands)
    if len(parts) == len(node.operands) and all(map(is_, parts, node.operands)):
        return node
    depth = 1 + max((part.depth for part in parts), default=0)
    return require_small(replace(node, operands=parts, depth=depth))


def rewritten(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """With `change` applied to every part, from the leaves up."""
    if node.operands:
        node = rebuilt(node, [rewritten(operand, change) for operand in node.operands])
    return change(node)


def is_condition(node: Expression) -> bool:
    is_quantified = node.kind == "over" and node.name in ("forall", "exists")
    return node.is_condition or is_quantified or node.kind in ("member", "true", "tending")


def expect(node: Expression, *, condition: bool) -> Expression:
    if is_condition(node) != condition:
        wanted = "a comparison, such as x >= 0" if condition else "a number, not a comparison"
        raise fault(f"expected {wanted}.", node)
    return node


def conjunction(parts: Iterable[Expression]) -> Expression:
    said = [part for part in parts if part.kind != "true"]
    return reduce(lambda left, right: make("and", left, right), said) if said else TRUE


def conjuncts(node: Expression) -> list[Expression]:
    if node.kind == "and":
        return [part for operand in node.operands for part in conjuncts(operand)]
    return [] if node.kind == "true" else [node]


def implication(guard: Expression, body: Expression) -> Expression:
    return body if "true" in (guard.kind, body.kind) else make("implies", guard, body)


def negation(node: Expression) -> Expression:
    if node.kind in _NEGATED:
        return replace(node, kind=_NEGATED[node.kind])
    if node.kind == "or":
        return conjunction(map(negation, node.operands))
    return make("not", node)


def integer_value(node: Expression) -> int | None:
    if node.kind == "neg" and (inner := integer_value(node.operands[0])) is not None:
        return -inner
    return int(node.value) if node.kind == "number" and node.value.denominator == 1 else None


def split_offset(node: Expression) -> tuple[Expression | None, int]:
    """`n - 1` as n and -1, and `3` as None and 3."""
    if (value := integer_value(node)) is not None:
        return None, value
    if node.kind in ("+", "-") and (step := integer_value(node.operands[1])) is not None:
        base, offset = split_offset(node.operands[0])
        return base, offset + (step if node.kind == "+" else -step)
    return node, 0


def shifted(node: Expression, step: int) -> Expression:
    base, offset = split_offset(node)
    offset += step
    if base is None:
        return whole(offset)
    return make("+" if offset > 0 else "-", base, whole(abs(offset))) if offset else base


def bound_at(node: Expression) -> int:
    """Like `Expression.binds_at`, for the kinds above too."""
    return {"over": 2, "at": 1, "tending": 1}.get(node.kind, node.binds_at)


def scoped(
    node: Expression, binders: tuple[Expression, ...] = ()
) -> Iterator[tuple[Expression, tuple[Expression, ...]]]:
    """Each part, with the nodes around it that bind a variable there, the innermost last."""
    yield node, binders
    at = bound_at(node)
    for place, operand in enumerate(node.operands):
        if place != at or not at:
            yield from scoped(operand, (*binders, node) if place < at else binders)


def variable_of(binder: Expression) -> Expression:
    return binder.operands[bound_at(binder)]


def free(*nodes: Expression) -> list[str]:
    """The names that nothing binds. A label counts as each name that it may stand for."""
    found = []
    for node in nodes:
        for part, binders in scoped(node):
            names = {"name": [part.name], "label": [part.name, *part.name]}.get(part.kind, [])
            bound = {variable_of(binder).name for binder in binders} if names else set()
            found += [name for name in names if name not in bound and name[0].isalpha()]
    return list(dict.fromkeys(found))


def mentions(node: Expression, variable: Expression) -> bool:
    return variable.name in free(node) if variable.kind == "name" else variable in walk(node)


def fresh(wishes: str, *nodes: Expression) -> Expression:
    """A variable to bind, which no text can name. `readable` makes it one of the letters."""
    used = {part.name for node in nodes for part in walk(node)}
    return named(next(name for at in count(1) if (name := f"{wishes}#{at}") not in used))


def readable(node: Expression, others: Sequence[Expression]) -> Expression:
    if (at := bound_at(node)) and "#" in (name := node.operands[at].name):
        letter = unused(name.partition("#")[0], node, *others)
        inside = [substituted(part, {name: letter}) for part in node.operands[:at]]
        node = rebuilt(node, [*inside, letter, *node.operands[at + 1 :]])
    return (
        rebuilt(node, (readable(part, others) for part in node.operands)) if node.operands else node
    )


def unused(wishes: str, *nodes: Expression) -> Expression:
    """A variable that none of the nodes holds: one of the letters `wishes`, if that is possible."""
    used = {part.name for node in nodes for part in walk(node)} | set(free(*nodes))
    numbered = (f"{wishes[0]}{number}" for number in count(1))
    return named(next(name for names in (wishes, numbered) for name in names if name not in used))


def substituted(node: Expression, values: Mapping[str, Expression]) -> Expression:
    """With these values for free names. A bound variable that would capture one is renamed."""
    if node.kind in ("name", "label"):
        return values.get(node.name, node)
    if node.size > MAX_WRITTEN_OUT:
        problem = f"written out, this is past the limit of {MAX_WRITTEN_OUT:,} characters."
        raise TooLarge(problem, node.start, node.end)
    operands, at = list(node.operands), bound_at(node)
    if not at or operands[at].kind != "name":
        return rebuilt(node, [substituted(part, values) for part in operands])
    variable, needed = operands[at], free(*operands[:at])
    inner = {name: values[name] for name in needed if name in values and name != variable.name}
    if variable.name in free(*inner.values()):
        inner[variable.name] = operands[at] = fresh("kjlm", node, *inner.values())
    inside = [substituted(part, inner) for part in operands[:at]]
    outside = [substituted(part, values) for part in operands[at + 1 :]]
    return rebuilt(node, [*inside, operands[at], *outside])
