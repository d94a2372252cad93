"""What words say of a name: `n is a positive integer`, or `c is nondecreasing`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from exactefs.notation import trees
from exactefs.notation.trees import TRUE, call, conjunction, fault, make, whole
from exactefs.notation.usage import SHAPES
from proofs_check.algebra.syntax_tree import Expression

if TYPE_CHECKING:
    from exactefs.notation.grammar.conditions import Conditions

_SIGNS = {
    "positive": ">",
    "nonnegative": ">=",
    "negative": "<",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_KINDS = {"integer": "Z", "natural": "N", "real": "R"}
OPENINGS = ("is", "are", "integers", "reals", "even", "odd", *_SIGNS, *_KINDS)

Predicate = Callable[[Expression], Expression]


def in_numbers(subject: Expression, numbers: str) -> Expression:
    """`numbers` is N, Z or R, and then perhaps a sign. The natural numbers start at 0."""
    letter, sign = numbers[0], numbers[1:] or ("≥" if numbers == "N" else "")
    kind, low = {"": ("", 0), ">": (">", 0), "≥": (">=", 0), "≥1": (">=", 1)}[sign]
    is_integer = TRUE if letter == "R" else call("integer", subject)
    return conjunction([is_integer, make(kind, subject, whole(low)) if kind else TRUE])


def kind_of_number(parser: "Conditions") -> Predicate:
    """`positive integers`, `real` or `even`."""
    start = parser.next
    parser.accept_words("a", "an")
    sign, parity = parser.accept_words(*_SIGNS), parser.accept_words("even", "odd")
    kind = parser.accept_words(*_KINDS, "integers", "reals")
    parser.accept_words("number", "numbers")
    if not (sign or parity or kind):
        raise fault("these words are not known. Write a condition.", start)

    def said(subject: Expression) -> Expression:
        parts = [in_numbers(subject, _KINDS[kind.text.removesuffix("s")] if kind else "R")]
        parts += [make(_SIGNS[sign.text], subject, whole(0))] if sign else []
        if parity:
            half = make("/", trees.shifted(subject, -(parity.text == "odd")), whole(2))
            parts += [call("integer", subject), call("integer", half)]
        return conjunction(dict.fromkeys(parts))

    return said


def described(parser: "Conditions", subjects: list[Expression]) -> Expression:
    variable = None
    if parser.accept("mapsto"):
        variable, subjects = subjects[0], [parser.number()]
    parser.accept_words("is", "are")
    words = {symbol.text for symbol in parser.symbols[parser.at : parser.at + 2]}
    if not variable and not words & {*SHAPES, "monotone"}:
        return conjunction(map(kind_of_number(parser), subjects))
    degree = parser.accept_words("strictly", "weakly", "monotone", "monotonically")
    shapes = [parser.accept_words(*SHAPES)]
    while parser.next.kind in ("and", ",") and parser.symbols[parser.at + 1].text in SHAPES:
        parser.take()
        shapes.append(parser.take())
    if not shapes[0]:
        raise fault(f"expected one of the words {', '.join(SHAPES)}.", parser.next)
    if not variable and parser.accept("in"):
        variable = parser.variable()
    points = [trees.fresh(letters, *subjects) for letters in ("uxa", "vyb", "wzc")]
    on = parser.membership(points) if parser.accept_words("on", "over") else [TRUE] * 3
    found = []
    for subject in subjects:
        values = [_at(subject, variable, point) for point in points]
        for shape in filter(None, shapes):
            is_open = shape.text in ("increasing", "decreasing") and not parser.is_assumed
            is_strict = degree.text == "strictly" if degree else is_open
            found.append(_shaped(shape.text, is_strict, points, values, on))
    return conjunction(
        make(part.kind, *part.operands, name=part.name, at=parser.last) for part in found
    )


def _at(subject: Expression, variable: Expression | None, point: Expression) -> Expression:
    if variable is None and subject.kind == "applied" and len(subject.operands) == 2:
        variable = subject.operands[1]
    elif variable is None and subject.kind in ("name", "subscripted"):
        head = make("subscripted", *subject.operands, name=subject.name, at=subject)
        return make("applied", head, point, name=subject.name)
    if variable is None or variable.kind != "name":
        raise fault("name the variable, as in `x^3 is increasing in x`.", subject)
    return make("at", subject, variable, point)


def _shaped(
    shape: str,
    is_strict: bool,
    points: list[Expression],
    values: list[Expression],
    on: list[Expression],
) -> Expression:
    (u, v, w), order = points, "<" if is_strict else "<="
    is_turned = shape in ("decreasing", "nonincreasing", "concave")
    sign = trees.FLIPPED[order] if is_turned else order
    if shape in ("convex", "concave"):
        weights = [make("-", w, v), make("-", w, u), make("-", v, u)]
        first, middle, last = (make("*", *pair) for pair in zip(weights, values, strict=True))
        guards = [make(order, u, v), make(order, v, w), on[0], on[2]]
        claim = make(sign, middle, make("+", first, last))
    else:
        points, guards, claim = [u, v], [make(order, u, v), *on[:2]], make(sign, *values[:2])
    node = make("implies", conjunction(guards), claim)
    for point in reversed(points):
        node = call("forall", node, point)
    return node
