"""A point: exact values for the variables, and for the unknown sequences and functions.

An unknown is a table, under keys such as `a[2]` and `c(1/2)`. Where all of its values matter, as in
"c is increasing", it is one of the `SHAPES` instead, with its own numbers a and b.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial, reduce

from exactefs.language.reals import Real, Undecided, is_true, value_of
from exactefs.notation.trees import make, rewritten, substituted
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_tree import Expression, free_names
from proofs_check.digits import write_fraction

Point = Mapping[str, Real]

# In u, the sum of the arguments. b comes first, so that a is drawn last and can fit an equation.
SHAPES = [
    parse(f"b*{shape} + a")
    for shape in (
        "u",
        "u^2",
        "max(u - 1, 0)",
        "min(u, 1)",
        "(1/(1 + u^2))",
        "2^u",
        "(1/2)^u",
        "u^3",
    )
]


class Missing(Exception):
    """The point has no value under this key yet."""

    def __init__(self, key: str) -> None:
        self.key = key


def truth_at(node: Expression, point: Point) -> bool:
    return is_true(node, partial(_looked_up, point))


def value_at(node: Expression, point: Point) -> Real:
    return value_of(node, partial(_looked_up, point))


def _looked_up(point: Point, node: Expression, arguments: tuple[Fraction, ...]) -> Real:
    if not arguments:
        return point[node.name]
    if (shape := point.get(key_of(node, "shape"))) is None:
        inside = ", ".join(map(write_fraction, arguments))
        return _entry(
            point, node.name + ("[{}]" if node.kind == "indexed" else "({})").format(inside)
        )
    numbers = {letter: _entry(point, key_of(node, letter)) for letter in "ba"}
    return value_at(_shape(shape), {**numbers, "u": sum(arguments, Fraction(0))})


def _entry(point: Point, key: str) -> Real:
    if key not in point:
        raise Missing(key)
    return point[key]


def _shape(number: Real) -> Expression:
    return next(shape for at, shape in enumerate(SHAPES) if at == number)


def key_of(unknown: Expression, part: str) -> str:
    """Of its `shape`, `a` or `b`. The sign # keeps these out of the values that people see."""
    return f"{unknown.name}#{unknown.kind}#{len(unknown.operands)}#{part}"


def closed(node: Expression, point: Point) -> Expression:
    """With the point's numbers and shapes put in. Raises `Undecided` if it lacks some of them."""
    node = substituted(node, {name: _number(point, name) for name in free_names(node)})
    return rewritten(node, lambda part: formula_of(part, point) if part.is_unknown else part)


def formula_of(unknown: Expression, point: Point) -> Expression:
    """The application, written out by the unknown's shape."""
    values = {letter: _number(point, key_of(unknown, letter)) for letter in "ab"}
    values["u"] = reduce(partial(make, "+"), unknown.operands)
    return substituted(_shape(point[key_of(unknown, "shape")]), values)


def _number(point: Point, key: str) -> Expression:
    if not isinstance(value := point.get(key), Fraction):
        raise Undecided("only a fraction can be put into a formula.")
    return parse(write_fraction(value))
