"""The one entry: texts in, and out what a proof of them must have for its header."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import NamedTuple

from exactefs.language.claims import constants, definitions, limits, ranges
from exactefs.language.claims.definitions import Definition
from exactefs.language.claims.drafts import Draft
from exactefs.language.readings import explained
from exactefs.model.carets import pointing
from exactefs.model.errors import LimitError, unknown
from exactefs.notation import trees
from exactefs.notation.formulas import Texts, as_power, read_formula, require_plain
from exactefs.notation.grammar.operators import between
from exactefs.notation.subscripts import spelled, with_indices, with_sequences
from exactefs.notation.trees import conjunction, conjuncts, make
from exactefs.tex import Macros
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.syntax_tree import Expression, ExpressionError, free_names, walk

MAX_ENTRIES = 100


class Link(NamedTuple):
    """One comparison of a chain, or one step of a run of implications."""

    text: str
    as_defined: str
    start: int  # in the statement as it was typed


@dataclass(frozen=True)
class Reading:
    """A claim in the plain form, with its definitions written out."""

    statement: str
    assume: tuple[str, ...]
    integer: tuple[str, ...]
    # The rest is for people.
    typed: tuple[str, ...]  # each assumption as it was typed, where it was
    define: tuple[str, ...]
    as_defined: str  # the statement with the defined names still in it
    links: tuple[Link, ...]
    notes: tuple[str, ...]
    doubts: Mapping[str, str]  # conditions that may have gone without saying, with their words
    spellings: Mapping[str, str]  # such as β for beta

    @property
    def header(self) -> dict[str, object]:
        """What a proof of the claim has in its first line, beside its format."""
        return {"statement": self.statement, "assume": [*self.assume], "integer": [*self.integer]}


def read_step(
    statement: str,
    assume: Sequence[str] = (),
    integer: Sequence[str] = (),
    define: Sequence[str] = (),
    macros: Macros | None = None,
) -> Reading:
    """Raises `InputError`, with a caret, for what is not known or has two usual readings."""
    texts = [statement, *assume, *define]
    places = ["statement", *["assumption"] * len(assume), *["definition"] * len(define)]
    with _pointing(texts, places):
        source = Texts(texts, macros=macros, is_claim=True)
        for at in range(len(texts) - len(define), len(texts)):
            source.defines_function(at)
        draft, equations = _parsed(source, len(assume))
        draft.integers = _named(integer, [*draft.trees, *equations], macros)
        given = [definitions.declared(equation, draft) for equation in equations]
        draft.assumptions += [eq for eq, found in zip(equations, given, strict=True) if not found]
        own = [found for found in given if found]
        limits.read_orders(draft, [found.head.name for found in own])
        short = draft.statement
        used = definitions.write_out(draft, own)
        constants.refuse_known_functions(draft)
        constants.read_e(draft)
        constants.read_roots(draft)
        ranges.give_ranges(draft)
        _open_quantifiers(draft)
        draft.replace(with_sequences(draft.trees))
        draft.declare_integers()
        limits.settle_variables(draft)
        claim, *assumed = map(_plain, draft.trees)
        links = conjuncts(draft.statement)
    parts = conjuncts(short) if len(conjuncts(short)) == len(links) else links
    shown = _shown([short, *parts], used)
    defined = [
        text or found.head.name for text, found in zip(shown[len(parts) + 1 :], used, strict=True)
    ]
    notes = [
        f"The assumption {text} is read as a definition, which holds wherever the name is used."
        for text, found in zip(defined, used, strict=True)
        if found not in own
    ]
    names = free_names(*draft.trees)
    return Reading(
        statement=claim,
        assume=tuple(assumed),
        integer=tuple(name for name in dict.fromkeys(draft.integers) if name in names),
        typed=tuple(_typed(source, draft.assumptions, assumed)),
        define=tuple(defined),
        as_defined=(used and shown[0]) or claim,
        links=tuple(
            Link(as_text(link), (used and text) or as_text(link), _start(part, statement))
            for link, part, text in zip(links, parts, shown[1:], strict=False)
        ),
        notes=tuple(dict.fromkeys([*notes, *draft.notes])),
        doubts={as_text(doubt): words for doubt, words in draft.doubts},
        spellings=source.spellings(),
    )


@contextmanager
def _pointing(texts: Sequence[str], places: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError("statement: written out, it is nested too deeply.") from None
    except ExpressionError as error:
        starts = Texts.starts_of(texts)
        at = min(bisect_right(starts, error.start), len(texts)) - 1
        end = min(error.end - starts[at], len(texts[at]))
        with pointing(places[at], texts[at]):
            moved = type(error)(error.problem, error.start - starts[at], end)
            raise explained(moved, texts[at]) from None


def _parsed(source: Texts, assumed: int) -> tuple[Draft, list[Expression]]:
    """The draft, and the equations that are given as definitions."""
    found: list[list[Expression]] = []
    for at in range(len(source.texts)):
        parser = source.parser(at)
        parser.is_assumed = at > 0
        entries = parser.entries(commas=False) if at else [parser.sentence()]
        parser.expect("end")
        found.append([trees.expect(entry, condition=True) for entry in entries])
    nodes = [entry for entries in found for entry in entries]
    count = sum(map(len, found[: assumed + 1]))
    for place, given in (("assume", count - 1), ("define", len(nodes) - count)):
        if given > MAX_ENTRIES:
            raise LimitError(f"{place}: {given:,} entries is past the limit of {MAX_ENTRIES}.")
    nodes = with_indices(nodes, definitions.parameters_of(nodes[1:]))
    return Draft(nodes[0], nodes[1:count], [], source.is_tex), nodes[count:]


def _named(texts: Sequence[str], nodes: Sequence[Expression], macros: Macros | None) -> list[str]:
    """The integers that are listed. The index of a sum may be listed too, but needs nothing."""
    parts = [part for node in nodes for part in walk(node) if part.kind in ("name", "subscripted")]
    known = [part.name for part in parts if part.kind == "name" and "#" not in part.name]
    known += [spelled(part) for part in parts if part.kind == "subscripted"]
    names = []
    for name in map(str.strip, texts):
        with suppress(ExpressionError):
            name = as_text(read_formula(name, macros=macros))
        if name not in known:
            raise unknown("variable", name, list(dict.fromkeys(known)), "integer")
        names.append(name)
    return names


def _open_quantifiers(draft: Draft) -> None:
    """A statement is about all values anyway, and with no `for all` a witness can name one."""
    while draft.statement.calls("forall"):
        body, variable, *ends = draft.statement.operands
        if variable.kind != "name":
            return
        if variable.name in trees.free(*draft.assumptions, *ends):
            return
        if "#" in variable.name:
            wishes = variable.name.partition("#")[0]
            name = trees.unused(wishes, *draft.trees)
            body, variable = trees.substituted(body, {variable.name: name}), name
        guards = between(variable, *ends) if ends else []
        if body.kind == "implies" and any(p.calls("integer") for p in conjuncts(body.operands[0])):
            guards, body = [*guards, body.operands[0]], body.operands[1]
        draft.statement = body
        draft.assumptions += [conjunction(guards)] if guards else []


def _plain(node: Expression) -> str:
    text = as_text(require_plain(node))
    try:
        parse(text)
    except ExpressionError as error:
        raise type(error)(error.problem, node.start, node.end) from None
    return text


def _start(link: Expression, statement: str) -> int:
    """Where its right side starts, since the left one may be rows above."""
    is_binary = len(link.operands) == 2 and link.kind not in ("call", "over")
    start = link.operands[1].start if is_binary else link.start
    return start if start < len(statement) else 0


def _shown(parts: Sequence[Expression], used: Sequence[Definition]) -> list[str]:
    """The parts and each definition with the defined names left in, where that is a plain form."""
    if not used:
        return [""] * len(parts)
    nodes = [*parts, *(make("==", found.head, found.body) for found in used)]
    marks = [
        make("indexed", *head.operands, name=head.name)
        for found in used
        for head in walk(found.head)
        if head.kind == "subscripted" and head.operands and found.parameters
    ]
    shown = with_sequences([*(trees.rewritten(node, as_power) for node in nodes), *marks])
    texts = []
    for node in shown[: len(nodes)]:
        try:
            texts.append(_plain(node))
        except ExpressionError:
            texts.append("")
    return texts


def _typed(source: Texts, nodes: Sequence[Expression], plain: Sequence[str]) -> Iterator[str]:
    """The words of each assumption, if they say just that."""
    owners = [bisect_right(source.starts, node.start) - 1 if node.end else 0 for node in nodes]
    for node, at, text in zip(nodes, owners, plain, strict=True):
        start = source.starts[at]
        typed = source.texts[at]
        if owners.count(at) > 1:
            typed = typed[node.start - start : node.end - start]
        is_cut = sum(map(typed.count, "([{")) != sum(map(typed.count, ")]}"))
        is_declaration = any(
            s.kind in ("numbers", "word") for s in source.symbols[at]
        ) and not node.calls("forall")
        yield text if not at or is_cut or is_declaration else typed.strip()
