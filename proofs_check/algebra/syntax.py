"""The parser for the plain form: ASCII, with `*` for every product. Nothing is ever executed.

From loosest to tightest: `iff`, `implies`, `or`, `and`, `not`, comparisons (which chain), `+ -`,
`* /`, a sign, and `^`, which groups to the right. Two of `implies` or `iff` need brackets.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from proofs_check.algebra.syntax_tree import (
    BINDING,
    COMPARISON_BINDING,
    COMPARISONS,
    CONNECTIVES,
    FUNCTIONS,
    MAX_ARGUMENTS,
    MAX_CHARACTERS,
    MAX_DEPTH,
    MAX_DIGITS,
    MAX_TOKENS,
    NOT_BINDING,
    RANGED,
    SIGN_BINDING,
    Expression,
    ExpressionError,
    TooLarge,
    free_names,
    joined,
    require,
    unknown_name,
    walk,
)
from proofs_check.digits import read_integer

__all__ = [
    "BINDING",
    "COMPARISONS",
    "COMPARISON_BINDING",
    "CONNECTIVES",
    "FUNCTIONS",
    "MAX_CHARACTERS",
    "NAME",
    "NOT_BINDING",
    "RANGED",
    "SIGN_BINDING",
    "Expression",
    "ExpressionError",
    "TooLarge",
    "cut_at_commas",
    "free_names",
    "parse",
    "require",
    "unknown_name",
    "walk",
]

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*+'*+")
_NUMBER = re.compile(r"([0-9]++)(?:\.([0-9]++))?")
_TOKEN = re.compile(rf"{NAME.pattern}|{_NUMBER.pattern}|[<>=!]=|[^ ]|\Z")


def parse(text: str) -> Expression:
    """Read a condition or a number. `a < b < c` becomes `a < b and b < c`."""
    if len(text) > MAX_CHARACTERS:
        raise TooLarge(f"the expression is past the limit of {MAX_CHARACTERS:,} characters.")
    tokens = list(islice(_TOKEN.finditer(text), MAX_TOKENS + 2))
    if tokens[-1][0] or len(tokens) > MAX_TOKENS + 1:
        problem = f"the expression is past the limit of {MAX_TOKENS:,} parts."
        raise TooLarge(problem, *tokens[-1].span())
    parser = _Parser(tokens)
    node = parser.expression(0, 1)
    parser.expect("")
    return node


def cut_at_commas(text: str) -> Iterator[str]:
    """Those inside brackets, as in max(x, y) or [0, 1), stay."""
    start = depth = 0
    for at, letter in enumerate(text):
        depth += (letter in "([{") - (letter in ")]}")
        if letter == "," and depth == 0:
            yield text[start:at]
            start = at + 1
    yield text[start:]


class _Parser:
    """Precedence climbing over a list of tokens, the last of which is empty."""

    def __init__(self, tokens: list[re.Match[str]]) -> None:
        self.tokens, self.at = tokens, 0

    @property
    def next(self) -> str:
        return self.tokens[self.at][0]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1][0]

    def fault(self, problem: str, kind: type[ExpressionError] = ExpressionError) -> ExpressionError:
        return kind(problem, *self.tokens[self.at].span())

    def expect(self, word: str) -> None:
        if self.next != word:
            raise self.fault(f"expected {word!r}." if word else "expected an operator.")
        self.take()

    def join(self, kind: str, operands: list[Expression], start: int, name: str = "") -> Expression:
        return joined(kind, operands, name, start, self.tokens[self.at - 1].end())

    def expression(self, floor: int, depth: int) -> Expression:
        """Read on for as long as operators bind at least as tightly as `floor`."""
        if depth > 2 * MAX_DEPTH:  # each level of a tree may be in brackets
            raise self.fault(f"the expression is past the limit of {MAX_DEPTH} levels.", TooLarge)
        start = self.tokens[self.at].start()
        left = self.primary(depth + 1)
        while True:
            if self.next in COMPARISONS and floor <= COMPARISON_BINDING:
                left = self.chain(left, start, depth + 1)
            elif BINDING.get(self.next, -1) >= floor:
                kind = self.take()
                right = self.expression(BINDING[kind] + (kind != "^"), depth + 1)
                left = self.join(kind, [left, right], start)
                if self.next == kind and kind in ("implies", "iff"):
                    raise self.fault("this has two readings. Add brackets.")
            else:
                return left

    def chain(self, left: Expression, start: int, depth: int) -> Expression:
        whole = None
        while self.next in COMPARISONS:
            kind, right = self.take(), self.expression(COMPARISON_BINDING + 1, depth)
            link = self.join(kind, [left, right], left.start if whole else start)
            whole, left = self.join("and", [whole, link], start) if whole else link, right
        return whole or left

    def primary(self, depth: int) -> Expression:
        word, (start, end) = self.next, self.tokens[self.at].span()
        if number := _NUMBER.fullmatch(word):
            whole, part = number[1], number[2] or ""
            if len(whole + part) > MAX_DIGITS:
                problem = f"the number is past the limit of {MAX_DIGITS:,} digits."
                raise self.fault(problem, TooLarge)
            self.take()
            value = Fraction(read_integer(whole + part), 10 ** len(part))
            return Expression("number", value=value, start=start, end=end)
        if word not in ("(", "-", "not") and (word in CONNECTIVES or not NAME.fullmatch(word)):
            raise self.fault("expected a number, a name or '('.")
        self.take()
        if word == "(":
            inner = self.expression(0, depth)
            self.expect(")")
            return inner
        if word in ("-", "not"):
            kind, floor = ("neg", SIGN_BINDING) if word == "-" else ("not", NOT_BINDING)
            return self.join(kind, [self.expression(floor, depth)], start)
        if word == "infinity":
            return Expression(word, start=start, end=end)
        if self.next not in ("(", "["):
            return Expression("name", name=word, start=start, end=end)
        kind, closing = ("call", ")") if self.take() == "(" else ("indexed", "]")
        arguments = [self.expression(0, depth)]
        while self.next == ",":
            if len(arguments) == MAX_ARGUMENTS:
                problem = f"the list is past the limit of {MAX_ARGUMENTS} arguments."
                raise self.fault(problem, TooLarge)
            self.take()
            arguments.append(self.expression(0, depth))
        self.expect(closing)
        return self.join(kind, arguments, start, word)
