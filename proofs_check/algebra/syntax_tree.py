"""What the parser makes. docs/notation.md says what each part means."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property

MAX_CHARACTERS = 50_000
MAX_TOKENS = 5_000
MAX_DIGITS = 10_000
MAX_DEPTH = 100
MAX_ARGUMENTS = 100
MAX_SIZE = 200_000

CONNECTIVES = ("not", "and", "or", "implies", "iff")
COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
RANGED = ("sum", "product", "largest", "least")  # each takes TERM, INDEX, LOW, HIGH
# How many arguments each takes. None stands for two or more.
FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(("abs", "sqrt", "exp", "log", "floor", "ceil", "factorial"), 1),
    "min": None,
    "max": None,
    "binomial": 2,
    **dict.fromkeys(RANGED, 4),
}
QUANTIFIERS = ("forall", "exists")
EXTREMA = ("maximum", "minimum", "supremum", "infimum", "argmax", "argmin")
LIMITS = ("limit", "limit_above", "limit_below", "limit_integer")
ORDERS = ("big_o", "big_o_integer")
# What each takes: N is a number, C a condition, and V a variable, bound in the parts before it.
FORMS = {
    **dict.fromkeys(RANGED, ("NVNN",)),
    **dict.fromkeys(QUANTIFIERS, ("CV", "CVNN")),
    **dict.fromkeys(EXTREMA, ("NCV", "NV")),
    **dict.fromkeys((*LIMITS, "derivative"), ("NVN",)),
    **dict.fromkeys(ORDERS, ("NNV",)),
    "integer": ("N",),
}
PREDICATES = (*QUANTIFIERS, *ORDERS, "integer")  # the calls that are conditions
RESERVED = frozenset([*CONNECTIVES, *FORMS, *FUNCTIONS, "infinity"])

BINDING = {"iff": 0, "implies": 1, "or": 2, "and": 3, "+": 6, "-": 6, "*": 7, "/": 7, "^": 9}
NOT_BINDING, COMPARISON_BINDING, SIGN_BINDING = 4, 5, 8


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
    """A `number`, a `name`, a `call`, `indexed` as in a[i], `infinity`, `neg`, or an operator."""

    kind: str
    operands: tuple["Expression", ...] = ()
    name: str = ""  # of a name, a call or a sequence
    value: Fraction = Fraction(0)  # of a number
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)
    depth: int = field(default=1, compare=False)

    @property
    def is_condition(self) -> bool:
        return self.kind in COMPARISONS or self.kind in CONNECTIVES or self.calls(*PREDICATES)

    @property
    def is_ranged(self) -> bool:
        return self.calls(*RANGED)

    @property
    def is_unknown(self) -> bool:
        """Whether it applies a sequence or a function that the language does not define."""
        return self.kind == "indexed" or (self.kind == "call" and self.name not in RESERVED)

    @property
    def binds_at(self) -> int:
        """The place of the variable that it binds in the operands before that one, or 0."""
        forms = FORMS.get(self.name, ()) if self.kind == "call" else ()
        return max([0, *(form.find("V") for form in forms if len(form) == len(self.operands))])

    @cached_property
    def size(self) -> int:
        """About the length of its text, with each part counted as often as it is used."""
        digits = (self.value.numerator.bit_length() + self.value.denominator.bit_length()) // 3
        return 1 + len(self.name) + digits + sum(operand.size for operand in self.operands)

    def calls(self, *names: str) -> bool:
        return self.kind == "call" and self.name in names


def walk(node: Expression) -> Iterator[Expression]:
    """The node and all below it, from left to right."""
    yield node
    for operand in node.operands:
        yield from walk(operand)


def free_names(*nodes: Expression) -> list[str]:
    """The variables that nothing binds, in the order of first use."""
    names: list[str] = []
    for node in nodes:
        if at := node.binds_at:
            inside, bound = free_names(*node.operands[:at]), node.operands[at].name
            names += [name for name in inside if name != bound]
            names += free_names(*node.operands[at + 1 :])
        else:
            names += [node.name] if node.kind == "name" else free_names(*node.operands)
    return list(dict.fromkeys(names))


def require(node: Expression, *, condition: bool) -> Expression:
    """Refuse a number where a condition belongs, and the reverse."""
    if node.is_condition != condition:
        wanted = "a comparison, such as x >= 0" if condition else "a number, not a comparison"
        raise ExpressionError(f"expected {wanted}.", node.start, node.end)
    return node


def require_small(node: Expression) -> Expression:
    if node.depth > MAX_DEPTH:
        at = node.operands[-1].start
        raise TooLarge(f"the expression is past the limit of {MAX_DEPTH} levels.", at, at)
    if node.size > MAX_SIZE:
        problem = f"written out, the expression is past the limit of {MAX_SIZE:,} characters."
        raise TooLarge(problem, node.start, node.end)
    return node


def joined(kind: str, operands: list[Expression], name: str, start: int, end: int) -> Expression:
    """A node over these operands, if they are what it takes."""
    depth = 1 + max(operand.depth for operand in operands)
    node = Expression(kind, tuple(operands), name, start=start, end=end, depth=depth)
    for operand, sort in zip(operands, _form(node), strict=True):
        require(operand, condition=sort == "C")
    return require_small(node)


def _form(node: Expression) -> str:
    name, given = node.name, len(node.operands)
    if node.kind != "call" or name not in RESERVED:
        return ("C" if node.kind in CONNECTIVES else "N") * given
    for form in FORMS.get(name, ["N" * (FUNCTIONS.get(name) or max(given, 2))]):
        if len(form) == given and ("V" not in form or node.operands[form.find("V")].kind == "name"):
            return form
    if name in RANGED:
        usage = f"a term, an index and its two ends, as in {name}(k^2, k, 1, n)"
    elif name in FORMS:
        words = {"N": "a number", "C": "a condition", "V": "a variable"}
        usage = ", then ".join(words[sort] for sort in FORMS[name][0])
    else:
        usage = {1: "one argument", 2: "two arguments"}.get(
            FUNCTIONS.get(name) or 0, "two arguments or more"
        )
    raise ExpressionError(f"{name} takes {usage}.", node.start, node.end)


def unknown_name(node: Expression, kind: str, known: list[str]) -> ExpressionError:
    """The error for a name or a call that means nothing, with the nearest one that does."""
    nearest = get_close_matches(node.name[:100], known, 1)
    advice = f"Did you mean {nearest[0]}?" if nearest else f"Known: {', '.join(known)}."
    problem = f"unknown {kind} {node.name[:40]!r}. {advice}"
    return ExpressionError(problem, node.start, node.start + len(node.name))
