"""What limits, maxima, O and derivatives mean, in terms of `forall`, `exists` and arithmetic."""

from collections.abc import Mapping
from functools import cache

from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_tree import (
    COMPARISONS,
    EXTREMA,
    LIMITS,
    ORDERS,
    Expression,
    free_names,
    joined,
    walk,
)
from proofs_check.errors import require

# In these tables t and g are terms in x, and `integer(where)` stands for a condition on x.
# Each row says when the limit, maximum and so on equals v.
LIMIT = "forall(eps > 0 implies exists(d > 0 and forall({near} implies {close}, x), d), eps)"
NEAR = {
    ("limit", "a"): "x != a and a - d < x < a + d",
    ("limit_above", "a"): "a < x < a + d",
    ("limit_below", "a"): "a - d < x < a",
    ("limit", "infinity"): "x > d",
    ("limit", "-infinity"): "x < -d",
    ("limit_integer", "infinity"): "integer(x) and x > d",
}
CLOSE = {"v": "v - eps < t < v + eps", "infinity": "t > eps", "-infinity": "t < -eps"}
# The smallest is the largest of -t.
LARGEST = {
    ("maximum", "v"): (
        "exists(integer(where) and t == v, x) and forall(integer(where) implies t <= v, x)"
    ),
    ("supremum", "v"): (
        "forall(eps > 0 implies exists(integer(where) and t > v - eps, x), eps)"
        " and forall(integer(where) implies t <= v, x)"
    ),
    ("supremum", "infinity"): "forall(eps > 0 implies exists(integer(where) and t > eps, x), eps)",
    ("argmax", "v"): (
        "forall(x == v implies integer(where) and forall(top == t implies"
        " forall(integer(where) and x != v implies t < top, x), top), x)"
    ),
}
SMALLEST = {"minimum": "maximum", "infimum": "supremum", "argmin": "argmax"}
ORDER = {
    "big_o": "exists(exists(forall(x >= d implies abs(t) <= C*abs(g), x), d), C)",
    "big_o_integer": (
        "exists(exists(forall(integer(x) and x >= d implies abs(t) <= C*abs(g), x), d), C)"
    ),
}
# Of an operation on u and v, whose own derivatives are du and dv.
DERIVATIVES = {
    "+": "du + dv",
    "-": "du - dv",
    "neg": "-du",
    "*": "du*v + u*dv",
    "/": "(du*v - u*dv)/v^2",
    "fixed power": "v*u^(v - 1)*du",
    "count": "v*u^less*du",  # the number v - 1 is worked out, so that it is still a count
    "first power": "du",
    "^": "u^v*(dv*log(u) + v*du/u)",
    "sqrt": "du/(2*sqrt(u))",
    "exp": "exp(u)*du",
    "log": "du/u",
    "abs": "du*u/abs(u)",
}

_parsed = cache(parse)


def meaning(condition: Expression, level: int) -> Expression | None:
    """An O, or a comparison that holds a limit or an extremum, with that one spelt out.

    The new variables have `#` and the level in their names, so that they capture nothing.
    """
    if condition.calls(*ORDERS):
        term, bound, x = condition.operands
        return _filled(ORDER[condition.name], level, x, {"t": term, "g": bound}, {})
    if condition.kind not in COMPARISONS or not (found := _described(condition)):
        return None
    for side, other in (condition.operands, condition.operands[::-1]):
        if condition.kind == "==" and found == [side]:
            return (_limit if side.calls(*LIMITS) else _extremum)(side, other, level)
    value = Expression("name", name=f"value#{level}")
    both = _node("and", _node("==", found[0], value), _replaced(condition, found[0], value))
    return _node("call", both, value, name="exists")


def _described(node: Expression) -> list[Expression]:
    """The limits and extrema that lie within nothing that binds a variable."""
    if node.calls(*LIMITS, *EXTREMA):
        return [node]
    return [] if node.binds_at else [x for part in node.operands for x in _described(part)]


def _replaced(node: Expression, old: Expression, new: Expression) -> Expression:
    """`old` binds a variable, so it is one of the nodes at which this stops."""
    if node.binds_at or not node.operands:
        return new if node is old else node
    return _node(node.kind, *(_replaced(part, old, new) for part in node.operands), name=node.name)


def _limit(node: Expression, value: Expression, level: int) -> Expression:
    term, x, point = node.operands
    near = NEAR.get((node.name, _infinity(point) or "a"))
    require(near, "this kind of limit cannot be taken at that point")
    text = LIMIT.format(near=near, close=CLOSE[_infinity(value) or "v"])
    return _filled(text, level, x, {"t": term}, {"a": point, "v": value})


def _extremum(node: Expression, value: Expression, level: int) -> Expression:
    term, *where, x = node.operands
    if node.name in SMALLEST:
        term = _node("neg", term)
        if node.name != "argmin":
            value = value.operands[0] if value.kind == "neg" else _node("neg", value)
    text = LARGEST.get((SMALLEST.get(node.name, node.name), _infinity(value) or "v"), "")
    require(text, "this kind of extremum is never that infinity")
    inside = {"t": term, "where": where[0] if where else _parsed("0 == 0")}
    return _filled(text, level, x, inside, {"v": value})


def _infinity(node: Expression) -> str:
    if node.kind == "neg" and node.operands[0].kind == "infinity":
        return "-infinity"
    return "infinity" if node.kind == "infinity" else ""


def _filled(
    text: str,
    level: int,
    x: Expression,
    inside: Mapping[str, Expression],
    outside: Mapping[str, Expression],
) -> Expression:
    """A row of a table. The user's variable x is bound in the parts that are `inside`."""
    names = {name: f"{name}#{level}" for name in ("eps", "d", "C", "top")}
    names["x"] = f"{x.name}##{level}"
    values = {old: Expression("name", name=new) for old, new in names.items()}
    values |= {key: _renamed(part, x.name, values["x"]) for key, part in inside.items()}
    return _instance(_parsed(text), {**values, **outside})


def _instance(row: Expression, values: Mapping[str, Expression]) -> Expression:
    if row.calls("integer") and row.operands[0].name == "where":
        return values["where"]
    if not row.operands:
        return values[row.name] if row.name else row
    return _node(row.kind, *(_instance(part, values) for part in row.operands), name=row.name)


def _renamed(node: Expression, old: str, new: Expression) -> Expression:
    """An inner variable of the same name is renamed with it, and so still hides it."""
    if not node.operands:
        return new if node.name == old else node
    return _node(node.kind, *(_renamed(part, old, new) for part in node.operands), name=node.name)


def differentiated(term: Expression, x: str) -> Expression:
    """The derivative in x, wherever both it and the term have a value."""
    if _lacks(term, x):
        return _parsed("0")
    if term.kind == "name":
        return _parsed("1")
    u, v = term.operands[0], term.operands[-1]
    if term.calls("sum") and x not in free_names(*term.operands[2:]):
        return _node("call", differentiated(u, x), *term.operands[1:], name="sum")
    if term.calls("derivative") and (term.operands[1].name == x or _lacks(u, x)):
        first = differentiated(u, term.operands[1].name)
        second = _node("call", first, *term.operands[1:], name="derivative")
        return _node("*", second, differentiated(v, x))
    rule = term.name if term.kind == "call" and not term.is_unknown else term.kind
    if rule == "^" and _lacks(v, x):
        rule = "first power" if v.value == 1 else "count" if _is_count(v) else "fixed power"
    require(rule in DERIVATIVES, "the table of derivatives has no rule for a part of this term")
    slopes = [differentiated(part, x) for part in term.operands]
    values = {"u": u, "v": v, "du": slopes[0], "dv": slopes[-1]}
    values["less"] = Expression("number", value=v.value - 1)
    return _instance(_parsed(DERIVATIVES[rule]), values)


def has_corner(derivative: Expression) -> bool:
    """Whether it may exist where the table gives none, as that of x*abs(x) does at 0."""
    term, x, _ = derivative.operands
    return any(
        (part.calls("abs", "sqrt") or (part.kind == "^" and not _is_count(part.operands[1])))
        and not _lacks(part, x.name)
        for part in walk(term)
    )


def _is_count(node: Expression) -> bool:
    return node.value >= 1 and node.value.denominator == 1


def _lacks(node: Expression, x: str) -> bool:
    return x not in free_names(node)


def _node(kind: str, *operands: Expression, name: str = "") -> Expression:
    return joined(kind, list(operands), name, 0, 0)
