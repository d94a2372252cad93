"""Euler's number, odd roots, and functions that have a meaning which the language lacks."""

from exactefs.language.claims.drafts import Draft
from exactefs.notation import trees, vocabulary
from exactefs.notation.formulas import as_power
from exactefs.notation.scanner import unknown
from exactefs.notation.trees import call, integer_value, make, whole
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_tree import COMPARISONS, Expression

_E = trees.named("e")


def read_e(draft: Draft) -> None:
    """In LaTeX, an `e` that no index or assumption is about. One on e^x or 1/e is not about e."""
    if not draft.is_tex or "e" in draft.integers or "e" not in trees.free(*draft.trees):
        return
    for part in draft.parts():
        is_index = part.kind in ("subscripted", "indexed") and "e" in trees.free(part)
        if is_index or (trees.bound_at(part) and trees.variable_of(part) == _E):
            return
    if any(_mentions_e(fact) for fact in draft.assumptions):
        if not any(part.kind in COMPARISONS and _E in part.operands for part in draft.parts()):
            draft.doubts.append((parse("2.718281 < e < 2.718282"), "e is Euler's number"))
        return
    euler = call("exp", whole(1))

    def written(node: Expression) -> Expression:
        if node.kind == "^" and node.operands[0] == euler:
            return call("exp", node.operands[1], at=node)
        return call("exp", whole(1), at=node) if node == _E else node

    draft.rewrite(written)
    draft.notes.append("e is Euler's number here, since no assumption or index is about it.")


def _mentions_e(node: Expression) -> bool:
    is_raised = node.kind == "^" and node.operands[0] == _E
    if is_raised and (integer_value(node.operands[1]) or 0) < 1:
        return _mentions_e(node.operands[1])
    is_reciprocal = node.kind == "/" and node.operands == (whole(1), _E)
    return node == _E or (not is_reciprocal and any(map(_mentions_e, node.operands)))


def read_roots(draft: Draft) -> None:
    """The cube root of -8 is -2, though (-8)^(1/3) has no value."""
    facts = [fact for fact in draft.facts() if fact.kind in ("<", "<=", ">", ">=")]
    pairs = [fact.operands if ">" in fact.kind else fact.operands[::-1] for fact in facts]
    known = [large for large, small in pairs if small.kind == "number"]

    def is_unsigned(node: Expression) -> bool:
        if node.kind == "^" and integer_value(node.operands[1]) in range(0, 100, 2):
            return True
        if node.kind in ("+", "*", "/", "^"):
            return all(map(is_unsigned, node.operands[: 1 if node.kind == "^" else 2]))
        return node.kind == "number" or node in known or node.calls("abs", "exp", "sqrt")

    def written(node: Expression) -> Expression:
        if node.kind != "root" or is_unsigned(node.operands[0]):
            return as_power(node)
        radicand, degree = node.operands
        if radicand.kind == "neg" and is_unsigned(radicand.operands[0]):
            return make("neg", as_power(make("root", radicand.operands[0], degree)))
        halves = (call("max", part, whole(0)) for part in (radicand, make("neg", radicand)))
        return make("-", *(as_power(make("root", half, degree)) for half in halves))

    draft.rewrite(written)


def refuse_known_functions(draft: Draft) -> None:
    """`sin(x)` is no unknown function, which could have any values."""
    for part in draft.parts():
        if part.kind == "applied" and not part.operands[0].operands:
            name = trees.named(part.name, part.operands[0])
            if part.name in vocabulary.REFUSALS:
                raise unknown(part.name, name)
            if part.name in ("O", "Omega", "Theta", "o"):
                problem = f"{part.name}(...) is known as a whole side, or the last term of one."
                raise trees.fault(problem, name)
