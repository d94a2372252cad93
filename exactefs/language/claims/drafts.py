"""A claim on its way to the plain form."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from exactefs.notation import trees
from proofs_check.algebra.syntax_text import is_chain
from proofs_check.algebra.syntax_tree import Expression, walk


@dataclass
class Draft:
    statement: Expression
    assumptions: list[Expression]
    integers: list[str]
    is_tex: bool
    notes: list[str] = field(default_factory=list)  # on each choice that was made for the author
    # What the author may have taken for granted, each with its words. It is never assumed in a
    # proof, but a refutation must survive it.
    doubts: list[tuple[Expression, str]] = field(default_factory=list)

    @property
    def trees(self) -> list[Expression]:
        return [self.statement, *self.assumptions]

    def replace(self, nodes: Sequence[Expression]) -> None:
        self.statement, *self.assumptions = nodes

    def rewrite(self, change: Callable[[Expression], Expression]) -> None:
        self.replace([trees.rewritten(node, change) for node in self.trees])

    def parts(self) -> Iterator[Expression]:
        return (part for node in self.trees for part in walk(node))

    def facts(self) -> list[Expression]:
        return [part for node in self.assumptions for part in trees.conjuncts(node)]

    def unused(self, name: str, *others: Expression) -> Expression:
        used = {part.name for node in (*self.trees, *others) for part in walk(node)}
        while name in used:
            name += "'"
        return trees.named(name)

    def declare_integers(self) -> None:
        """Moves each `integer(n)` from the assumptions to the list of integers."""

        def without(node: Expression) -> list[Expression]:
            if node.calls("integer") and node.operands[0].kind == "name":
                self.integers.append(node.operands[0].name)
                return []
            if node.kind != "and":
                return [] if node.kind == "true" else [node]
            parts = [part for operand in node.operands for part in without(operand)]
            if parts == list(node.operands):
                return [node]
            joined = trees.conjunction(parts)
            return [joined] if len(parts) == 2 and is_chain(joined) else parts

        parts = (part for node in self.assumptions for part in without(node))
        self.assumptions = list(dict.fromkeys(parts))


def pruned(node: Expression, dropped: Sequence[Expression]) -> Expression:
    """The condition without these parts of it."""
    if node.kind == "and":
        parts = [pruned(operand, dropped) for operand in node.operands]
        return node if parts == list(node.operands) else trees.conjunction(parts)
    return trees.TRUE if node in dropped else node
