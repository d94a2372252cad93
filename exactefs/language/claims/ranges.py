r"""Gives a range to every sum, maximum and `for all`, as in `\sum_i` or `\sum_{j \ne i}`."""

from exactefs.language.claims.drafts import Draft
from exactefs.language.claims.indices import (
    SEQUENCES,
    Bounds,
    Kind,
    Kinds,
    Range,
    compared_with,
    is_about_sets,
    is_number,
    is_subscript,
    range_of,
)
from exactefs.language.claims.spans import Spans, flag, weight
from exactefs.notation import trees
from exactefs.notation.grammar.operators import FINITE, between
from exactefs.notation.grammar.phrases import in_numbers
from exactefs.notation.trees import (
    TRUE,
    call,
    conjunction,
    conjuncts,
    fault,
    make,
    split_offset,
    two_readings,
    variable_of,
    whole,
)
from proofs_check.algebra.syntax_tree import COMPARISONS, QUANTIFIERS, Expression, walk

_CONTINUOUS = {"max": "maximum", "min": "minimum"}
_DISCRETE = {**FINITE, "supremum": "largest", "infimum": "least"}
_GIVE_A_RANGE = r"Give the index its range, as in \sum_{i=1}^{n}."

Scope = dict[Expression, Range | None]  # each variable that is bound here, with its range


def give_ranges(draft: Draft) -> None:
    _read_number_sets(draft)
    _bind_strays(draft)
    draft.declare_integers()
    _Binders(draft).resolve()
    draft.declare_integers()
    if draft.is_tex:
        _count_in_integers(draft)


def _count_in_integers(draft: Draft) -> None:
    r"""The `n` of `\sum_{i=1}^n` is an integer, though nobody says so."""
    names = trees.free(*draft.trees)
    for part in draft.parts():
        ends = (split_offset(end)[0] for end in range_of(part) or ())
        for end in ends:
            if end and end.kind == "name" and end.name in set(names) - set(draft.integers):
                draft.integers.append(end.name)
                if not any(end in fact.operands[:2] for fact in draft.facts()):
                    draft.doubts.append((make(">=", end, whole(1)), f"{end.name} is at least 1"))


def _read_number_sets(draft: Draft) -> None:
    """N is the natural numbers, unless a sum runs over it: then it is the agents, say."""
    finite = {
        member.operands[1].name
        for part in draft.parts()
        if part.kind == "over" and part.name not in QUANTIFIERS
        for member in walk(part.operands[1])
        if member.kind == "member"
        and (part.name in ("sum", "product") or is_subscript(variable_of(part), part.operands[0]))
    }

    def read(node: Expression) -> Expression:
        if node.kind == "and" and TRUE in node.operands:
            return conjunction(node.operands)
        is_numbers = node.kind == "member" and node.operands[1].name in {"N", "Z", "R"} - finite
        if is_numbers and node.operands[1].kind == "name":
            return in_numbers(node.operands[0], node.operands[1].name)
        return node

    draft.rewrite(read)


def _bind_strays(draft: Draft) -> None:
    """`for all i < j` is about `j` too, if `j` means nothing elsewhere."""

    def hidden(node: Expression) -> Expression:
        return TRUE if node.kind == "over" and compared_with(node) else node

    known = {*draft.integers, *trees.free(*(trees.rewritten(t, hidden) for t in draft.trees))}

    def bound(node: Expression, outer: set[str]) -> Expression:
        inner = outer | {variable_of(node).name} if trees.bound_at(node) else outer
        node = trees.rebuilt(node, [bound(operand, inner) for operand in node.operands])
        for name in compared_with(node) if node.kind == "over" else ():
            holders = [p for p in walk(node.operands[0]) if p.kind in ("applied", *SEQUENCES)]
            is_stray = name not in outer and name in trees.free(*holders)
            if is_stray and (node.name == "forall" or variable_of(node).name < name < "m"):
                return make("over", node, TRUE, trees.named(name), name=node.name)
        return node

    draft.replace([bound(node, known) for node in draft.trees])


class _Binders:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.facts = draft, draft.facts()
        self.kinds, self.spans = Kinds(draft), Spans(draft)
        for kind in self.kinds:
            self.require_quantifiers(kind)
            kind.span = self.spans.of(kind)
            if any(is_subscript(variable_of(binder), binder) for binder in kind.binders):
                draft.integers += [index.name for index in kind.free_indices]

    def require_quantifiers(self, kind: Kind) -> None:
        r"""`a_i \ge 0` beside `\sum_i a_i` is about one `i`, which is not what was meant."""
        for index in set(kind.free_indices) & set(map(variable_of, kind.binders)):
            holders = [fact for fact in self.facts if trees.mentions(fact, index)]
            is_bounded = any(index in fact.operands for fact in holders)
            if holders and not is_bounded and not trees.mentions(self.draft.statement, index):
                advice = rf"If it holds for every {index.name}, add \forall {index.name}."
                raise two_readings(advice, holders[0])

    def resolve(self) -> None:
        self.draft.replace([self.resolved(node, {}) for node in self.draft.trees])
        self.draft.assumptions += self.spans.added

    def resolved(self, node: Expression, scope: Scope) -> Expression:
        whole_sets, flagged = self.spans.whole_sets, self.spans.flagged_sets
        if node.kind == "over":
            return self.over(node, scope)
        if node.kind == "member":
            element, members = node.operands
            if members in whole_sets:
                return conjunction(between(element, *whole_sets[members]))
            inside = [] if element in scope else between(element, *flagged[members])
            return conjunction([*inside, make("==", flag(element, members), whole(1))])
        for members in node.operands if node.kind not in ("applied", *SEQUENCES) else ():
            is_variable = members in scope or (node.binds_at and members == variable_of(node))
            if members not in {**whole_sets, **flagged} or is_variable:
                continue
            if not node.calls("abs"):
                raise fault(f"this is a set. For its size, write |{members.name}|.", members)
            if members in whole_sets:
                return whole_sets[members].high
            element = trees.fresh("kjl", node)
            return call("sum", flag(element, members), element, *flagged[members])
        inner = {**scope, variable_of(node): range_of(node)} if node.binds_at else scope
        return trees.rebuilt(node, [self.resolved(operand, inner) for operand in node.operands])

    def over(self, node: Expression, scope: Scope) -> Expression:
        body, conditions, variable = node.operands
        bounds, kind = Bounds.of(variable, conjuncts(conditions)), self.kinds.of(variable.name)
        is_integer = bounds.is_integer or variable.name in self.draft.integers
        is_index = node.name in ("sum", "product") or is_subscript(variable, body)
        if not (is_index or is_integer or bounds.sets):
            return self.over_reals(node, {**scope, variable: None})
        ends = self.ends(node, bounds, kind)
        bounds.sets = [s for s in bounds.sets if s.operands[-1] not in self.spans.whole_sets]
        if node.name in QUANTIFIERS:
            return self.quantified(node, bounds, ends, {**scope, variable: ends})
        if not ends:
            raise two_readings(_GIVE_A_RANGE, node)
        name, body = (
            _DISCRETE.get(node.name, node.name),
            self.resolved(body, {**scope, variable: ends}),
        )
        if bounds.others or bounds.excluded[1:] or name.startswith("arg"):
            raise fault("an index may have a range or a set, and leave out one value.", node)
        if (bounds.sets or bounds.excluded) and name not in ("sum", "product"):
            raise fault("this maximum or minimum leaves out values. Say `for all` instead.", node)
        if bounds.sets:
            body = _weighted(name, body, weight(conjunction(bounds.sets)), variable)
        if not bounds.excluded:
            return call(name, body, variable, *ends, at=node)
        halves = self.around(bounds.excluded[0], ends, scope)
        sign = "+" if name == "sum" else "*"
        return make(sign, *(call(name, body, variable, *half, at=node) for half in halves))

    def ends(self, node: Expression, bounds: Bounds, kind: Kind) -> Range | None:
        """Those that are stated, and for the others those of the kind."""
        body, _, variable = node.operands
        span = kind.span
        if node.name in QUANTIFIERS and not (bounds.sets or self.is_within(kind)):
            span = None
        is_numbered = bounds.sets or not (bounds.lows and bounds.highs)
        if span in self.spans.made_up and is_numbered and is_number(variable, body):
            raise fault(f"the value of {variable.name} matters here. {_GIVE_A_RANGE}", node)
        lows = bounds.lows or ([span.low] if span else [])
        highs = bounds.highs or ([span.high] if span else [])
        return Range(_extreme("max", lows), _extreme("min", highs)) if lows and highs else None

    def is_within(self, kind: Kind) -> bool:
        """Whether every entry that the claim names lies in the range of its kind."""
        if kind.span is None or kind.span in self.spans.made_up:
            return all(use.value.kind in ("name", "number") for use in kind.uses)
        for value, binder in kind.uses:
            own = (range_of(binder) or kind.span) if binder else self.spans.declared(value)
            if value not in kind.span and (value.kind != "name" or own != kind.span):
                return False
        return True

    def around(self, gap: Expression, ends: Range, scope: Scope) -> tuple[Range, Range]:
        """The two parts of a range that leaves out one value."""
        below, above = trees.shifted(gap, -1), trees.shifted(gap, 1)
        is_inside = gap in ends or ends == (
            scope[gap] if gap in scope else self.spans.declared(gap)
        )
        is_free = gap.kind == "name" and gap not in scope
        if is_free and ends in self.spans.made_up:
            is_inside = True
        elif is_free and not any(f.kind in COMPARISONS and gap in f.operands for f in self.facts):
            self.draft.notes.append(f"{gap.name} is taken to lie in the range that leaves it out.")
            is_inside = True
        if is_inside and is_free and not self.spans.declared(gap):
            self.spans.added.append(conjunction(between(gap, *ends)))
        if not is_inside:
            below, above = call("min", below, ends.high), call("max", above, ends.low)
        return Range(ends.low, below), Range(above, ends.high)

    def quantified(
        self, node: Expression, bounds: Bounds, ends: Range | None, scope: Scope
    ) -> Expression:
        body, _, variable = node.operands
        if node.name == "forall" and bounds.sets and is_about_sets(body) and ends:
            inclusion = make("<=", weight(conjunction(bounds.sets)), weight(body))
            return call("forall", inclusion, variable, *ends, at=node)
        guards = [] if ends else self.guards(node, bounds)
        guards += [make("!=", variable, other) for other in bounds.excluded]
        guards += [self.resolved(part, scope) for part in (*bounds.sets, *bounds.others)]
        claim = _guarded(node.name, conjunction(guards), self.resolved(body, scope))
        return call(node.name, claim, variable, *ends or (), at=node)

    def guards(self, node: Expression, bounds: Bounds) -> list[Expression]:
        """For a `for all` with no range. With no start, it starts where the sequence does."""
        body, _, variable = node.operands
        guards = [make(">=", variable, low) for low in bounds.lows]
        guards += [make("<=", variable, high) for high in bounds.highs]
        if not (guards or bounds.is_integer or is_number(variable, body)):
            return []
        if not bounds.lows and not bounds.is_integer and is_subscript(variable, body):
            kind = self.kinds.of(variable.name)
            starts = [*(use.value for use in kind.uses), *(r.low for r in self.spans.stated(kind))]
            numbers = [value for x in starts if (value := trees.integer_value(x)) is not None]
            bare = trees.rewritten(body, lambda part: whole(0) if part.kind in SEQUENCES else part)
            first = min([*numbers, int(is_number(variable, bare))])
            offsets = [split_offset(use.value) for use in kind.uses if use.binder == node]
            first -= min((step for base, step in offsets if base == variable), default=0)
            guards.insert(0, make(">=", variable, whole(first)))
        return [call("integer", variable), *guards]

    def over_reals(self, node: Expression, scope: Scope) -> Expression:
        body, where = (self.resolved(part, scope) for part in node.operands[:2])
        variable = variable_of(node)
        if node.name in QUANTIFIERS:
            return call(node.name, _guarded(node.name, where, body), variable, at=node)
        if variable.name in tuple("ijkmn"):
            advice = rf"Write {variable.name} \in [n] for integers, or use x for a real number."
            raise two_readings(advice, node)
        if where == TRUE and not trees.mentions(self.draft.statement, variable):
            where = conjunction(fact for fact in self.facts if variable in fact.operands)
            if where != TRUE:
                self.draft.notes.append(f"The assumptions on {variable.name} give its range.")
        parts = [body, variable] if where == TRUE else [body, where, variable]
        return call(_CONTINUOUS.get(node.name, node.name), *parts, at=node)


def _guarded(quantifier: str, guard: Expression, body: Expression) -> Expression:
    return trees.implication(guard, body) if quantifier == "forall" else conjunction([guard, body])


def _weighted(name: str, term: Expression, share: Expression, index: Expression) -> Expression:
    """The term where `share` is 1. It must have a value outside the set too."""
    for part in walk(term):
        is_partial = part.kind == "/" or part.calls("log", "sqrt")
        if is_partial and trees.mentions(part.operands[-1], index):
            raise fault(f"this may have no value outside the set. {_GIVE_A_RANGE}", part)
    if name == "sum":
        return make("*", share, term)
    return make("+", whole(1), make("*", share, make("-", term, whole(1))))


def _extreme(name: str, values: list[Expression]) -> Expression:
    return call(name, *values) if values[1:] else values[0]
