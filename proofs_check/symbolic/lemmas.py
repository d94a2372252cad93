"""Statements about the formulas in `constructions`, grouped under shared assumptions."""

from collections.abc import Iterator
from dataclasses import dataclass
from inspect import signature

from proofs_check.algebra.syntax import Expression, parse
from proofs_check.symbolic.formulas import Definitions, as_node, as_text, expand, names_in, symbol
from proofs_check.symbolic.steps import Contradictory, Decision

INTEGERS = ("n", "i", "k", "q")


@dataclass(frozen=True)
class Lemmas:
    """The text that is shown is the text that is proved, once its definitions are filled in."""

    title: str
    assume: str
    statements: tuple[str, ...]
    definitions: Definitions

    def integers(self, statement: str) -> tuple[str, ...]:
        used = names_in(*self._expanded(statement))
        return tuple(name for name in INTEGERS if name in used)

    def decide(self, statement: str) -> Decision:
        from proofs_check.symbolic.prover import decide

        claim, *assumptions = self._expanded(statement)
        try:
            return decide(claim, assumptions, INTEGERS)
        except Contradictory as error:
            return Decision("unknown", reason=f"The assumptions are wrong: {error}")

    def _expanded(self, statement: str) -> list[Expression]:
        return [expand(parse(text), self.definitions) for text in (statement, self.assume)]


def spelled_out(lemmas: Lemmas) -> Iterator[str]:
    """Each definition as an equation, or by its docstring where the formula would be too long."""
    for name, meaning in lemmas.definitions.items():
        arguments = list(signature(meaning).parameters)
        head = f"{name}({', '.join(arguments)})" if arguments else name
        yield f"{head} = {meaning.__doc__ or as_text(as_node(meaning(*map(symbol, arguments))))}"
