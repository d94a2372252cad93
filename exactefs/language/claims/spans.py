"""The range of each kind of index: the one that the claim states, or else 1, ..., size.

A set on its own is numbered from 1 to its size. Where sets meet each other or further indices,
each is a sequence of zeros and ones over one range.
"""

from functools import reduce

from exactefs.language.claims.drafts import Draft, pruned
from exactefs.language.claims.indices import Bounds, Kind, Range, is_subscript, range_of
from exactefs.notation import trees
from exactefs.notation.grammar.operators import between
from exactefs.notation.subscripts import spelled
from exactefs.notation.trees import call, conjunction, conjuncts, make, variable_of, whole
from proofs_check.algebra.syntax_tree import QUANTIFIERS, Expression


class Spans:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.facts = draft, draft.facts()
        self.added: list[Expression] = []  # the assumptions on what is made up here
        self.made_up: list[Range] = []
        self.whole_sets: dict[Expression, Range] = {}
        self.flagged_sets: dict[Expression, Range] = {}

    def declared(self, index: Expression) -> Range | None:
        """The range that the assumptions give to an index that nothing binds."""
        return Bounds.of(index, [fact for fact in self.facts if index in fact.operands]).range

    def stated(self, kind: Kind) -> list[Range]:
        letters = {variable_of(binder).name for binder in kind.binders}
        found = [*map(range_of, kind.binders), *map(self.declared, kind.free_indices)]
        return list(dict.fromkeys(r for r in found if r and not letters & set(trees.free(*r))))

    def of(self, kind: Kind) -> Range | None:
        """None if the claim has several ranges for these indices, or needs none."""
        stated = self.stated(kind)
        if kind.sets:
            return self._of_sets(kind, stated)
        if stated or not any(map(_lacks_an_end, kind.binders)):
            is_whole = len(stated) == 1 and stated[0].high.name not in tuple("ijkl")
            return stated[0] if is_whole else None
        span = self._make_up(kind, "size", least=1)
        self.draft.notes.append(f"{kind.letter} runs from 1 to {span.high.name}, any count.")
        for count in "nmN":
            self._doubt_size(span, count, f"{kind.letter} runs from 1 to {count}")
        return span

    def _make_up(self, kind: Kind, name: str, least: int) -> Range:
        size = self.draft.unused(name, *self.added)
        numbers = [trees.integer_value(use.value) or 0 for use in kind.uses]
        self.added += [call("integer", size), make(">=", size, whole(max([least, *numbers])))]
        members = [fact.operands[0] for fact in self.facts if fact.kind == "member"]
        for index in kind.free_indices:
            if index not in members:
                self.added.append(conjunction(between(index, whole(1), size)))
        self.made_up.append(Range(whole(1), size))
        return self.made_up[-1]

    def _doubt_size(self, span: Range, count: str, words: str) -> None:
        if count in trees.free(*self.draft.trees):
            self.draft.doubts.append((make("==", span.high, trees.named(count)), words))

    def _of_sets(self, kind: Kind, stated: list[Range]) -> Range:
        inclusions = [f for f in self.facts if f in kind.binders and "#" in variable_of(f).name]
        for fact in inclusions:
            bounds = Bounds.of(variable_of(fact), conjuncts(fact.operands[0]))
            if bounds.is_integer and bounds.range:
                stated = list(dict.fromkeys([*stated, bounds.range]))
                self.draft.assumptions = [pruned(node, [fact]) for node in self.draft.assumptions]
        included = {part for fact in inclusions for part in fact.operands[1].operands}
        if stated and (stated[1:] or set(kind.sets) - included):
            advice = (
                r"Say how the set lies in the range of the other indices, as in S \subseteq [n]."
            )
            raise trees.two_readings(advice, kind.members[0])
        if not stated and (odd := [use.value for use in kind.uses if use.value.kind != "name"]):
            raise trees.fault("this index has no place in a set, which has no order.", odd[0])
        if not stated and self._is_alone(kind):
            return self._of_one_set(kind)
        span = stated[0] if stated else self._make_up(kind, "size", least=0)
        for members in kind.sets:
            self.flagged_sets[members] = span
            element, *others = (trees.named(f"kjl#{at}") for at in range(len(members.operands) + 1))
            entry = flag(element, trees.rebuilt(members, others))
            either = make("or", make("==", entry, whole(0)), make("==", entry, whole(1)))
            either = reduce(lambda body, other: call("forall", body, other), others, either)
            self.added.append(call("forall", either, element, *span))
            self.draft.notes.append(f"{entry.name} is 1 on {members.name}, and 0 elsewhere.")
        return span

    def _is_alone(self, kind: Kind) -> bool:
        """Whether there is one set, and nothing is said of anything outside it."""
        inside = [*self.facts]
        for binder in kind.binders:
            members = [part for part in conjuncts(binder.operands[1]) if part.kind == "member"]
            if not members and binder.name != "forall":
                return False
            inside += members
        bound = {variable_of(part) for part in self.draft.parts() if trees.bound_at(part)}
        named = {fact.operands[0] for fact in self.facts if fact.kind == "member"}
        return (
            len(kind.sets) == 1
            and not bound & set(kind.sets[0].operands)
            and all(any(member is part for part in inside) for member in kind.members)
            and set(kind.free_indices) <= named
        )

    def _of_one_set(self, kind: Kind) -> Range:
        """It is taken to have a member if the statement might otherwise have no value."""
        name = spelled(kind.sets[0]).replace("_", "")
        has_maximum = any(b.name not in ("sum", "product", *QUANTIFIERS) for b in kind.binders)
        divides = any(
            part.kind == "/" and trees.free(part.operands[1]) and not binders
            for part, binders in trees.scoped(self.draft.statement)
        )
        span = self._make_up(kind, f"size{name}", least=int(has_maximum or divides))
        self.whole_sets[kind.sets[0]] = span
        self.draft.notes.append(f"The members of {name} are numbered from 1 to {span.high.name}.")
        self.draft.doubts.append((make(">=", span.high, whole(1)), f"{name} is not empty"))
        if name[0] in "NM":
            self._doubt_size(span, name[0].lower(), f"{name} has {name[0].lower()} members")
        return span


def _lacks_an_end(binder: Expression) -> bool:
    if binder.kind != "over" or binder.name in QUANTIFIERS:
        return False
    body, conditions, variable = binder.operands
    bounds = Bounds.of(variable, conjuncts(conditions))
    is_finite = binder.name in ("sum", "product") or is_subscript(variable, body)
    return is_finite and not (bounds.lows and bounds.highs)


def flag(element: Expression, members: Expression) -> Expression:
    return make("indexed", *members.operands, element, name="in" + members.name.replace("_", ""))


def weight(node: Expression) -> Expression:
    """1 where a condition on sets holds, and 0 elsewhere."""
    if node.kind == "member":
        return flag(*node.operands)
    first, *others = map(weight, node.operands)
    if node.kind == "not":
        return make("-", whole(1), first)
    both = make("*", first, *others)
    return both if node.kind == "and" else make("-", make("+", first, *others), both)
