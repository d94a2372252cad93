"""A formula set as mathematics, in LaTeX or MathML. Only what the parser made of it is set."""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from exactefs.notation.letters import LETTERS, NAMES, greek
from proofs_check.algebra.syntax import (
    BINDING,
    COMPARISONS,
    Expression,
    ExpressionError,
    parse,
)
from proofs_check.algebra.syntax_text import as_text, binding
from proofs_check.algebra.syntax_tree import LIMITS, QUANTIFIERS

WIDEST = 76  # digits on a line
# As in delta_1, x2 and s_weak, but not my_rate.
_INDEXED = re.compile(r"([^\W\d_]+)_([^\W_]|\d+)|([^\W\d_])(\d+)|([^\W\d_])_([^\W_]+)")
_MARKED = re.compile(r"([A-Za-z]+)(_hat|_bar|_tilde|_under|_star)(?:_([A-Za-z0-9]+))?")
_OPERATORS = {"maximum": "max", "minimum": "min", "supremum": "sup", "infimum": "inf"}
_OPERATORS |= {"argmax": "argmax", "argmin": "argmin", **dict.fromkeys(LIMITS, "lim")}
_ATOM = BINDING["^"] + 1

# Each form in LaTeX and in MathML. #1, #2 and #3 stand for its parts.
_FORMS = {
    "number": ("#1", "<mn>#1</mn>"),
    "letter": ("#1", "<mi>#1</mi>"),
    "word": (r"\mathrm{#1}", "<mi>#1</mi>"),
    "subscript": ("#1_{#2}", "<msub>#1<mrow>#2</mrow></msub>"),
    "prime": ("#1'", "<msup><mrow>#1</mrow><mo>′</mo></msup>"),
    "(": ("(#1)", '<mrow><mo stretchy="false">(</mo>#1<mo stretchy="false">)</mo></mrow>'),
    "tall(": (r"\left(#1\right)", "<mrow><mo>(</mo>#1<mo>)</mo></mrow>"),
    "/": (r"\frac{#1}{#2}", "<mfrac><mrow>#1</mrow><mrow>#2</mrow></mfrac>"),
    "^": ("{#1}^{#2}", "<msup><mrow>#1</mrow><mrow>#2</mrow></msup>"),
    "beside": ("#1 #2", "#1#2"),
    "spaced": (r"#1\,#2", '#1<mspace width="0.17em"/>#2'),
    **{
        word: (rf"#1 \mbox{{ {word} }} #2", f"#1<mtext>&#160;{word}&#160;</mtext>#2")
        for word in ("and", "or")
    },
    **{
        f"_{name}": (latex + "{#1}", f"<m{side}><mrow>#1</mrow><mo>{sign}</mo></m{side}>")
        for name, latex, side, sign in (
            ("hat", r"\hat", "over", "^"),
            ("bar", r"\bar", "over", "¯"),
            ("tilde", r"\tilde", "over", "~"),
            ("under", r"\underline", "under", "_"),
        )
    },
    "_star": ("{#1}^{*}", "<msup><mrow>#1</mrow><mo>∗</mo></msup>"),
    "below": (r"\mathop{#1}_{#2} #3", "<munder><mrow>#1</mrow><mrow>#2</mrow></munder>#3"),
    "forall": (r"\forall #1:\; #2", "<mo>∀</mo>#1<mo>:</mo>#2"),
    "exists": (r"\exists #1:\; #2", "<mo>∃</mo>#1<mo>:</mo>#2"),
    "range": (r"#1 = #2, \ldots, #3", "#1<mo>=</mo>#2<mo>,</mo><mo>…</mo><mo>,</mo>#3"),
    "neg": ("-#1", "<mrow><mo>−</mo>#1</mrow>"),
    "not": (r"\lnot #1", "<mrow><mo>¬</mo>#1</mrow>"),
    "sqrt": (r"\sqrt{#1}", "<msqrt>#1</msqrt>"),
    "abs": (r"\left|#1\right|", "<mrow><mo>|</mo>#1<mo>|</mo></mrow>"),
    "floor": (r"\left\lfloor #1\right\rfloor", "<mrow><mo>⌊</mo>#1<mo>⌋</mo></mrow>"),
    "ceil": (r"\left\lceil #1\right\rceil", "<mrow><mo>⌈</mo>#1<mo>⌉</mo></mrow>"),
    "factorial": ("#1!", "<mrow>#1<mo>!</mo></mrow>"),
    "binomial": (
        r"\binom{#1}{#2}",
        '<mrow><mo>(</mo><mfrac linethickness="0"><mrow>#1</mrow><mrow>#2</mrow></mfrac>'
        "<mo>)</mo></mrow>",
    ),
    **{
        name: (
            latex + "_{#2}^{#3} #1",
            f"<munderover><mo>{sign}</mo><mrow>#2</mrow><mrow>#3</mrow></munderover>#1",
        )
        for name, latex, sign in (
            ("sum", r"\sum", "∑"),
            ("product", r"\prod", "∏"),
            ("largest", r"\max", "max"),
            ("least", r"\min", "min"),
        )
    },
    **{
        kind: (f"#1 {latex} #2", f"#1<mo>{sign}</mo>#2")
        for kind, latex, sign in (
            ("+", "+", "+"),
            ("-", "-", "−"),
            ("*", r"\cdot", "⋅"),
            (",", ",", ","),
            (":", ":", ":"),
            ("<", "<", "&lt;"),
            (">", ">", "&gt;"),
            ("<=", r"\le", "≤"),
            (">=", r"\ge", "≥"),
            ("==", "=", "="),
            ("!=", r"\ne", "≠"),
            ("implies", r"\Rightarrow", "⇒"),
            ("iff", r"\Leftrightarrow", "⇔"),
            ("limit", r"\to", "→"),
            ("limit_integer", r"\to", "→"),
            ("limit_above", r"\downarrow", "↓"),
            ("limit_below", r"\uparrow", "↑"),
        )
    },
}


@lru_cache(maxsize=1024)
def as_tex(formula: str, breakable: bool = False) -> str | None:
    """For LaTeX's math mode, or None if the text is no formula or has a letter that LaTeX lacks.

    If it is `breakable`, a quotient too wide for a line gets a slash, so that it can run on.
    """
    typeset = _typeset(formula, _Typesetter(latex=True, breakable=breakable))
    return typeset if typeset and typeset.isascii() else None


def as_mathml(formula: str) -> str | None:
    """The content of a `math` element, or None if the text is no formula."""
    return _typeset(formula, _Typesetter(latex=False))


def formula_width(formula: str) -> float:
    """Roughly how many digits wide it is when set."""
    try:
        return _width(_tree(formula))
    except ExpressionError:
        return len(formula)


def _width(node: Expression, floor: int = 0) -> float:
    if node.kind == "number":
        return len(as_text(node))
    if node.kind == "name":
        return 1.1 * len(greek(node.name.partition("_")[0])) + 0.8 * ("_" in node.name)
    if node.kind == "/":
        return max(map(_width, node.operands)) + 0.5
    if node.kind == "^":
        return _width(node.operands[0], _ATOM) + 0.8 * _width(node.operands[1])
    own = _binding(node)
    inside = sum(_width(operand, own % _ATOM) for operand in node.operands)
    return inside + (0.2 if node.kind == "*" else 2.5) + 1.6 * (own < floor)


def _tree(formula: str) -> Expression:
    """Of the plain form, or of a user's own text if all its letters can be set."""
    try:
        return parse(formula)
    except ExpressionError:
        if any(c.isalpha() and not c.isascii() and c not in NAMES for c in formula):
            raise
    from exactefs.notation.formulas import read_formula

    return read_formula(formula)


def _typeset(formula: str, typesetter: "_Typesetter") -> str | None:
    try:
        return typesetter.side(_tree(formula))
    except ExpressionError:
        return None


@dataclass(frozen=True)
class _Typesetter:
    latex: bool
    breakable: bool = False

    def form(self, kind: str, *parts: str) -> str:
        template = _FORMS[kind][not self.latex]
        return re.sub(r"#(\d)", lambda found: parts[int(found[1]) - 1], template)

    def set(self, node: Expression, floor: int = 0) -> str:
        """The node, in brackets if it binds more loosely than `floor`."""
        text = self.bare(node)
        return self.bracketed(text) if _binding(node) < floor else text

    def side(self, node: Expression) -> str:
        """On a screen, a plain fraction that stands alone reads best on the line."""
        if not self.latex and node.kind == "/" and all(x.kind == "number" for x in node.operands):
            return self.form("number", as_text(node))
        return self.set(node)

    def bracketed(self, text: str) -> str:
        tall = re.search(r"\\(frac|sum|prod|binom)|<(mfrac|munderover)", text)
        return self.form("tall(" if tall else "(", text)

    def bare(self, node: Expression) -> str:
        kind, own = node.kind, binding(node)
        if kind == "number":
            return self.form("number", as_text(node))
        if kind in ("name", "infinity"):
            return self.name(node.name or kind)
        if kind == "call":
            return self.call(node)
        if kind == "indexed":
            stem = self.name(node.name)
            stem = f"{{{stem}}}" if self.latex and "_" in stem else stem
            return self.form("subscript", stem, self.listed(map(self.set, node.operands)))
        if kind in ("neg", "not"):
            return self.form(kind, self.set(node.operands[0], BINDING["*"]))
        left, right = node.operands
        if kind == "/" and self.breakable and _width(node) > WIDEST:
            return "/".join(self.form("(", self.set(part)) for part in (left, right))
        if kind == "/" and left.kind == "neg":
            return self.form("neg", self.form("/", self.set(left.operands[0]), self.set(right)))
        if kind == "/":
            return self.form("/", self.set(left), self.set(right))
        if kind == "^":
            return self.form("^", self.set(left, _ATOM), self.set(right))
        if kind == "and" and _is_chain(left, right):
            return self.form(right.kind, self.set(left), self.side(right.operands[1]))
        if kind in COMPARISONS:
            return self.form(kind, self.side(left), self.side(right))
        second = self.set(right, own + 1)
        if _first(right).kind == "neg" and kind in ("+", "-", "*") and _binding(right) > own:
            second = self.bracketed(second)
        if kind == "*" and (_first(right).kind != "number" or _binding(right) <= own):
            kind = "spaced" if _is_word(_first(right)) or _is_word(_last(left)) else "beside"
        return self.form(kind, self.set(left, own + (kind in ("implies", "iff"))), second)

    def call(self, node: Expression) -> str:
        if node.is_ranged:
            term, index, low, high = node.operands
            start = self.form("==", self.set(index), self.set(low))
            return self.form(node.name, self.set(term, BINDING["*"]), start, self.set(high))
        if node.calls(*QUANTIFIERS):
            body, *parts = map(self.set, node.operands)
            return self.form(node.name, self.form("range", *parts) if parts[1:] else parts[0], body)
        if node.calls(*_OPERATORS):
            term, below = node.operands[0], [*map(self.set, node.operands[1:])]
            if node.calls(*LIMITS):
                script = self.form(node.name, *below)
            else:
                script = self.form(":", *below[::-1]) if below[1:] else below[0]
            word = self.name(_OPERATORS[node.name])
            return self.form("below", word, script, self.set(term, BINDING["*"]))
        if node.name == "factorial":
            return self.form("factorial", self.set(node.operands[0], _ATOM))
        if node.name in ("sqrt", "abs", "floor", "ceil", "binomial"):
            return self.form(node.name, *map(self.set, node.operands))
        arguments = self.bracketed(self.listed(map(self.set, node.operands)))
        return self.form("beside", self.name(node.name), arguments)

    def listed(self, parts: Iterable[str]) -> str:
        text, *others = parts
        for other in others:
            text = self.form(",", text, other)
        return text

    def name(self, name: str) -> str:
        if name.endswith("'"):
            return self.form("prime", self.name(name[:-1]))
        if marked := _MARKED.fullmatch(name):
            stem = self.form(marked[2], self.name(marked[1]))
            return self.form("subscript", stem, self.name(marked[3])) if marked[3] else stem
        if name == "infinity":
            return r"\infty" if self.latex else "<mi>∞</mi>"
        if name.isdecimal():
            return self.form("number", name)
        if indexed := _INDEXED.fullmatch(name):
            return self.form("subscript", *map(self.name, filter(None, indexed.groups())))
        shown = greek(name)
        if not self.latex:
            return self.form("letter", html.escape(shown))
        if shown in NAMES:
            return "\\" + (name if name in LETTERS - {"eps"} else NAMES[shown])
        return name if len(name) == 1 and name != "_" else self.form("word", _protected(name))


def _protected(name: str) -> str:
    return re.sub(r"[_{}]", r"\\\g<0>", name)


def _binding(node: Expression) -> int:
    """A sum would swallow a factor that follows it, so it binds as loosely as a plus."""
    if node.calls(*QUANTIFIERS):
        return BINDING["iff"]
    return BINDING["+"] if node.is_ranged or node.calls(*_OPERATORS) else binding(node)


def _first(node: Expression) -> Expression:
    """What the node's text starts with."""
    return _first(node.operands[0]) if node.kind in ("*", "^") else node


def _last(node: Expression) -> Expression:
    return _last(node.operands[-1]) if node.kind in ("*", "neg") else node


def _is_word(node: Expression) -> bool:
    """Whether it is set in upright letters, which would run into those of a factor beside it."""
    return node.name not in _FORMS and len(greek(node.name.partition("_")[0])) > 1


def _is_chain(left: Expression, right: Expression) -> bool:
    """Whether `left and right` reads as `a < b <= c`."""
    last = left.operands[1] if left.kind == "and" else left
    comparisons = last.kind in COMPARISONS and right.kind in COMPARISONS
    return comparisons and last.operands[1] == right.operands[0]
