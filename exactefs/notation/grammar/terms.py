"""The grammar of numbers. `conditions` adds that of conditions, and `operators` that of sums."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from exactefs.notation import trees, vocabulary as known
from exactefs.notation.grammar.ellipses import has_dots, run_in
from exactefs.notation.letters import LETTERS
from exactefs.notation.scanner import BRACKETS, OPERAND_ENDS, OPERAND_STARTS, Symbol, unknown
from exactefs.notation.trees import call, fault, make, two_readings, whole
from exactefs.notation.usage import Usage, enclosed
from proofs_check.algebra.syntax_tree import (
    MAX_ARGUMENTS,
    RESERVED,
    Expression,
    TooLarge,
    joined,
)

MAX_NESTING = 40  # each level takes up to twenty of Python's thousand
_ENCLOSURES = {"|": "abs", "|(": "abs", r"\lfloor": "floor", r"\lceil": "ceil"}
_LIST_OPENINGS = ("(", "[", "{", r"\{")


class Terms(ABC):
    """Recursive descent over a list of symbols, the last of which is `end`."""

    def __init__(self, symbols: Sequence[Symbol], usage: Usage, is_tex: bool) -> None:
        self.symbols, self.usage, self.is_tex = symbols, usage, is_tex
        self.at = self.depth = 0
        self.closing = "end"  # of the innermost bracket: it tells what a bar does
        self.open_ended: dict[int, Expression] = {}  # each \sum, under the symbol where it stopped
        self.postponed: tuple[int, Expression] | None = None  # a factor given back, and its end

    @abstractmethod
    def sentence(self, *, in_list: bool = False) -> Expression:
        """A condition or a number. In a list, a comma ends it."""

    @abstractmethod
    def operator(self, symbol: Symbol) -> Expression:
        r"""What follows \sum, \max, \lim and their like."""

    @abstractmethod
    def derivative(self) -> Expression | None:
        r"""After \frac: the derivative, if this is one."""

    @abstractmethod
    def continued(self, operator: Expression, total: Expression) -> Expression:
        """The sum `total`, whose last term holds the variable of an operator that came before."""

    # Symbols

    @property
    def next(self) -> Symbol:
        return self.symbols[self.at]

    @property
    def last(self) -> Symbol:
        return self.symbols[self.at - 1]

    def ahead(self, count: int) -> list[str]:
        return [symbol.kind for symbol in self.symbols[self.at : self.at + count]]

    def take(self) -> Symbol:
        symbol = self.next
        self.at += symbol.kind != "end"
        return symbol

    def accept(self, *kinds: str) -> Symbol | None:
        return self.take() if self.next.kind in kinds else None

    def expect(self, *kinds: str) -> Symbol:
        if self.next.kind in kinds:
            return self.take()
        if self.next.kind == "gap":
            raise fault("this space parts two formulas. Write a comma, or a sign.", self.next)
        found = self.next.text or self.next.kind
        wanted = " or ".join(f"'{kind}'" for kind in kinds)
        raise fault(
            f"unexpected '{found}'." if "end" in kinds else f"expected {wanted}.", self.next
        )

    def nested(self, read: Callable[[], Expression]) -> Expression:
        self.depth += 1
        if self.depth > MAX_NESTING:
            problem = f"the expression is past the limit of {MAX_NESTING} levels of brackets."
            raise TooLarge(problem, self.next.start, self.next.end)
        node = read()
        self.depth -= 1
        return node

    def within(self, closing: str, read: Callable[[], Expression]) -> Expression:
        outer, self.closing = self.closing, closing
        node = self.nested(read)
        self.expect(closing)
        self.closing = outer
        return node

    def group(self) -> Expression:
        """An argument of a command."""
        self.expect("{")
        return self.within("}", self.number)

    def arguments(self) -> list[Expression]:
        def listed() -> Expression:
            found = [self.sentence(in_list=True)]
            while self.accept(","):
                if len(found) == MAX_ARGUMENTS:
                    problem = f"the list is past the limit of {MAX_ARGUMENTS} arguments."
                    raise TooLarge(problem, self.last.start, self.last.end)
                found.append(self.sentence(in_list=True))
            return Expression("list", tuple(found))

        return list(self.within(BRACKETS[self.take().kind], listed).operands)

    def arithmetic(self, kind: str, *operands: Expression, name: str = "") -> Expression:
        checked = [trees.expect(operand, condition=False) for operand in operands]
        return make(kind, *checked, name=name, at=self.last)

    # From the loosest to the tightest

    def number(self) -> Expression:
        return trees.expect(self.sum(), condition=False)

    def sum(self) -> Expression:
        signs, terms = ["+"], [self.product()]
        unclosed: list[Expression] = []
        while self.next.kind in ("+", "-"):
            unclosed += [self.open_ended[self.at]] if self.at in self.open_ended else []
            signs.append(self.take().kind)
            terms.append(self.product())
            for operator in unclosed:
                if trees.mentions(terms[-1], trees.variable_of(operator)):
                    total = self.continued(operator, self.added(signs, terms))
                    signs, terms, unclosed = ["+"], [total], [total]
        return self.added(signs, terms)

    def added(self, signs: list[str], terms: list[Expression]) -> Expression:
        while len(terms) > 1 and has_dots(terms):
            run = run_in(terms)
            if len(set(signs[run.first : run.stop])) > 1:
                raise fault("the signs around these dots differ. Use an index.", terms[run.first])
            terms[run.first : run.stop] = [run.ranged("sum")]
            del signs[run.first + 1 : run.stop]
        total = terms[0]
        for sign, term in zip(signs[1:], terms[1:], strict=True):
            checked = (trees.expect(part, condition=False) for part in (total, term))
            total = make(sign, *checked)
        return total

    def product(self, index: Expression | None = None) -> Expression:
        """With the `index` of an operator whose term this is, it stops before another operator."""
        signs, factors = ["*"], [self.signed()]
        while self.next.kind in ("*", "/") or self.factor_follows():
            at, sign = self.at, self.accept("*", "/")
            if not sign:
                self.require_product(signs[-1] == "/")
            is_operator = self.next.kind == "function" and self.ahead(2)[1] == "_"
            factor = self.signed()
            is_operator &= bool(trees.bound_at(factor))
            if index and is_operator and not trees.mentions(factor, index):
                self.postponed, self.at = (self.at, factor), at
                break
            signs.append(sign.kind if sign else "*")
            factors.append(factor)
        while len(factors) > 1 and has_dots(factors) and "/" not in signs:
            run = run_in(factors)
            factors[run.first : run.stop] = [run.ranged("product")]
        pairs = zip(signs[1:], factors[1:], strict=False)
        return reduce(lambda left, pair: self.multiplied(left, *pair), pairs, factors[0])

    def multiplied(self, left: Expression, sign: str, right: Expression) -> Expression:
        return make(sign, *(trees.expect(part, condition=False) for part in (left, right)))

    def factor_follows(self) -> bool:
        return self.next.kind in OPERAND_STARTS and self.next.kind != self.closing

    def require_product(self, after_quotient: bool) -> None:
        """Refuse two things side by side that are not plainly factors."""
        last, symbol = self.last, self.next
        if after_quotient:
            raise two_readings("Add brackets, as in 1/(2n) or (1/2)n.", symbol)
        if last.kind == "number" and self.ahead(7) == ["frac", *["{", "number", "}"] * 2]:
            raise two_readings("Write + for a mixed number, or * for a product.", symbol)
        is_lone_number = symbol.kind == "number" and self.ahead(2)[1] not in ("^", "!")
        if (
            (symbol.kind == "number" and (last.kind == "number" or is_lone_number))
            or _is_word(last)
            or (last.kind == "name" and _is_word(symbol))
            or (last.kind == "number" and last.value == 0 and symbol.spaced)
        ) and "dots" not in (last.kind, symbol.kind):
            if last.text in known.REFUSALS or symbol.text in known.REFUSALS:
                word = last if last.text in known.REFUSALS else symbol
                raise unknown(word.text, word)
            raise fault("an operator is missing. Write products with *, as in 2*x.", symbol)

    def signed(self) -> Expression:
        if self.postponed:
            (self.at, factor), self.postponed = self.postponed, None
            return factor
        if sign := self.accept("-", "+"):
            operand = trees.expect(self.nested(self.signed), condition=False)
            return make("neg", operand, at=sign) if sign.kind == "-" else operand
        return self.power()

    def power(self) -> Expression:
        start, base = self.next, self.primary()
        if self.next.kind == "plus":
            if self.last.kind not in (")", "]", r"\}") or self.ahead(2)[1] == "number":
                raise two_readings("For the positive part, write (x)^+.", self.next)
            self.take()
            base = self.arithmetic("call", base, whole(0), name="max")
        if self.accept("!"):
            base = self.arithmetic("call", base, name="factorial")
        if self.accept("^"):
            is_braced = self.next.kind == "{"
            exponent = self.group() if is_braced else self.nested(self.signed)
            if is_braced and self.next.kind in ("^", "!"):
                raise two_readings("Add brackets, as in (2^n)! or 2^{n!}.", self.next)
            base = self.arithmetic("^", base, exponent)
        return base if start.start >= base.start else replace(base, start=start.start)

    def primary(self) -> Expression:
        symbol = self.take()
        match symbol.kind:
            case "number":
                return Expression("number", value=symbol.value, start=symbol.start, end=symbol.end)
            case "name":
                return self.named(symbol)
            case "infinity" | "dots":
                return make(symbol.kind, at=symbol)
            case "frac":
                return self.derivative() or self.arithmetic("/", self.group(), self.group())
            case "binom":
                return self.arithmetic("call", self.group(), self.group(), name="binomial")
            case "root":
                return self.root()
            case "function" if symbol.text in ("log", "exp", "sqrt"):
                return self.prefixed(symbol)
            case "function":
                return self.nested(lambda: self.operator(symbol))
            case opening if opening in BRACKETS:
                return self.bracketed(symbol)
        raise fault("expected a number, a name or '('.", symbol)

    def bracketed(self, opening: Symbol) -> Expression:
        before = self.symbols[self.at - 2].kind if self.at > 1 else ""
        if opening.kind == "|" and before in OPERAND_ENDS:
            self.require_flat_bars(opening)
        inner = self.within(BRACKETS[opening.kind], self.sentence)
        if opening.kind in _ENCLOSURES:
            return self.arithmetic("call", inner, name=_ENCLOSURES[opening.kind])
        is_sum = inner.kind in ("+", "-")
        if opening.kind == r"\{" and not is_sum and self.next.kind != "plus":
            raise two_readings("Write round brackets, or x - floor(x).", opening)
        if opening.kind == "{" and self.is_tex and self.symbols[self.at - 2].kind != ")":
            is_raised = self.next.kind in ("^", "!", "plus")
            is_factor = before in ("-", "*", "/", *OPERAND_ENDS) or self.next.kind in ("*", "/")
            if (is_sum and (is_raised or is_factor or self.factor_follows())) or (
                inner.kind in ("neg", "*") and (is_raised or before == "/")
            ):
                raise two_readings("TeX does not print braces. Write round brackets.", opening)
        return inner if inner.kind == "name" else replace(inner, end=self.last.end)

    def require_flat_bars(self, opening: Symbol) -> None:
        """In `|2|x| - 1|`, the third bar may open or close."""
        kinds = [symbol.kind for symbol in self.symbols[: self.at - 1]]
        if "|" in kinds and self.closing != "|" and kinds[-1] != "|":
            between = kinds[len(kinds) - kinds[::-1].index("|") :]
            is_nested = between[0] in OPERAND_STARTS and (
                self.next.kind in ("+", "-") or set(between) <= {"name", "number"}
            )
            if is_nested:
                raise two_readings(r"Write abs(...), or \left| and \right|.", opening)

    def root(self) -> Expression:
        if self.ahead(2) == ["{", "}"]:
            self.at += 2
            return self.arithmetic("call", self.group(), name="sqrt")
        degree = self.group()
        radicand = self.group()
        if (trees.integer_value(degree) or 0) % 2:
            return self.arithmetic("root", radicand, degree)
        return self.arithmetic("^", radicand, make("/", whole(1), degree))

    def prefixed(self, function: Symbol) -> Expression:
        r"""`log(x)`, `log n`, `\log_2 n` or `\log^2 n`."""
        base = exponent = None
        for _ in range(2):
            if function.text == "log" and not base and self.accept("_"):
                base = self.group()
            elif not exponent and (sign := self.accept("^")):
                exponent = self.group() if self.next.kind == "{" else self.primary()
                if function.text != "log" or (trees.integer_value(exponent) or 0) < 1:
                    raise two_readings("Write the power after brackets, as in (log(x))^k.", sign)
        node = call(function.text, self.operand_of(function), at=function)
        node = self.arithmetic("/", node, call("log", base)) if base else node
        return self.arithmetic("^", node, exponent) if exponent else node

    def operand_of(self, function: Symbol) -> Expression:
        advice = "Add brackets, as in log(2n) or log(2)*n."
        if self.next.kind in _LIST_OPENINGS:
            opening, (argument, *others) = self.next, self.arguments()
            if others:
                raise fault(f"{function.text} takes one argument.", function)
            is_hidden = opening.kind == "{" and argument.kind in ("+", "-")
            is_raised = self.next.kind in ("^", "!") and function.text != "sqrt"
            if self.is_tex and (is_raised or (is_hidden and self.symbols[self.at - 2].kind != ")")):
                raise two_readings("Add brackets, as in (log(x))^2 or log(x^2).", opening)
            return trees.expect(argument, condition=False)
        argument = trees.expect(self.nested(self.signed), condition=False)
        if self.factor_follows() and self.next.kind not in ("function", "root"):
            raise two_readings(advice, self.next)
        if self.next.kind == "/" and function.text != "sqrt":
            divisor = self.symbols[self.at + 1]
            is_usual = divisor.kind == "function" or divisor.text in trees.free(argument)
            if not is_usual and (self.is_tex or argument == whole(1)):
                raise two_readings("Add brackets, as in log(n/2) or log(n)/2.", self.next)
        return argument

    def named(self, name: Symbol) -> Expression:
        opening = self.next.kind
        if name.upright and name.text == "d":
            raise fault(r"a differential is known in \frac{d}{dx} only.", name)
        if name.text in RESERVED and not name.subscript:
            if name.text == "infinity":
                return make("infinity", at=name)
            if opening in _LIST_OPENINGS and (opening == "(" or name.text not in self.usage.alone):
                return self.checked(name, self.arguments())
        head = self.subscripted(name)
        if opening in ("(", "["):
            inside = list(enclosed(self.symbols, self.at))
            if opening == "[" and self.is_tex and name.text in ("E", "P", "Pr", "Var", "Cov"):
                raise unknown("Pr", name)
            is_index = opening == "[" and not self.is_tex and not self.next.spaced
            if is_index or not self.usage.multiplies(name, inside):
                arguments = self.arguments()
                if opening == "[":
                    return self.arithmetic("indexed", *head.operands, *arguments, name=name.text)
                return self.arithmetic("applied", head, *arguments, name=name.text)
        return head if name.subscript else trees.named(name.text, name)

    def checked(self, name: Symbol, arguments: list[Expression]) -> Expression:
        """A call in the plain form, such as `sum(k^2, k, 1, n)`."""
        stand_ins = [
            replace(_AS_CONDITION, start=part.start, end=part.end)
            if trees.is_condition(part)
            else part
            for part in arguments
        ]
        checked = joined("call", stand_ins, name.text, name.start, self.last.end)
        return trees.rebuilt(checked, arguments)

    def subscripted(self, name: Symbol) -> Expression:
        indices: list[Expression] = []
        if name.subscript:
            symbols = [*name.subscript, Symbol("end", name.end, name.end)]
            inner = type(self)(symbols, self.usage, self.is_tex)
            inner.depth = self.depth
            while not indices or inner.accept(","):
                indices.append(inner.nested(inner.index))
            inner.expect("end")
        return make("subscripted", *indices, name=name.text, at=name)

    def index(self) -> Expression:
        symbol, is_whole = self.next, self.ahead(2)[1:] in ([","], ["end"])
        if symbol.kind == "label":
            return make("label", name=self.take().text, at=symbol)
        if is_whole and symbol.kind == "name" and not symbol.subscript and _is_upright(symbol):
            return make("label", name="_" + self.take().text, at=symbol)
        if symbol.kind == "(" and self.symbols[-2].kind == ")":
            raise two_readings("For the k-th largest, use another letter.", symbol)
        return self.number()


_AS_CONDITION = Expression("==", (whole(0), whole(0)))


def _is_upright(name: Symbol) -> bool:
    return name.upright and len(name.text) > 1


def _is_word(symbol: Symbol) -> bool:
    """Whether a name may be prose, such as `mod`, which must not become a factor."""
    is_bare = symbol.kind == "name" and not symbol.upright and not symbol.subscript
    return (
        is_bare
        and len(symbol.text) > 1
        and symbol.text.isalpha()
        and symbol.text not in (LETTERS | RESERVED)
    )
