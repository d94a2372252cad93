"""Which indices run over the same things: `i` and `j` do, if both `a_i` and `a_j` occur."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from exactefs.language.claims.drafts import Draft
from exactefs.notation import trees
from exactefs.notation.trees import scoped, split_offset, variable_of
from proofs_check.algebra.syntax_tree import Expression, walk

SEQUENCES = ("subscripted", "indexed")


class Range(NamedTuple):
    low: Expression
    high: Expression


class Use(NamedTuple):
    """An index where it stands in a subscript, with what binds it."""

    value: Expression
    binder: Expression | None


@dataclass
class Bounds:
    """What is said of an index, sorted."""

    is_integer: bool = False
    lows: list[Expression] = field(default_factory=list)
    highs: list[Expression] = field(default_factory=list)
    excluded: list[Expression] = field(default_factory=list)
    sets: list[Expression] = field(default_factory=list)  # conditions on membership alone
    others: list[Expression] = field(default_factory=list)

    @property
    def range(self) -> Range | None:
        return Range(*self.lows, *self.highs) if len(self.lows) == len(self.highs) == 1 else None

    @classmethod
    def of(cls, index: Expression, conditions: list[Expression]) -> "Bounds":
        bounds = cls()
        for part in conditions:
            kind, (left, *rest) = part.kind, part.operands
            if rest == [index] and kind in trees.FLIPPED:
                kind, left, rest = trees.FLIPPED[kind], index, [left]
            is_bound = left == index and not any(trees.mentions(other, index) for other in rest)
            if is_bound and part.calls("integer"):
                bounds.is_integer = True
            elif is_bound and kind in (">", ">="):
                bounds.lows.append(trees.shifted(rest[0], kind == ">"))
            elif is_bound and kind in ("<", "<="):
                bounds.highs.append(trees.shifted(rest[0], -(kind == "<")))
            elif is_bound and kind == "!=":
                bounds.excluded.append(rest[0])
            else:
                (bounds.sets if is_about_sets(part) else bounds.others).append(part)
        return bounds


@dataclass
class Kind:
    """All that the claim says about one kind of index."""

    letter: str
    uses: list[Use] = field(default_factory=list)
    binders: list[Expression] = field(default_factory=list)
    members: list[Expression] = field(default_factory=list)  # each `k in S`
    span: Range | None = None  # the range of them all, once it is known

    @property
    def free_indices(self) -> list[Expression]:
        bases = (split_offset(use.value)[0] for use in self.uses if use.binder is None)
        return list(dict.fromkeys(base for base in bases if base and base.kind == "name"))

    @property
    def sets(self) -> list[Expression]:
        return list(dict.fromkeys(member.operands[1] for member in self.members))


class Kinds:
    def __init__(self, draft: Draft) -> None:
        self._leaders: dict[Hashable, Hashable] = {}
        self._kinds: dict[Hashable, Kind] = {}
        found = [pair for node in draft.trees for pair in scoped(node)]
        summed = {
            variable_of(part).name
            for part, _ in found
            if part.name in ("sum", "product") and trees.bound_at(part)
        }
        slots = [
            (place, Use(index, _binder_of(index, binders)))
            for part, binders in found
            for place, index in _slots(part)
        ]
        for part, binders in found:
            if part.kind == "over":
                variable = variable_of(part)
                left_out = Bounds.of(variable, trees.conjuncts(part.operands[1])).excluded
                place = ("!=", variable.name, 0)
                slots += [(place, Use(gap, _binder_of(gap, binders))) for gap in left_out]
                if left_out:
                    self._join(place, variable.name)
        for place, use in slots:
            base = split_offset(use.value)[0]
            if base and base.kind == "name" and (place[0] != "(" or base.name in summed):
                self._join(place, base.name)
        for part, _ in found:
            if part.kind == "member" and part.operands[0].kind == "name":
                self._join(part.operands[0].name, ("set", part.operands[1].name))
            for other in compared_with(part) if part.kind == "over" else ():
                if other in summed or any(use.value.name == other for _, use in slots):
                    self._join(other, variable_of(part).name)
        for place, use in slots:
            self.of(place).uses.append(use)
        for part, _ in found:
            if part.kind == "member":
                self.of(("set", part.operands[1].name)).members.append(part)
            elif part.kind == "over" or range_of(part):
                self.of(variable_of(part).name).binders.append(part)

    def _leader(self, key: Hashable) -> Hashable:
        while key in self._leaders:
            key = self._leaders[key]
        return key

    def _join(self, first: Hashable, second: Hashable) -> None:
        if (first := self._leader(first)) != (second := self._leader(second)):
            self._leaders[first] = second

    def of(self, key: Hashable) -> Kind:
        leader = self._leader(key)
        if leader not in self._kinds:
            self._kinds[leader] = Kind("")
        kind = self._kinds[leader]
        kind.letter = kind.letter or (key[:1] if isinstance(key, str) else "")
        return kind

    def __iter__(self) -> Iterator[Kind]:
        return iter(list(self._kinds.values()))


def _slots(node: Expression) -> list[tuple[tuple[str, str, int], Expression]]:
    if node.kind == "applied":
        return [(("(", node.name, at), part) for at, part in enumerate(node.operands[1:])]
    operands = node.operands if node.kind in SEQUENCES else ()
    return [(("[", node.name, at), part) for at, part in enumerate(operands)]


def _binder_of(index: Expression, binders: tuple[Expression, ...]) -> Expression | None:
    names = trees.free(index)
    return next((b for b in reversed(binders) if variable_of(b).name in names), None)


def range_of(binder: Expression) -> Range | None:
    if binder.kind == "over" and is_subscript(binder.operands[2], binder.operands[0]):
        bounds = Bounds.of(binder.operands[2], trees.conjuncts(binder.operands[1]))
        return bounds.range
    has_ends = binder.binds_at == 1 and len(binder.operands) == 4
    return Range(*binder.operands[2:]) if has_ends else None


def compared_with(over: Expression) -> list[str]:
    """The `i` of a sum over `j < i`."""
    _, domain, variable = over.operands
    return [
        side.name
        for link in trees.conjuncts(domain)
        if link.kind in trees.FLIPPED and variable in link.operands
        for side in link.operands
        if side.kind == "name" and side != variable
    ]


def is_about_sets(node: Expression) -> bool:
    if node.kind in ("and", "or", "not"):
        return all(map(is_about_sets, node.operands))
    return node.kind == "member"


def is_subscript(variable: Expression, node: Expression) -> bool:
    return any(part.kind in SEQUENCES and trees.mentions(part, variable) for part in walk(node))


def is_number(variable: Expression, node: Expression) -> bool:
    """Whether its value matters, and not only which entry it picks."""
    if node.kind in (*SEQUENCES, "applied", "member", "!="):
        return any(part != variable and is_number(variable, part) for part in node.operands)
    if trees.bound_at(node) and variable_of(node) == variable:
        return False
    if node.kind == "over":
        return is_number(variable, node.operands[0])
    return node == variable or any(is_number(variable, part) for part in node.operands)
