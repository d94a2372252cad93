"""Statements about the formulas in `constructions`, grouped under shared assumptions."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from proofs_check.algebra.evaluation import evaluate, holds
from proofs_check.algebra.syntax import Expression, cut_at_commas, free_names, parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.paper.definitions import Definitions, expand

INTEGERS = ("n", "i", "k", "q")


class WrittenOut(NamedTuple):
    """A lemma as the kernel gets it, with no definition left in it."""

    statement: str
    assume: tuple[str, ...]
    integer: tuple[str, ...]


@dataclass(frozen=True)
class Lemmas:
    """The text that is shown is the text that is proved, once its definitions are filled in."""

    title: str
    assume: str
    example: str  # values that meet the assumptions, such as "n = 3, i = 1"
    statements: tuple[str, ...]
    definitions: Definitions

    def written_out(self, statement: str) -> WrittenOut:
        claim, assumed = self._expanded(statement), self._expanded(self.assume)
        integers = tuple(name for name in INTEGERS if name in free_names(claim, assumed))
        return WrittenOut(as_text(claim), (as_text(assumed),), integers)

    def example_fits(self) -> bool:
        """Anything would follow from assumptions that no values meet."""
        values = dict(self._example_values())
        assumed = self._expanded(self.assume)
        return (
            set(values) == set(free_names(assumed))
            and all(values[name].denominator == 1 for name in INTEGERS if name in values)
            and holds(assumed, lambda node, _: values[node.name])
        )

    def _example_values(self) -> Iterator[tuple[str, Fraction]]:
        for equation in cut_at_commas(self.example):
            name, value = parse(equation).operands
            yield name.name, evaluate(value, lambda *_: Fraction(0))

    def _expanded(self, text: str) -> Expression:
        return expand(parse(text), self.definitions)
