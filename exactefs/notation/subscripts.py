"""Whether `x_i` is one name or an entry of a sequence, and what the letters in `p_{ik}` are."""

import re
from collections.abc import Collection, Sequence

from exactefs.notation import trees, vocabulary as known
from exactefs.notation.letters import LETTERS
from exactefs.notation.trees import make, scoped, two_readings
from proofs_check.algebra.syntax_tree import Expression, walk
from proofs_check.digits import read_integer

USUAL_INDICES = "ijklmnt"


def with_indices(nodes: Sequence[Expression], parameters: Collection[str] = ()) -> list[Expression]:
    """Each label as the indices that it holds, or else as a part of the name."""
    parts = [part for node in nodes for part in walk(node)]
    bound = {*parameters, *(trees.variable_of(p).name for p in parts if trees.bound_at(p))}
    double = {
        part.name
        for part in parts
        if part.kind == "subscripted"
        and (part.operands[1:] or any(_is_pair(label.name, bound) for label in part.operands))
    }

    def resolved(node: Expression) -> Expression:
        if node.kind == "applied":
            return make("applied", *node.operands, name=node.operands[0].name, at=node)
        if node.kind not in ("subscripted", "indexed"):
            return node
        stem, indices = node.name.rstrip("'"), []
        for part in node.operands:
            found = _indices(part, bound, node.name in double and len(node.operands) == 1)
            stem += "" if found else "_" + part.name.removeprefix("_")
            indices += found
        name = stem + "'" * node.name.count("'")
        return make(node.kind, *indices, name=name, at=node)

    def tidied(node: Expression) -> Expression:
        """A name that has no index left is a name, unless it heads an application."""
        operands = [
            part if node.kind == "applied" and not at else _as_name(part)
            for at, part in enumerate(node.operands)
        ]
        return resolved(trees.rebuilt(node, operands))

    return [_as_name(trees.rewritten(node, tidied)) for node in nodes]


def _as_name(node: Expression) -> Expression:
    is_bare = node.kind == "subscripted" and not node.operands
    return trees.named(node.name, node) if is_bare else node


def _is_pair(label: str, bound: Collection[str]) -> bool:
    return len(label) == 2 and label.isalpha() and any(letter in bound for letter in label)


def _indices(label: Expression, bound: Collection[str], is_double: bool) -> list[Expression]:
    """None for a word."""
    text = label.name
    if label.kind != "label":
        return [label]
    if text.isdigit() and not (is_double and len(text) == 2):
        is_padded = len(text) > 1 and text.startswith("0")
        return [] if is_padded else [trees.whole(read_integer(text))]
    if text in bound or text in LETTERS or len(text) == 1:
        return [trees.named(text, label)]
    varies = any(letter in bound for letter in text)
    if text.startswith("_") or text in known.LABELS or not (varies or (is_double and not text[2:])):
        return []
    if (multiple := re.fullmatch(r"([2-9])([a-z])", text)) and not is_double:
        return [make("*", trees.whole(int(multiple[1])), trees.named(multiple[2], label))]
    if len(text) > 2 and not all(c in bound or c in USUAL_INDICES or c.isdigit() for c in text):
        if len(text) > 3:
            return []
        raise two_readings(
            rf"Write commas between indices, or \mathrm{{{text}}} for a word.", label
        )
    return [trees.whole(int(c)) if c.isdigit() else trees.named(c, label) for c in text]


def with_sequences(nodes: Sequence[Expression]) -> list[Expression]:
    """A letter is a sequence if one of its indices varies. Otherwise each `x_i` is one name."""
    equated = {
        side.name
        for node in nodes
        for part in walk(node)
        if part.kind == "==" and all(len(trees.free(x)) < 2 for x in part.operands)
        for side in part.operands
        if side.kind == "name"
    }
    sequences, spellings = set(), dict[str, set[tuple[Expression, ...]]]()
    for part, binders in (pair for node in nodes for pair in scoped(node)):
        if part.kind in ("subscripted", "indexed"):
            bound = {trees.variable_of(binder) for binder in binders}
            if part.kind == "indexed" or any(
                i in bound or not _is_simple(i) for i in part.operands
            ):
                sequences.add(part.name)
            spellings.setdefault(part.name, set()).add(part.operands)
    for name, uses in spellings.items():
        if len(uses) > 1 and any(index.name in equated for use in uses for index in use):
            sequences.add(name)

    def plain(node: Expression) -> Expression:
        if (at := trees.bound_at(node)) and node.operands[at].kind != "name":
            advice = "Give the variable a name without an index."
            raise two_readings(
                f"{node.operands[at].name} is a sequence. {advice}", node.operands[at]
            )
        if node.kind == "applied":
            head, *arguments = node.operands
            kind = "indexed" if head.kind == "indexed" else "call"
            return make(kind, *head.operands, *arguments, name=head.name, at=node)
        if node.kind != "subscripted":
            return node
        if node.operands and node.name in sequences:
            return make("indexed", *node.operands, name=node.name, at=node)
        return trees.named(spelled(node), node)

    return [trees.readable(trees.rewritten(node, plain), nodes) for node in nodes]


def spelled(node: Expression) -> str:
    indices = [index.name or str(index.value) for index in node.operands]
    return "_".join([node.name.rstrip("'"), *indices]) + "'" * node.name.count("'")


def _is_simple(index: Expression) -> bool:
    is_whole = index.kind == "number" and index.value.denominator == 1 and index.value < 10**99
    return is_whole or (index.kind == "name" and index.name.isalnum())
