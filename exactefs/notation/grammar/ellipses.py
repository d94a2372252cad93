"""`a_1, ..., a_n` as a term in an index and the index's two ends."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from exactefs.notation import trees
from exactefs.notation.trees import integer_value, shifted, split_offset, substituted, whole
from proofs_check.algebra.syntax_tree import Expression, ExpressionError, walk

MAX_ITEM_SIZE = 120  # finding the pattern takes cubic time


class Run(NamedTuple):
    """The listed items from `first` up to `stop` are the term at LOW, ..., HIGH."""

    term: Expression
    variable: Expression
    low: Expression
    high: Expression
    first: int
    stop: int
    descends: bool = False

    def ranged(self, name: str, term: Expression | None = None) -> Expression:
        return trees.call(name, term or self.term, self.variable, self.low, self.high)


def has_dots(items: Sequence[Expression]) -> bool:
    return any(item.kind == "dots" for item in items)


def run_in(items: Sequence[Expression]) -> Run:
    """The pattern of the items next to the first ellipsis. Those further out must not belie it."""
    at = next(at for at, item in enumerate(items) if item.kind == "dots")
    if 0 < at < len(items) - 1 and max(items[at - 1].size, items[at + 1].size) <= MAX_ITEM_SIZE:
        items = [trees.rewritten(item, _unlabelled) for item in items]
        index = trees.fresh("kjl", *items)
        for term, low, high in _patterns(items[at - 1], items[at + 1], index):
            step = -1 if _descends(low, high) else 1
            first, stop = at - 1, at + 2
            while first and _fits(items[first - 1], term, index, shifted(low, -step)):
                first, low = first - 1, shifted(low, -step)
            while stop < len(items) and _fits(items[stop], term, index, shifted(high, step)):
                stop, high = stop + 1, shifted(high, step)
            low, high = (low, high)[::step]
            is_shown = first < at - 1 or stop > at + 2
            if is_shown or _is_plain(items, first, stop, term, low, high):
                return Run(term, index, low, high, first, stop, step < 0)
    raise trees.fault("the pattern of these dots is not plain. Use an index.", items[at])


def _is_plain(
    items: Sequence[Expression],
    first: int,
    stop: int,
    term: Expression,
    low: Expression,
    high: Expression,
) -> bool:
    """Whether two items are enough to show a step of 1."""
    if any(base and base.operands for base, _ in map(split_offset, (low, high))):
        is_subscript = any(part.kind == "subscripted" for part in walk(term))
        return is_subscript and integer_value(low) == 1 and len(items) == 3
    if sequences := {part.name for part in walk(term) if part.kind == "subscripted"}:
        others = [*items[max(first - 1, 0) : first], *items[stop : stop + 1]]
        return not any(sequences & {part.name for part in walk(item)} for item in others)
    return len(items) == 3 and integer_value(low) in (0, 1, None)


def _descends(low: Expression, high: Expression) -> bool:
    (start, first), (end, last) = split_offset(low), split_offset(high)
    return last < first if start == end else end is None


def _unlabelled(node: Expression) -> Expression:
    found = re.fullmatch("([0-9]{0,9})([A-Za-z]?)", node.name) if node.kind == "label" else None
    if not found:
        return node
    if not found[2]:
        return whole(int(found[1]))
    name = trees.named(found[2], node)
    return trees.make("*", whole(int(found[1])), name) if found[1] else name


def _patterns(
    before: Expression, after: Expression, index: Expression
) -> Iterator[tuple[Expression, Expression, Expression]]:
    """Terms in the index that give both items, from the one that keeps most of them."""
    for model, other, step in ((after, before, 1), (before, after, -1)):
        for part in reversed(list(walk(model))):
            if part.kind in ("subscripted", "label") or trees.is_condition(part):
                continue
            term = _abstracted(model, other, part, index)
            guesses = [*map(whole, range(4)), *walk(other)]
            values = (value for value in guesses if _fits(other, term, index, value))
            if term != model and (value := next(values, None)) is not None:
                yield (term, value, part) if step > 0 else (term, part, value)


def _abstracted(
    model: Expression, other: Expression, part: Expression, index: Expression
) -> Expression:
    """The model with the index for `part`, where the other item does not have that too."""
    if model == other:
        return model
    if model == part:
        return index
    is_alike = (model.kind, len(model.operands)) == (other.kind, len(other.operands))
    others = other.operands if is_alike else [index] * len(model.operands)
    pairs = zip(model.operands, others, strict=True)
    return trees.rebuilt(model, [_abstracted(*pair, part, index) for pair in pairs])


def _fits(item: Expression, term: Expression, index: Expression, value: Expression) -> bool:
    with suppress(ExpressionError):
        there = substituted(term, {index.name: value})
        return trees.rewritten(there, _folded) == trees.rewritten(item, _folded)
    return False


def _folded(node: Expression) -> Expression:
    """Just enough arithmetic to know `x` as x^1 and `3` as 2*2 - 1."""
    values = [integer_value(operand) for operand in node.operands]
    match node.kind, values:
        case "*", [int(a), int(b)]:
            return whole(a * b)
        case "^", [int(a), int(b)] if 0 <= b < 10 and abs(a) < 100:
            return whole(a**b)
        case "^", [_, 0]:
            return whole(1)
        case "^" | "/" | "*", [_, 1]:
            return node.operands[0]
        case "*", [1, _]:
            return node.operands[1]
    return shifted(node, 0)
