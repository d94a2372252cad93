"""The parser for the text in a released proof or parametric certificate.

From loosest to tightest: `implies`, `or`, `and` (or a comma), `not`, comparisons (which chain),
`+ -`, `* /` (or nothing, as in `2n`), a sign, `^` or `**`, and `!`. `implies` and `^` group to the
right. Numbers are exact. What has two usual readings, such as `1/2n`, is refused.
"""

import re
from collections.abc import Collection
from fractions import Fraction
from functools import reduce

from proofs_check.algebra.syntax_tree import (
    BINDING,
    COMPARISON_BINDING,
    COMPARISONS,
    FUNCTIONS,
    MAX_ARGUMENTS,
    MAX_CHARACTERS,
    MAX_DEPTH,
    NOT_BINDING,
    SIGN_BINDING,
    Expression,
    ExpressionError,
    TooLarge,
    require,
    require_small,
)
from proofs_check.released.latex import LETTERS
from proofs_check.released.misreadings import refuse_text, refuse_tree
from proofs_check.released.tokens import CONNECTIVES, Token, read_tokens

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_SYMBOLS = {"|": "abs", "⌊": "floor", "⌈": "ceil", "∑": "sum", "∏": "product"}
_FACTOR_STARTS = ("number", "name", "√", "∑", "∏", "\\frac", "\\binom", *_CLOSING)
_PREFIX = re.compile(r"sqrt|exp|ln|log(?:_?(?P<base>[0-9]{1,9})|_(?P<letter>[^\W\d_]+))?")


def parse_released(text: str, variables: Collection[str] = ()) -> Expression:
    """Read a condition or a number. `a < b < c` becomes `a < b and b < c`.

    `n(n - 1)` is a product, and not a call, since `n` also stands alone. `variables` are names
    that do so in another text.
    """
    if len(text) > MAX_CHARACTERS:
        raise TooLarge(f"the expression is past the limit of {MAX_CHARACTERS:,} characters.")
    parser = _Parser(*read_tokens(text, variables))
    refuse_text(text)
    node = parser.expression(0)
    parser.expect("end")
    return refuse_tree(require_small(node), text)


def _too_deep(start: int) -> TooLarge:
    return TooLarge(f"the expression is past the limit of {MAX_DEPTH} levels.", start, start)


def _is_word(token: Token) -> bool:
    """Whether a name may be prose, such as `for` or `mod`, which must not become a factor."""
    spelled = re.fullmatch("[A-Za-z]{2,}", token.name) and token.name not in LETTERS
    return bool(spelled) and token.name not in FUNCTIONS and not _PREFIX.fullmatch(token.name)


class _Parser:
    """Precedence climbing over a list of tokens."""

    def __init__(self, tokens: list[Token], alone: set[str]) -> None:
        self.tokens, self.alone = tokens, alone
        self.at = self.depth = 0
        self.closing = "end"  # of the innermost bracket: it tells what a bar does

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    @property
    def last(self) -> Token:
        return self.tokens[self.at - 1]

    def take(self) -> Token:
        self.at += 1
        return self.last

    def accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        self.at += found
        return found

    def expect(self, *kinds: str) -> Token:
        token = self.take()
        if token.kind in kinds:
            return token
        wanted = " or ".join(map(repr, kinds))
        problem = f"unexpected {token.kind!r}." if kinds == ("end",) else f"expected {wanted}."
        raise ExpressionError(problem, token.start, token.end)

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _too_deep(self.next.start)

    def join(self, kind: str, operands: list[Expression], start: int, name: str = "") -> Expression:
        for operand in operands:
            require(operand, condition=kind in CONNECTIVES)
        depth = 1 + max(operand.depth for operand in operands)
        if depth > MAX_DEPTH:
            raise _too_deep(operands[-1].start)
        return Expression(kind, tuple(operands), name, start=start, end=self.last.end, depth=depth)

    def joined(self, kind: str, parts: list[Expression], start: int) -> Expression:
        return reduce(lambda left, right: self.join(kind, [left, right], start), parts)

    def expression(self, floor: int) -> Expression:
        """Read on for as long as operators bind at least as tightly as `floor`."""
        start, kind = self.next.start, ""
        self.descend()
        left = self.primary()
        if self.accept("!"):
            left = self.join("call", [left], start, "factorial")
        while True:
            previous, kind = kind, self.next.kind
            if floor <= COMPARISON_BINDING and (condition := self.condition(left, start)):
                left = condition
                continue
            if floor <= BINDING["*"] and self.factor_follows():
                self.require_product(previous == "/")
                kind = "*"
            else:
                kind = "and" if kind == "," and left.is_condition else kind
                if BINDING.get(kind, -1) < floor:
                    self.depth -= 1
                    return left
                self.take()
            right = self.expression(BINDING[kind] + (kind not in ("^", "implies")))
            left = self.join(kind, [left, right], start)

    def factor_follows(self) -> bool:
        token = self.next
        return token.kind in _FACTOR_STARTS and token.kind != self.closing and token.name != "in"

    def require_product(self, after_quotient: bool) -> None:
        """Refuse two things side by side that are not plainly factors."""
        last, token = self.last, self.next
        if after_quotient:
            problem = "this has two readings. Add brackets, as in 1/(2n) or (1/2)n."
        elif (
            (last.kind, token.kind) in (("number", "number"), ("name", "["))
            or (token.kind == "number" and self.tokens[self.at + 1].kind != "^")
            or _is_word(last)
            or (last.kind == "name" and _is_word(token))
            or (last.kind == "number" and last.value == 0 and last.end < token.start)
        ):
            problem = "an operator is missing. Write products with *, as in 2*x."
        else:
            return
        raise ExpressionError(problem, token.start, token.end)

    def condition(self, left: Expression, start: int) -> Expression | None:
        """What is said of `left`, or of each name in a list such as `x, y > 0`, if anything is."""
        at, subjects = self.at, [left]
        while left.kind == "name" and self.accept(",") and self.next.kind == "name":
            name = self.take()
            subjects.append(Expression("name", name=name.name, start=name.start, end=name.end))
        if self.last.kind != ",":
            if self.next.kind in COMPARISONS:
                return self.chain(subjects, start)
            if self.next.kind == "∈" or self.next.name == "in":
                self.take()
                return self.membership(subjects, start)
        self.at = at
        return None

    def chain(self, subjects: list[Expression], start: int) -> Expression:
        links: list[Expression] = []
        while self.next.kind in COMPARISONS:
            kind = self.take().kind
            right = self.expression(COMPARISON_BINDING + 1)
            for left in subjects:
                links.append(self.join(kind, [left, right], left.start if links else start))
            subjects = [right]
        return self.joined("and", links, start)

    def membership(self, subjects: list[Expression], start: int) -> Expression:
        """After `in`: an interval, or a set that lists its members."""
        opening = self.expect("[", "(", "{").kind
        if opening == "{":
            members = self.arguments("}")
            parts = [
                self.joined("or", [self.join("==", [name, one], start) for one in members], start)
                for name in subjects
            ]
            return self.joined("and", parts, start)
        low = self.interval_end("-")
        self.expect(",")
        high = self.interval_end("+")
        above = "<=" if opening == "[" else "<"
        below = "<=" if self.expect("]", ")").kind == "]" else "<"
        if not (low or high):
            raise ExpressionError("every number is in this interval.", start, self.last.end)
        parts = []
        for name in subjects:
            links = [self.join(above, [low, name], start)] if low else []
            links += [self.join(below, [name, high], start)] if high else []
            parts.append(self.joined("and", links, start))
        return self.joined("and", parts, start)

    def interval_end(self, sign: str) -> Expression | None:
        """None for the infinity of that sign."""
        at = self.at
        signed = self.accept(sign) or sign == "+"
        if signed and (self.next.kind == "∞" or self.next.name in ("inf", "infinity", "oo")):
            self.take()
            return None
        self.at = at
        return self.expression(COMPARISON_BINDING + 1)

    def group(self) -> Expression:
        """An argument of a LaTeX command."""
        self.descend()
        node = self.primary()
        self.depth -= 1
        return node

    def primary(self) -> Expression:
        token = self.take()
        kind, start = token.kind, token.start
        if kind == "number":
            return Expression("number", value=token.value, start=start, end=token.end)
        if kind == "name":
            return self.named(token)
        if kind in _CLOSING:
            inner = self.arguments(_CLOSING[kind], most=1)
            return self.join("call", inner, start, _SYMBOLS[kind]) if kind in _SYMBOLS else inner[0]
        if kind == "+":
            return require(self.expression(SIGN_BINDING), condition=False)
        if kind in ("-", "not"):
            kind, floor = ("neg", SIGN_BINDING) if kind == "-" else ("not", NOT_BINDING)
            return self.join(kind, [self.expression(floor)], start)
        if kind == "√":
            return self.root(start)
        if kind in ("∑", "∏"):
            return self.big_operator(token)
        if kind == "\\frac":
            return self.join("/", [self.group(), self.group()], start)
        if kind == "\\binom":
            return self.join("call", [self.group(), self.group()], start, "binomial")
        raise ExpressionError("expected a number, a name or '('.", start, token.end)

    def arguments(self, closing: str, most: int = MAX_ARGUMENTS) -> list[Expression]:
        outer, self.closing = self.closing, closing
        found = [self.expression(0)]
        while len(found) < most and self.accept(","):
            found.append(self.expression(0))
        if len(found) == MAX_ARGUMENTS and self.next.kind == ",":
            problem = f"the list is past the limit of {MAX_ARGUMENTS} arguments."
            raise TooLarge(problem, self.next.start, self.next.end)
        self.expect(closing)
        self.closing = outer
        return found

    def named(self, token: Token) -> Expression:
        name, start, opening = token.name, token.start, self.next.kind
        if (prefix := _PREFIX.fullmatch(name)) and self.factor_follows():
            return self.prefixed(prefix, start)
        if opening in ("(", "[", "{") if name in FUNCTIONS else self.is_called(name):
            call = self.join("call", self.arguments(_CLOSING[self.take().kind]), start, name)
            return _well_formed(call) if name in FUNCTIONS else call
        return Expression("name", name=name, start=start, end=token.end)

    def is_called(self, name: str) -> bool:
        return self.next.kind == "(" and name not in self.alone

    def prefixed(self, function: re.Match[str], start: int) -> Expression:
        """`log(x)`, `log n`, `ln x` or `log_2(n)`."""
        name = function[0] if function[0] in FUNCTIONS else "log"
        node = _well_formed(self.join("call", self.bare_arguments(), start, name))
        if function["base"]:
            base = Expression("number", value=Fraction(function["base"]), start=start, end=start)
        elif function["letter"]:
            base = Expression("name", name=function["letter"], start=start, end=start)
        else:
            return node
        return self.join("/", [node, self.join("call", [base], start, "log")], start)

    def bare_arguments(self) -> list[Expression]:
        """What a root or a logarithm applies to, where the brackets may be left out."""
        if self.next.kind in ("(", "[", "{"):
            return self.arguments(_CLOSING[self.take().kind])
        argument, token = self.expression(SIGN_BINDING), self.next
        if self.factor_follows() and token.kind != "√" and not _PREFIX.fullmatch(token.name):
            problem = "this has two readings. Add brackets, as in log(2n) or log(2)*n."
            raise ExpressionError(problem, token.start, token.end)
        return [argument]

    def root(self, start: int) -> Expression:
        if not self.accept("["):
            return _well_formed(self.join("call", self.bare_arguments(), start, "sqrt"))
        one = Expression("number", value=Fraction(1), start=start, end=start)
        exponent = self.join("/", [one, *self.arguments("]", most=1)], start)
        return self.join("^", [self.group(), exponent], start)

    def big_operator(self, token: Token) -> Expression:
        r"""`\sum_{k=1}^{n} TERM`, where the term ends at the next `+`, `-` or comparison."""
        below = self.group() if self.next.name == "_" and self.take() else None
        if not below or below.kind != "==" or not self.accept("^"):
            problem = r"expected an index and its two ends, as in \sum_{k=1}^{n}."
            raise ExpressionError(problem, token.start, self.last.end)
        self.alone.add(self.next.name)  # so that ^n (k + 1) is no call
        high = self.group()
        operands = [self.expression(BINDING["*"]), *below.operands, high]
        return _well_formed(self.join("call", operands, token.start, _SYMBOLS[token.kind]))


def _well_formed(call: Expression) -> Expression:
    wanted, given = FUNCTIONS[call.name], len(call.operands)
    if call.is_ranged and (given != wanted or call.operands[1].kind != "name"):
        usage = f"a term, an index and its two ends, as in {call.name}(k^2, k, 1, n)"
    elif given != (wanted or max(given, 2)):
        usage = {1: "one argument", 2: "two arguments", None: "two arguments or more"}[wanted]
    else:
        return call
    raise ExpressionError(f"{call.name} takes {usage}.", call.start, call.end)
