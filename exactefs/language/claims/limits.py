"""Limits, orders of growth, maxima and derivatives: what moves, and what stays fixed meanwhile."""

from collections.abc import Sequence

from exactefs.language.claims.drafts import Draft
from exactefs.notation import trees
from exactefs.notation.trees import call, conjunction, fault, make, two_readings, whole
from proofs_check.algebra.syntax_tree import (
    COMPARISONS,
    EXTREMA,
    LIMITS,
    ORDERS,
    QUANTIFIERS,
    Expression,
    walk,
)

_ORDERS = ("O", "Omega", "Theta", "o")
_SMALL = ("epsilon", "varepsilon", "eps", "delta", "h", "eta")
_INFINITY = Expression("infinity")


def read_orders(draft: Draft, defined: Sequence[str]) -> None:
    """`f = O(g)` and its kin, as `big_o` or a limit."""

    def is_order(node: Expression) -> bool:
        is_plain = node.kind == "applied" and len(node.operands) == 2 and node.name not in defined
        return is_plain and node.name in _ORDERS and not node.operands[0].operands

    def read(node: Expression, way: Expression | None) -> Expression:
        if node.kind == "tending":
            found = read(node.operands[0], node)
            return node if found == node.operands[0] else found
        if node.kind not in COMPARISONS:
            return trees.rebuilt(node, [read(operand, way) for operand in node.operands])
        left, right = node.operands
        if right.kind in ("+", "-") and is_order(right.operands[1]) and node.kind == "==":
            left, right = make("-", left, right.operands[0]), right.operands[1]
        if not is_order(right):
            return node
        if is_order(left) and (left.name, node.kind) == (right.name, "=="):
            left = left.operands[1]
        if node.kind != "==" and (right.name, node.kind) not in (("O", "<="), ("Omega", ">=")):
            raise two_readings(f"Write = before {right.name}(...).", node)
        term = left if node.kind == "==" else call("max", left, whole(0))
        bound = right.operands[1]
        if way is None:
            way = make("tending", node, _growing(draft, left, bound), _INFINITY, name="limit")
        variable, point = way.operands[1:]
        if right.name == "o":
            return make("==", call(way.name, make("/", term, bound), variable, point), whole(0))
        pairs = {"O": [(term, bound)], "Omega": [(bound, term)]}
        pairs["Theta"] = pairs["O"] + pairs["Omega"]
        return conjunction(
            call("big_o", *(_far_out(part, variable, far) for part in pair), variable, at=node)
            for pair in pairs[right.name]
            for far in _far_points(way)
        )

    draft.replace([read(node, None) for node in draft.trees])


def _growing(draft: Draft, term: Expression, bound: Expression) -> Expression:
    names = trees.free(bound) or trees.free(term)
    if not trees.free(bound) and "n" in trees.free(*draft.trees):
        names = ["n"]
    if len(names) != 1 or names[0] in _SMALL:
        raise two_readings(r"Say what moves, as in: as n \to \infty.", bound)
    others = " and the other names stay fixed" if set(trees.free(term)) - set(names) else ""
    draft.notes.append(f"The order is that as {names[0]} grows{others}.")
    return trees.named(names[0])


def _far_points(way: Expression) -> list[Expression]:
    """Terms that approach the point as the variable grows."""
    variable, point = way.operands[1:]
    if any(part.kind == "infinity" for part in walk(point)):
        return [variable if point == _INFINITY else make("neg", variable)]
    signs = {"limit_above": "+", "limit_below": "-"}.get(way.name, "+-")
    return [make(sign, point, make("/", whole(1), variable)) for sign in signs]


def _far_out(term: Expression, variable: Expression, far: Expression) -> Expression:
    return term if far == variable else make("at", term, variable, far)


def settle_variables(draft: Draft) -> None:
    """Makes a bound variable run over integers where it is one, and refuses what may move too."""
    facts = draft.facts()

    def settled(node: Expression) -> Expression:
        is_open = node.calls(*EXTREMA) or (node.calls(*QUANTIFIERS) and len(node.operands) == 2)
        if is_open and trees.variable_of(node).name in draft.integers:
            node = _over_integers(node)
        if not node.calls(*LIMITS, *ORDERS, *EXTREMA, "derivative"):
            return node
        terms, variable = node.operands[: node.binds_at], trees.variable_of(node)
        _require_fixed(node, terms, variable.name, facts)
        is_discrete = variable.name in draft.integers or any(
            variable.name in trees.free(*_counts(part)) for term in terms for part in walk(term)
        )
        if is_discrete and (node.name == "big_o" or node.operands[-1] == _INFINITY):
            return call(node.name.removesuffix("_integer") + "_integer", *node.operands, at=node)
        if node.calls(*LIMITS[:3]) and variable.name in draft.integers:
            raise fault(f"{variable.name} is an integer, so it can only tend to infinity.", node)
        if node.name == "limit" and (sided := _side_of(variable, node.operands[2], facts)):
            draft.notes.append(f"The limit is from the side on which {variable.name} is assumed.")
            return call(sided, *node.operands, at=node)
        return node

    draft.rewrite(settled)


def _side_of(variable: Expression, point: Expression, facts: Sequence[Expression]) -> str | None:
    """The one-sided limit that is meant where `x > 0` is assumed and x tends to 0."""
    for fact in facts:
        if fact.kind in ("<", "<=", ">", ">=") and set(fact.operands) == {variable, point}:
            is_above = (">" in fact.kind) == (fact.operands[0] == variable)
            return "limit_above" if is_above else "limit_below"
    return None


def _over_integers(node: Expression) -> Expression:
    body, *where, variable = node.operands
    guard = call("integer", variable)
    if node.calls(*EXTREMA):
        parts = [guard, *(part for each in where for part in trees.conjuncts(each))]
        return trees.rebuilt(node, [body, conjunction(dict.fromkeys(parts)), variable])
    kind = "implies" if node.name == "forall" else "and"
    if body.kind == kind and guard in trees.conjuncts(body.operands[0]):
        return node
    return trees.rebuilt(node, [make(kind, guard, body), variable])


def _counts(node: Expression) -> Sequence[Expression]:
    """The operands that must be integers."""
    if node.is_ranged:
        return node.operands[2:]
    if node.kind == "^" and node.operands[0].kind == "neg":
        return node.operands[1:]
    return node.operands if node.kind == "indexed" or node.calls("factorial", "binomial") else ()


def _require_fixed(
    node: Expression, terms: Sequence[Expression], name: str, facts: Sequence[Expression]
) -> None:
    names = set(trees.free(*terms)) - {name}
    if node.name == "derivative" and names and name not in trees.free(*terms):
        advice = f"Give {min(names)} as a formula in it, with --define."
        raise fault(f"this does not depend on the variable as it stands. {advice}", node)
    functions = {part.name for term in terms for part in walk(term) if part.is_unknown}
    for fact in facts:
        if name not in (held := trees.free(fact)):
            continue
        if any(p.is_unknown and p.name in functions and name in trees.free(p) for p in walk(fact)):
            raise two_readings(f"If this holds for all {name}, say so.", fact)
        if (tied := names & set(held)) and (fact.kind == "==" or node.calls(*LIMITS, *ORDERS)):
            advice = f"If {min(tied)} moves with {name}, give it an index or a definition."
            raise two_readings(advice, fact)
