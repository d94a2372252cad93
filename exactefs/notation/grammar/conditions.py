"""The grammar of conditions: chains, membership, quantifiers and implications."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from exactefs.notation import trees
from exactefs.notation.grammar import phrases
from exactefs.notation.grammar.ellipses import has_dots, run_in
from exactefs.notation.grammar.operators import Domain, Operators, between
from exactefs.notation.scanner import Symbol
from exactefs.notation.trees import (
    TRUE,
    call,
    conjunction,
    conjuncts,
    fault,
    is_condition,
    make,
    two_readings,
    whole,
)
from exactefs.notation.usage import enclosed
from proofs_check.algebra.syntax_tree import COMPARISONS, Expression, walk

_ARROWS = ("implies", "follows", "iff")
_RELATIONS = (*COMPARISONS, "in", "notin")
_SUBJECTS = ("name", "subscripted", "applied", "indexed", "dots")
_DIRECTION = {"<": 1, "<=": 1, ">": -1, ">=": -1}


class Conditions(Operators):
    is_assumed = False  # then a phrase with a weak and a strong meaning has the weak one

    def sentence(self, *, in_list: bool = False) -> Expression:
        if in_list:
            return self.arrows(commas=False, lists=False)
        entries = self.entries(commas=True)
        return entries[0] if len(entries) == 1 else self.joined("and", *entries)

    def joined(self, kind: str, *parts: Expression) -> Expression:
        checked = [trees.expect(part, condition=True) for part in parts]
        return conjunction(checked) if kind == "and" else make(kind, *checked)

    def entries(self, *, commas: bool) -> list[Expression]:
        """Conditions in a row. With `commas`, a comma binds as tightly as `and`."""
        found: list[Expression] = []
        while not found or (is_condition(found[-1]) and self.accept(",", ";")):
            entry = self.arrows(commas=commas, lists=True)
            shared = self.shared_range(found[-1], entry) if found else None
            found[len(found) - bool(shared) :] = [shared or entry]
            while is_condition(entry) and self.qualifier_follows():
                found = self.qualified(found)
        return found

    def accept_words(self, *words: str) -> Symbol | None:
        return self.take() if self.next.kind == "word" and self.next.text in words else None

    # What may follow a condition

    def qualifier_follows(self) -> bool:
        at = self.at + (self.next.kind in (",", ";", "gap"))
        at += self.symbols[at].kind == "(" and self.symbols[at - 1].kind in (",", "gap")
        kinds = [symbol.kind for symbol in self.symbols[at:]]
        if kinds[0] == "forall":
            return ":" not in kinds or at == self.at
        if kinds[0] == "word":
            return self.symbols[at].text in ("for", "if", "when", "whenever", "as")
        if kinds[:2] == ["name", "in"]:
            return "gap" in (self.next.kind, self.next.text) and self.is_earlier_index(at)
        is_listed = kinds[:4] == ["name", "==", "number", ","] and "dots" in kinds[4:7:2]
        return at > self.at and is_listed and self.is_earlier_index(at)

    def is_earlier_index(self, at: int) -> bool:
        earlier = (part for symbol in self.symbols[:at] for part in symbol.subscript)
        return any(self.symbols[at].text in part.text for part in earlier)

    def qualified(self, found: list[Expression]) -> list[Expression]:
        """The conditions so far, under the `for all`, `if` or `as` that comes next."""
        self.accept(",", ";", "gap")
        is_bracketed, symbol = self.accept("("), self.next
        if self.accept_words("as"):
            variable, point, limit = self.approach()
            found = [_as_it_tends(part, variable, point, limit) for part in found]
        elif self.accept_words("if", "when", "whenever"):
            guard = self.arrows(commas=True, lists=True)
            found = [*found[:-1], self.joined("implies", guard, found[-1])]
        else:
            quantifier = self.quantifier()
            domain = self.domain(found)
            parts = [
                p for entry in found for p in (conjuncts(entry) if self.is_assumed else [entry])
            ]
            about = [any(trees.mentions(part, v) for v in domain.variables) for part in parts]
            if not any(about):
                raise fault("the condition before this does not hold its variable.", symbol)
            body = conjunction(part for part, holds in zip(parts, about, strict=True) if holds)
            found = [part for part, holds in zip(parts, about, strict=True) if not holds]
            found.append(replace(self.bound(quantifier, body, domain), end=self.last.end))
        if is_bracketed:
            self.expect(")")
        return found

    def quantifier(self) -> Symbol:
        """`for all` is understood where a range follows with no word."""
        symbol = self.next
        if self.accept_words("for") and self.accept_words("some"):
            return symbol._replace(text="exists")
        if self.accept("exists"):
            return symbol._replace(text="exists")
        if not self.accept("forall"):
            self.accept_words("all", "every", "each", "any")
        return symbol._replace(text="forall")

    def domain(self, body: Sequence[Expression] | None = None) -> Domain:
        domain = Domain([], [])
        while True:
            self.add_to(domain)
            if self.next.kind not in (",", "and") or not self.domain_goes_on(domain, body):
                break
            self.take()
        if self.accept_words("with") or (self.accept_words("such") and self.accept_words("that")):
            domain.conditions.append(self.connected("or", commas=False, lists=False))
        elif body is None and self.accept(":"):
            domain.conditions.append(self.sentence())
        for condition in domain.conditions:
            trees.expect(condition, condition=True)
        return domain

    def domain_goes_on(self, domain: Domain, body: Sequence[Expression] | None) -> bool:
        if body is None:
            return True
        name, after = self.symbols[self.at + 1], self.ahead(3)[2:]
        if name.kind != "name" or name.subscript:
            return False
        if not body:  # it comes later
            return after in (["in"], [":"], ["gap"])
        holders = [p for entry in body for p in walk(entry) if p.kind in _SUBJECTS and p.operands]
        is_known = trees.named(name.text) in domain.variables
        return is_known or name.text in trees.free(*holders)

    def add_to(self, domain: Domain) -> None:
        kind = phrases.kind_of_number(self) if self.next.kind == "word" else None
        is_name = self.next.kind == "name" and self.ahead(2)[1] not in ("+", "-")
        subjects = [self.variable() if is_name else self.number()]
        while self.ahead(2) == [",", "name"] and self.ahead(3)[2] in (",", ":", "}", *_RELATIONS):
            name = self.symbols[self.at + 1]
            if name.subscript or trees.named(name.text) in subjects:
                break
            self.take()
            subjects.append(self.variable())
        variables, links = subjects, []
        if self.next.kind in _RELATIONS:
            links = [self.said_of(subjects, shares=True)]
            parts = conjuncts(links[0])
            if not is_name or (parts[1:] and _is_chain(parts) and len(subjects) == 1):
                variables, links = _chained(parts or subjects)
        if any(variable.kind not in ("name", "subscripted") for variable in variables):
            raise fault("expected a variable.", variables[0])
        domain.variables.extend(v for v in variables if v not in domain.variables)
        domain.conditions.extend([*(kind(v) for v in variables if kind), *links])

    # From the loosest to the tightest

    def arrows(self, *, commas: bool, lists: bool) -> Expression:
        r"""Each link of `A \implies B \implies C` is claimed."""
        if self.accept_words("if"):
            guard = self.connected("or", commas=False, lists=True)
            self.accept(",")
            if not self.accept_words("then"):
                raise fault("expected 'then'.", self.next)
            return self.joined("implies", guard, self.nested(self.sentence))
        parts, arrows = [self.connected("or", commas=commas, lists=lists)], []
        while self.next.kind in _ARROWS:
            arrows.append(self.take())
            parts.append(self.connected("or", commas=commas, lists=lists))
        if len(arrows) > 1 and all(arrow.text == "implies" for arrow in arrows):
            raise two_readings(r"Add brackets, or write \implies for a chain of steps.", arrows[1])
        links = [
            self.joined("implies", *pair[::-1])
            if arrow.kind == "follows"
            else self.joined(arrow.kind, *pair)
            for arrow, pair in zip(arrows, pairwise(parts), strict=True)
        ]
        return conjunction(links) if links else parts[0]

    def connected(self, kind: str, *, commas: bool, lists: bool) -> Expression:
        def part() -> Expression:
            if kind == "or":
                return self.connected("and", commas=commas, lists=lists)
            return self.negated(lists)

        left = latest = part()
        while self.next.kind == kind or (
            kind == "and" and commas and self.next.kind == "," and not self.qualifier_follows()
        ):
            if self.next.kind == "," and not is_condition(left):
                break
            is_comma = self.take().kind == ","
            if (
                self.last.text == "gap"
                and self.next.text in trees.free(left)
                and self.ahead(2)[1] in _RELATIONS
            ):
                raise two_readings("Write `and`, or `for` before a condition.", self.next)
            self.accept("and") if is_comma else None
            right = part()
            if is_comma and (shared := self.shared_range(latest, right)):
                left = shared if left is latest else make("and", left.operands[0], shared)
            else:
                left, latest = self.joined(kind, left, right), right
        return left

    def shared_range(self, first: Expression, second: Expression) -> Expression | None:
        """`0 <= p, q <= 1` in LaTeX. In plain text a comma parts conditions, and a note says so."""
        links = conjuncts(second)
        if not (
            first.kind in _DIRECTION
            and first.operands[0].kind in ("number", "neg")
            and first.operands[1].kind in _SUBJECTS
            and all(_DIRECTION.get(link.kind) == _DIRECTION[first.kind] for link in links)
            and all(link.operands[0].kind in _SUBJECTS for link in links)
            and len({link.operands[1] for link in links}) == 1
        ):
            return None
        if not self.is_tex and not self.is_assumed:
            raise two_readings("Write `and`, or a range as in p, q in [0, 1].", second)
        if not self.is_tex:
            return None
        subjects = [first.operands[1], *(link.operands[0] for link in links)]
        low, high = first.operands[0], links[0].operands[1]
        return conjunction(
            make("and", make(first.kind, low, subject), make(links[0].kind, subject, high))
            for subject in subjects
        )

    def negated(self, lists: bool) -> Expression:
        if sign := self.accept("not"):
            operand = self.nested(lambda: self.negated(lists))
            return make("not", trees.expect(operand, condition=True), at=sign)
        is_word = self.next.kind == "word" and self.next.text == "for"
        if is_word or (self.next.kind in ("forall", "exists")):
            quantifier = self.quantifier()
            domain = self.domain([])
            self.accept(":", ",", ".", "gap")
            body = trees.expect(self.nested(self.sentence), condition=True)
            return self.bound(quantifier, body, domain)
        return self.relation(lists)

    def relation(self, lists: bool) -> Expression:
        subjects = [self.sum()]
        while lists and subjects[-1].kind in _SUBJECTS and self.accept(",", "and"):
            self.accept("and")
            subjects.append(self.sum())
        if is_condition(subjects[0]):
            return subjects[0]
        if has_dots(subjects) and len(subjects) > 1:
            run = run_in(subjects)
            others = [*subjects[: run.first], *subjects[run.stop :]]
            parts = conjuncts(self.said_of([run.term, *others]))
            general = [part for part in parts if trees.mentions(part, run.variable)]
            rest = [part for part in parts if part not in general]
            return conjunction([run.ranged("forall", conjunction(general)), *rest])
        is_phrase = self.next.kind == "word" and self.next.text in phrases.OPENINGS
        is_related = is_phrase or self.next.kind in (*_RELATIONS, "to", "mapsto", "subset")
        return self.said_of(subjects) if is_related or subjects[1:] else subjects[0]

    def said_of(self, subjects: list[Expression], *, shares: bool = False) -> Expression:
        """With `shares`, `1 <= i, j <= n` bounds both names."""
        for subject in subjects:
            trees.expect(subject, condition=False)
        if self.next.kind in ("word", "mapsto"):
            return phrases.described(self, subjects)
        if sign := self.accept("in", "notin"):
            tests = self.membership(subjects)
            said = conjunction(tests if sign.kind == "in" else map(trees.negation, tests))
            return replace(said, start=subjects[0].start, end=self.last.end)
        if self.next.kind == "subset":
            return self.inclusion(subjects)
        if len(subjects) == 1 and self.accept("to"):
            return self.tends(subjects[0])
        return self.chain(subjects, shares)

    def chain(self, subjects: list[Expression], shares: bool) -> Expression:
        kinds, sides = [self.expect(*COMPARISONS).kind], [subjects, [self.number()]]
        after = self.ahead(4)
        if kinds == ["=="] and after[0] == "," and "dots" in (after[1], after[-1]):
            items = sides[1]
            while not (len(items) > 1 and items[-2].kind == "dots"):
                self.expect(",")
                items.append(self.number())
            return conjunction(self.among(subjects, items))
        while shares and sides[1][0].kind == "name" and subjects[0].kind == "number":
            if self.ahead(3) not in ([",", "name", kind] for kind in (",", "<", "<=")):
                break
            self.take()
            sides[1].append(self.variable())
        while self.next.kind in COMPARISONS:
            kinds.append(self.take().kind)
            sides.append([self.number()])
        items = [side[0] for side in sides]
        runs = []
        if has_dots(items):
            run = run_in(items)
            if len(set(kinds[run.first : run.stop - 1])) > 1:
                raise fault("the signs around these dots differ. Use an index.", items[run.first])
            following = trees.substituted(
                run.term, {run.variable.name: trees.shifted(run.variable, 1)}
            )
            pair = (following, run.term) if run.descends else (run.term, following)
            shorter = run._replace(high=trees.shifted(run.high, -1))
            runs = [shorter.ranged("forall", make(kinds[run.first], *pair))]
            kinds[run.first : run.stop - 1] = [""] * (run.stop - run.first - 1)
        links = [
            make(kind, left, right)
            for kind, (lefts, rights) in zip(kinds, pairwise(sides), strict=True)
            for left in lefts
            for right in rights
            if kind
        ]
        if self.accept("to"):
            links.append(self.tends(items[-1]))
        return conjunction([*runs, *links])

    def tends(self, term: Expression) -> Expression:
        r"""`a_n \to 0`, which an `as n \to \infty` must complete."""
        return make("==", make("tends", term), self.infinity("-") or self.number())

    def membership(self, subjects: list[Expression]) -> list[Expression]:
        """After `in`: that each subject is in the set."""
        tests = self.simple_set(subjects)
        while sign := self.accept("without", "union", "meet"):
            others = self.simple_set(subjects)
            others = list(map(trees.negation, others)) if sign.kind == "without" else others
            kind = "or" if sign.kind == "union" else "and"
            tests = [self.joined(kind, *pair) for pair in zip(tests, others, strict=True)]
            if self.next.kind in {"without", "union", "meet"} - {sign.kind}:
                raise two_readings("Name one of these sets.", self.next)
        return tests

    def simple_set(self, subjects: list[Expression]) -> list[Expression]:
        symbol = self.next
        if self.accept("numbers"):
            return [phrases.in_numbers(subject, symbol.text) for subject in subjects]
        is_order = symbol.text in ("O", "Omega", "Theta", "o") and self.ahead(2)[1] == "("
        if is_order or (symbol.kind == "function" and symbol.text.startswith("arg")):
            value = self.number()
            return [make("==", subject, value) for subject in subjects]
        if symbol.kind == "name":
            name = self.variable()
            return [make("member", subject, name) for subject in subjects]
        if symbol.kind in ("{", r"\{"):
            return self.among(subjects, self.arguments())
        opening = self.expect("[", "(", "{").kind
        if opening == "[" and "," not in {s.kind for s in enclosed(self.symbols, self.at - 1)}:
            count = self.within("]", self.number)
            return [conjunction(between(subject, whole(1), count)) for subject in subjects]
        low = None if self.infinity("-") else self.nested(self.number)
        self.expect(",")
        high = None if self.infinity("+") else self.nested(self.number)
        above = "<=" if opening == "[" else "<"
        below = "<=" if self.expect("]", ")").kind == "]" else "<"
        return [
            conjunction(
                [make(above, low, x) if low else TRUE, make(below, x, high) if high else TRUE]
            )
            for x in subjects
        ]

    def among(self, subjects: list[Expression], items: list[Expression]) -> list[Expression]:
        """That each subject is one of the listed items."""
        for item in items:
            trees.expect(item, condition=False)
        if not has_dots(items):
            tests = [[make("==", subject, item) for item in items] for subject in subjects]
            return [self.any_of(cases) for cases in tests]
        values = [trees.integer_value(item) for item in items[:-1]]
        counts_up = values[1:] and all(a is not None and a + 1 == b for a, b in pairwise(values))
        if items[-1].kind == "dots" and counts_up:
            return [conjunction(between(x, items[0], x)[:2]) for x in subjects]
        is_short = len(items) == 3 and items[1].kind == "dots"
        run = None if is_short else run_in(items)
        if run and (run.term != run.variable or (run.first, run.stop) != (0, len(items))):
            raise fault("the pattern of these dots is not plain. Use an index.", items[0])
        low, high = (run.low, run.high) if run else (items[0], items[2])
        return [conjunction(between(subject, low, high)) for subject in subjects]

    def any_of(self, cases: list[Expression]) -> Expression:
        node = cases[0]
        for case in cases[1:]:
            node = make("or", node, case)
        return node

    def inclusion(self, subjects: list[Expression]) -> Expression:
        sign = self.take()
        element = trees.fresh(
            "kjl", *subjects, *(trees.named(s.text) for s in self.symbols if s.text)
        )
        (test,) = self.membership([element])
        return conjunction(
            make("over", test, make("member", element, subject), element, name="forall", at=sign)
            for subject in subjects
        )


def _is_chain(parts: Sequence[Expression]) -> bool:
    """Whether a domain was typed as `m <= k <= n`, where the first name is not the variable."""
    is_compared = all(part.kind in _DIRECTION for part in parts)
    return is_compared and parts[0].operands[0].start < parts[0].operands[1].start


def _chained(links: list[Expression]) -> Domain:
    """The variables of `1 <= i < j <= n`, where `i` gets the last bound too."""
    last = links[-1]
    if not all(link.kind in COMPARISONS for link in links):
        raise fault("expected a variable.", links[0])
    variables = list(dict.fromkeys(link.operands[1] for link in links[:-1] or links))
    variables = [
        variable for variable in variables if variable != last.operands[1] or not links[1:]
    ]
    bounded = {link.operands[0] for link in links if link.operands[1] == last.operands[1]}
    further = [make(last.kind, v, last.operands[1]) for v in variables[:-1] if v not in bounded]
    return Domain(variables, [*links, *further])


def _as_it_tends(
    condition: Expression, variable: Expression, point: Expression, limit: str
) -> Expression:
    def completed(node: Expression) -> Expression:
        return call(limit, node.operands[0], variable, point) if node.kind == "tends" else node

    if any(part.kind == "tends" for part in walk(condition)):
        return trees.rewritten(condition, completed)
    return make("tending", condition, variable, point, name=limit)
