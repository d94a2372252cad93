"""A claimed step of algebra: what its proof may assume, and values that meet its assumptions."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from proofs_check.algebra.evaluation import holds
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.syntax_tree import Expression, free_names, joined, walk
from proofs_check.errors import require


class Claimed(NamedTuple):
    """Wherever the assumptions hold, the statement has a value and is true. All is plain text."""

    statement: str
    assume: tuple[str, ...]
    integer: tuple[str, ...]


def follows(claim: Claimed, proved: Claimed, earlier: Sequence[Claimed]) -> bool:
    """Whether the proof's theorem, with the earlier claims, gives this one."""
    allowed = {*claim.assume, *(text for lemma in earlier for text in consequences(lemma, claim))}
    return (
        proved.statement == claim.statement
        and set(proved.assume) <= allowed
        and set(proved.integer) <= set(claim.integer)
    )


def consequences(lemma: Claimed, claim: Claimed) -> list[str]:
    """What a proved lemma says wherever the claim's assumptions hold.

    Assumptions that the two share are known there. The lemma's others become a premise, which
    must have a value everywhere: assuming `1/x > 0 implies ...` would assume that x is not 0.
    It is said of the claim's own variables, and then for all values of those that are not shared.
    """
    shared = [parse(text) for text in lemma.assume if text in claim.assume]
    premises = [parse(text) for text in lemma.assume if text not in claim.assume]
    if not all(map(_is_total, premises)):
        return []
    conclusion, fixed = parse(lemma.statement), free_names(*shared)
    own = free_names(*map(parse, (claim.statement, *claim.assume)))
    names = free_names(conclusion, *premises)

    def said(known_integers: Sequence[str]) -> Expression:
        unsure = [parse(f"integer({x})") for x in lemma.integer if x not in known_integers]
        parts = [*unsure, *premises]
        both = reduce(lambda a, b: joined("and", [a, b], "", 0, 0), parts) if parts else None
        return joined("implies", [both, conclusion], "", 0, 0) if both else conclusion

    found = [said(claim.integer)] if set(names) <= set(own) else []
    if loose := [name for name in names if name not in fixed]:
        general = said([name for name in claim.integer if name in fixed])
        for name in loose:
            general = joined("call", [general, parse(name)], "forall", 0, 0)
        found.append(general)
    return [as_text(node) for node in found]


def _is_total(condition: Expression) -> bool:
    """Whether it has a value at all real numbers, as its form alone shows."""

    def is_safe(node: Expression) -> bool:
        if node.kind in ("/", "^"):
            right = node.operands[1]
            is_whole = right.value.denominator == 1
            return right.kind == "number" and (right.value != 0 if node.kind == "/" else is_whole)
        safe_calls = ("abs", "exp", "min", "max", "floor", "ceil", "integer")
        return node.kind not in ("call", "infinity") or node.is_unknown or node.calls(*safe_calls)

    return all(map(is_safe, walk(condition)))


def require_example(claim: Claimed, values: Mapping[str, Fraction]) -> None:
    """Anything would follow from assumptions that no values meet."""

    def value(node: Expression, arguments: tuple[Fraction, ...]) -> Fraction:
        require(node.kind == "name" and node.name in values, "the example lacks a value")
        return values[node.name]

    whole = all(values[name].denominator == 1 for name in claim.integer if name in values)
    met = whole and all(holds(parse(text), value) for text in claim.assume)
    require(met, "the example does not meet the assumptions")
