"""From what was typed to trees: tokens as TeX makes them, then symbols, then the grammar."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate

from exactefs.notation import layout, trees
from exactefs.notation.grammar.conditions import Conditions
from exactefs.notation.scanner import Lettering, Scanner, Symbol, flattened
from exactefs.notation.subscripts import with_indices, with_sequences
from exactefs.notation.usage import Usage, family, spelling, with_whole_names
from exactefs.tex import Macros, TexError, Token
from proofs_check.algebra.syntax_tree import (
    COMPARISONS,
    CONNECTIVES,
    MAX_CHARACTERS,
    MAX_TOKENS,
    Expression,
    ExpressionError,
    TooLarge,
    walk,
)

_PLAIN_KINDS = {"number", "name", "call", "indexed", "infinity", "neg", *"+-*/^"}
_PLAIN_KINDS |= {*COMPARISONS, *CONNECTIVES}
_UNFINISHED = {
    "dots": "the pattern of these dots is not plain. Use an index.",
    "tends": r"say what varies, as in: as n \to \infty.",
    "tending": "expected a limit or an order of growth before this.",
    "over": r"expected an index and its two ends, as in \sum_{k=1}^{n}.",
    "member": "this set is not known here.",
    "true": "this holds for every number.",
}
_ON_PAPER = re.compile(
    r"[\\|{}√∑∏∈∞⌊⌋⌈⌉²³ⁿ⁰-⁹]|!(?!=)|(?<!\w)\[|(?<![\w.])[0-9.]++ ?(?!e[-+0-9]|and|or|i[mfn])[^\W\d]"
)
_FUNCTION_HEAD = re.compile(r"\s*+\w++\(([a-z](?:, ?[a-z])*+)\)\s*+:?=")
_LONE_LETTER = re.compile(r"(?<![^\W\d_])(?!(?<=[0-9])e[-+][0-9])[^\W\d_](?![^\W_])")


def read_formula(
    text: str, variables: Collection[str] = (), macros: Macros | None = None
) -> Expression:
    """A condition or a number. `variables` are names known to be numbers: `n(n - 1)` multiplies."""
    parser = Texts([text], variables, macros).parser(0)
    node = parser.sentence()
    parser.expect("end")
    (node,) = with_sequences(with_indices([trees.rewritten(node, as_power)]))
    return require_plain(node)


def as_power(node: Expression) -> Expression:
    if node.kind != "root":
        return node
    radicand, degree = node.operands
    return trees.make("^", radicand, trees.make("/", trees.whole(1), degree), at=node)


def require_plain(node: Expression) -> Expression:
    for part in walk(node):
        if part.kind not in _PLAIN_KINDS:
            raise trees.fault(_UNFINISHED.get(part.kind, "this has no meaning here."), part)
    return node


class Texts:
    """Texts that are read together. Their places count on from each text to the next."""

    def __init__(
        self,
        texts: Sequence[str],
        variables: Collection[str] = (),
        macros: Macros | None = None,
        *,
        is_claim: bool = False,
    ) -> None:
        """In a claim, no name is known beforehand, so that TeX's habits must decide more."""
        self.texts = texts
        self.starts = self.starts_of(texts)
        self.is_tex = any(layout.is_tex(text) or "_{" in text for text in texts)
        tokens = [self._tokens(at, macros) for at in range(len(texts))]
        alone = {name for name in variables if len(name) == 1}
        alone.update(*(_LONE_LETTER.findall(flattened(part)) for part in tokens))
        is_typeset = any(_ON_PAPER.search(text) for text in texts)
        heads = (_FUNCTION_HEAD.match(text) for text in texts if is_claim and "*" not in text)
        arguments = "".join(head[1] for head in heads if head)
        lettering = Lettering(
            variables,
            alone if is_typeset else (),
            is_claim and self.is_tex,
            arguments,
            "e" in alone,
        )
        scanned = [
            layout.without_layout(Scanner(part, lettering, layout.is_tex(text)).scan())
            for text, part in zip(texts, tokens, strict=True)
        ]
        for symbols in scanned:
            if len(symbols) > MAX_TOKENS:
                problem = f"the expression is past the limit of {MAX_TOKENS:,} parts."
                raise TooLarge(problem, symbols[MAX_TOKENS].start, symbols[MAX_TOKENS].end)
        self.symbols = with_whole_names(scanned, variables)
        self.usage = Usage(alone=set(variables), is_strict=is_claim)
        for symbols in self.symbols:
            self.usage.count(symbols)

    @staticmethod
    def starts_of(texts: Sequence[str]) -> list[int]:
        return list(accumulate((len(text) + 1 for text in texts), initial=0))

    def spellings(self) -> dict[str, str]:
        """Each name that was typed with a letter outside ASCII, under its plain spelling."""
        whole = " ".join(self.texts)
        names = (s for symbols in self.symbols for s in symbols if s.kind == "name")
        typed = {spelling(name): whole[name.start : name.end].strip() for name in names}
        return {name: text for name, text in typed.items() if not (text.isascii() or "\\" in text)}

    def _tokens(self, at: int, macros: Macros | None) -> list[Token]:
        text, start = self.texts[at], self.starts[at]
        with _moved(start):
            if len(text) > MAX_CHARACTERS:
                raise TooLarge(
                    f"the expression is past the limit of {MAX_CHARACTERS:,} characters."
                )
            tokens = layout.tokens_of(text, macros)
            if len(tokens) > 2 * MAX_CHARACTERS:
                raise TooLarge(f"the macros are past the limit of {MAX_CHARACTERS:,} characters.")
        return [Token(token.text, token.start + start, token.end + start) for token in tokens]

    def defines_function(self, at: int) -> None:
        """Takes the name that starts this text for a function, if a bracket follows it."""
        symbols = self.symbols[at]
        if [symbol.kind for symbol in symbols[:2]] == ["name", "("]:
            self.usage.functions.add(family(symbols[0]))

    def parser(self, at: int) -> Conditions:
        end = self.starts[at] + len(self.texts[at])
        symbols = [*self.symbols[at], Symbol("end", end, end)]
        return Conditions(symbols, self.usage, layout.is_tex(self.texts[at]))


@contextmanager
def _moved(start: int) -> Iterator[None]:
    try:
        yield
    except TexError as error:
        raise ExpressionError(f"{error}.", error.start + start, error.end + start) from None
    except ExpressionError as error:
        raise type(error)(error.problem, error.start + start, error.end + start) from None
