"""The parser for statements and conjectures. Standard library only; nothing is ever executed.

From loosest to tightest: `implies`, `or`, `and`, `not`, comparisons (which chain), `+ -`, `* /`,
a sign, and `^` or `**`. `implies` and `^` group to the right. Numbers are exact.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from typing import NamedTuple

from proofs_check.digits import read_integer

MAX_CHARACTERS = 50_000
MAX_TOKENS = 5_000
MAX_DEPTH = 100
MAX_ARGUMENTS = 100
MAX_DIGITS = 10_000

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
CONNECTIVES = ("not", "and", "or", "implies")
RANGED = ("sum", "product", "largest", "least")  # each takes TERM, INDEX, LOW, HIGH
# How many arguments each takes. None stands for two or more.
FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(("abs", "sqrt", "exp", "log", "floor", "ceil", "factorial"), 1),
    "min": None,
    "max": None,
    "binomial": 2,
    **dict.fromkeys(RANGED, 4),
}

BINDING = {"implies": 1, "or": 2, "and": 3, "+": 6, "-": 6, "*": 7, "/": 7, "^": 9}
NOT_BINDING, COMPARISON_BINDING, SIGN_BINDING = 4, 5, 8
_SPELLINGS = {"**": "^", "=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*", "·": "*"}
_TOKEN = re.compile(
    r"(?P<number>(?=\.?[0-9])(?P<whole>[0-9]*+)\.?(?P<part>[0-9]*+)"
    r"(?:[eE](?P<sign>[+-]?)(?P<power>[0-9]++))?)"
    r"|(?P<name>[^\W\d²³¹⁰⁴-⁹ⁿ][^\W²³¹⁰⁴-⁹ⁿ]*+)"
    r"|(?P<symbol>\*\*|[<>=!]=|[-+*/^(),<>=≤≥≠−×·])|\S"
)


class ExpressionError(ValueError):
    """A fault at a place in an expression."""

    def __init__(self, problem: str, start: int = 0, end: int = 0) -> None:
        super().__init__(problem, start, end)
        self.problem, self.start, self.end = problem, start, end

    def __str__(self) -> str:
        return self.problem

    def pointing_at(self, text: str) -> str:
        """The problem, then the text around it, with carets under the place."""
        first = max(self.start - 40, 0)
        shown = "".join(c if c.isprintable() else " " for c in text[first : first + 76])
        carets = "^" * max(min(self.end, first + 76) - self.start, 1)
        return f"{self.problem}\n  {shown}\n  {' ' * (self.start - first)}{carets}"


class TooLarge(ExpressionError):
    """An expression, or its value, is past a limit."""


@dataclass(frozen=True)
class Expression:
    """A `number`, a `name`, a `call`, `neg`, or an operator as it is spelled above."""

    kind: str
    operands: tuple["Expression", ...] = ()
    name: str = ""  # of a name or a call
    value: Fraction = Fraction(0)  # of a number
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)
    depth: int = field(default=1, compare=False)

    @property
    def is_condition(self) -> bool:
        return self.kind in COMPARISONS or self.kind in CONNECTIVES

    @property
    def is_ranged(self) -> bool:
        return self.kind == "call" and self.name in RANGED


def walk(node: Expression) -> Iterator[Expression]:
    """The node and all below it, from left to right."""
    yield node
    for operand in node.operands:
        yield from walk(operand)


def free_names(*nodes: Expression) -> list[str]:
    """The variables, in the order of first use. An index is bound in its term alone."""
    names: list[str] = []
    for node in nodes:
        if node.is_ranged:
            term, index, *ends = node.operands
            names += [name for name in free_names(term) if name != index.name] + free_names(*ends)
        else:
            names += [node.name] if node.kind == "name" else free_names(*node.operands)
    return list(dict.fromkeys(names))


def parse(text: str) -> Expression:
    """Read a condition or a number. `a < b < c` becomes `a < b and b < c`."""
    if len(text) > MAX_CHARACTERS:
        raise TooLarge(f"the expression is past the limit of {MAX_CHARACTERS:,} characters.")
    parser = _Parser(list(_tokens(text)))
    node = parser.expression(0, 1)
    parser.expect("end")
    return node


def cut_at_commas(text: str) -> Iterator[str]:
    """Those inside brackets, as in max(x, y), stay."""
    start = depth = 0
    for at, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        if letter == "," and depth == 0:
            yield text[start:at]
            start = at + 1
    yield text[start:]


def require(node: Expression, *, condition: bool) -> Expression:
    """Refuse a number where a condition belongs, and the reverse."""
    if node.is_condition != condition:
        wanted = "a comparison, such as x >= 0" if condition else "a number, not a comparison"
        raise ExpressionError(f"expected {wanted}.", node.start, node.end)
    return node


def unknown_name(node: Expression, kind: str, known: list[str]) -> ExpressionError:
    """The error for a name or a call that means nothing, with the nearest one that does."""
    nearest = get_close_matches(node.name[:100], known, 1)
    advice = f"Did you mean {nearest[0]}?" if nearest else f"Known: {', '.join(known)}."
    problem = f"unknown {kind} {node.name[:40]!r}. {advice}"
    return ExpressionError(problem, node.start, node.start + len(node.name))


class _Token(NamedTuple):
    kind: str  # number, name, end, or the operator itself
    start: int
    end: int
    name: str = ""
    value: Fraction = Fraction(0)


def _tokens(text: str) -> Iterator[_Token]:
    for count, match in enumerate(_TOKEN.finditer(text)):
        word, (start, end) = match[0], match.span()
        if count >= MAX_TOKENS:
            raise TooLarge(f"the expression is past the limit of {MAX_TOKENS:,} parts.", start, end)
        if match["number"]:
            yield _Token("number", start, end, value=_number(match))
        elif match["symbol"] or word in CONNECTIVES:
            yield _Token(_SPELLINGS.get(word, word), start, end)
        elif match["name"]:
            yield _Token("name", start, end, name=word)
        else:
            advice = "Write with + - * / ^, comparisons, and, or, not and implies."
            raise ExpressionError(f"{word!r} has no meaning here. {advice}", start, end)
    yield _Token("end", len(text), len(text))


def _number(match: re.Match[str]) -> Fraction:
    digits, power = match["whole"] + match["part"], (match["power"] or "").lstrip("0") or "0"
    if len(power) <= len(str(MAX_DIGITS)):
        exponent = int((match["sign"] or "") + power) - len(match["part"])
        if max(len(digits) + max(exponent, 0), 1 - exponent) <= MAX_DIGITS:
            return read_integer(digits) * Fraction(10) ** exponent
    raise TooLarge(f"the number is past the limit of {MAX_DIGITS:,} digits.", *match.span())


def _too_deep(start: int) -> TooLarge:
    return TooLarge(f"the expression is past the limit of {MAX_DEPTH} levels.", start, start)


def _join(
    kind: str, operands: list[Expression], start: int, end: int, name: str = ""
) -> Expression:
    for operand in operands:
        require(operand, condition=kind in CONNECTIVES)
    depth = 1 + max(operand.depth for operand in operands)
    if depth > MAX_DEPTH:
        raise _too_deep(operands[-1].start)
    return Expression(kind, tuple(operands), name, start=start, end=end, depth=depth)


class _Parser:
    """Precedence climbing over a list of tokens."""

    def __init__(self, tokens: list[_Token]) -> None:
        self.tokens, self.at = tokens, 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    @property
    def end(self) -> int:
        return self.tokens[self.at - 1].end

    def take(self) -> _Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def expect(self, kind: str) -> None:
        token = self.take()
        if token.kind == kind:
            return
        if token.kind in ("number", "name", "("):
            problem = "an operator is missing. Write products with *, as in 2*x."
        elif kind == ")":
            problem = "expected ')'."
        else:
            problem = f"unexpected {token.kind!r}."
        raise ExpressionError(problem, token.start, token.end)

    def expression(self, floor: int, depth: int) -> Expression:
        """Read on for as long as operators bind at least as tightly as `floor`."""
        start = self.next.start
        if depth > MAX_DEPTH:
            raise _too_deep(start)
        left = self.operand(depth + 1)
        while True:
            kind = self.next.kind
            if kind in COMPARISONS and floor <= COMPARISON_BINDING:
                left = self.chain(left, start, depth + 1)
            elif BINDING.get(kind, -1) >= floor:
                self.take()
                right = self.expression(BINDING[kind] + (kind not in ("^", "implies")), depth + 1)
                left = _join(kind, [left, right], start, self.end)
            else:
                return left

    def chain(self, left: Expression, start: int, depth: int) -> Expression:
        links = None
        while self.next.kind in COMPARISONS:
            kind = self.take().kind
            right = self.expression(COMPARISON_BINDING + 1, depth)
            link = _join(kind, [left, right], left.start if links else start, self.end)
            links, left = _join("and", [links, link], start, self.end) if links else link, right
        return links or left

    def operand(self, depth: int) -> Expression:
        token = self.take()
        if token.kind == "number":
            return Expression("number", value=token.value, start=token.start, end=token.end)
        if token.kind == "name":
            if self.next.kind == "(":
                return self.call(token, depth)
            return Expression("name", name=token.name, start=token.start, end=token.end)
        if token.kind == "(":
            inner = self.expression(0, depth)
            self.expect(")")
            return inner
        if token.kind == "+":
            return require(self.expression(SIGN_BINDING, depth), condition=False)
        if token.kind in ("-", "not"):
            kind, floor = ("neg", SIGN_BINDING) if token.kind == "-" else ("not", NOT_BINDING)
            return _join(kind, [self.expression(floor, depth)], token.start, self.end)
        raise ExpressionError("expected a number, a name or '('.", token.start, token.end)

    def call(self, function: _Token, depth: int) -> Expression:
        arguments: list[Expression] = []
        while not arguments or self.next.kind == ",":
            comma = self.take()
            if len(arguments) == MAX_ARGUMENTS:
                problem = f"the call is past the limit of {MAX_ARGUMENTS} arguments."
                raise TooLarge(problem, comma.start, comma.end)
            arguments.append(self.expression(0, depth))
        self.expect(")")
        node = _join("call", arguments, function.start, self.end, function.name)
        return _well_formed(node) if node.name in FUNCTIONS else node


def _well_formed(call: Expression) -> Expression:
    wanted, given = FUNCTIONS[call.name], len(call.operands)
    if call.is_ranged and (given != wanted or call.operands[1].kind != "name"):
        usage = f"a term, an index and its two ends, as in {call.name}(k^2, k, 1, n)"
    elif given != (wanted or max(given, 2)):
        usage = {1: "one argument", 2: "two arguments", None: "two arguments or more"}[wanted]
    else:
        return call
    raise ExpressionError(f"{call.name} takes {usage}.", call.start, call.end)
