"""An expression in LaTeX's math mode. It needs no package, and a name in it stays text."""

import re

from exactefs.language.readings import spelled
from proofs_check.algebra.latex import LETTERS
from proofs_check.algebra.syntax import BINDING, COMPARISONS, FUNCTIONS, SIGN_BINDING, Expression
from proofs_check.algebra.syntax_text import as_text, binding, is_chain

_OPERATORS = {
    "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne",
    "and": r"\land", "or": r"\lor", "implies": r"\Rightarrow",
}
_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil")}
_LARGE = {"sum": r"\sum", "product": r"\prod", "largest": r"\max", "least": r"\min"}
_ATOM = BINDING["^"] + 1
# In letters of plain text. A line cannot break in a fraction, or between \left and \right.
_WIDEST_UNBROKEN = 45


def as_math(node: Expression) -> str:
    """The formula, without the dollar signs."""
    kind, operands = node.kind, node.operands
    if kind == "number":
        return as_text(node)
    if kind == "name":
        return _name(node.name)
    if kind == "call":
        return _call(node)
    if kind == "neg":
        return "-" + _within(operands[0], BINDING["*"])
    if kind == "not":
        return rf"\lnot {_bracketed(operands[0])}"
    left, right = operands
    if kind == "^":
        return f"{_within(left, _ATOM)}^{{{_inline(right)}}}"
    if _is_stacked(node):
        return rf"\frac{{{as_math(left)}}}{{{as_math(right)}}}"
    if kind == "and" and is_chain(node):
        relation = _OPERATORS.get(right.kind, right.kind)
        return f"{as_math(left)} {relation} {as_math(right.operands[1])}"
    own, rightward = binding(node), kind == "implies"
    first = _within(left, own + rightward, followed=kind in "*/")
    signed = right.kind == "neg" and kind not in COMPARISONS
    second = _bracketed(right) if signed else _within(right, own + (not rightward))
    if kind == "*":
        # Side by side, 2 and 3 would read as 23, and n and (k) as a call.
        beside = left.value != 0 and not re.match(r"[\d.]|\\frac", second)
        return f"{first} {second}" if beside else rf"{first} \cdot {second}"
    return f"{first} {_OPERATORS.get(kind, kind)} {second}"


def _is_stacked(node: Expression) -> bool:
    return node.kind == "/" and all(len(as_text(x)) <= _WIDEST_UNBROKEN for x in node.operands)


def _inline(exponent: Expression) -> str:
    if exponent.kind != "/":
        return as_math(exponent)
    top, bottom = exponent.operands
    return f"{_within(top, BINDING['/'], followed=True)}/{_within(bottom, SIGN_BINDING)}"


def _within(node: Expression, floor: int, followed: bool = False) -> str:
    """In brackets if it binds more loosely than `floor`, or would swallow what follows it."""
    own = SIGN_BINDING if _is_stacked(node) or node.is_ranged else binding(node)
    open_ended = followed and _ends_in_a_range(node)
    return _bracketed(node) if own < floor or open_ended else as_math(node)


def _ends_in_a_range(node: Expression) -> bool:
    return node.is_ranged or (
        node.kind in ("*", "/", "neg") and _ends_in_a_range(node.operands[-1])
    )


def _bracketed(*nodes: Expression, fences: tuple[str, str] = ("(", ")")) -> str:
    inner = ", ".join(map(as_math, nodes))
    tall = re.search(r"\\frac|\\sum|\\prod|\\choose", inner)
    if tall and sum(len(as_text(node)) for node in nodes) <= _WIDEST_UNBROKEN:
        return rf"\left{fences[0]} {inner} \right{fences[1]}"
    return f"{fences[0]} {inner} {fences[1]}" if fences[0] != "(" else f"({inner})"


def _call(node: Expression) -> str:
    name, first = node.name, node.operands[0]
    if node.is_ranged:
        _, index, low, high = map(as_math, node.operands)
        return f"{_LARGE[name]}_{{{index} = {low}}}^{{{high}}} {_within(first, BINDING['*'])}"
    if name in _FENCES:
        return _bracketed(first, fences=_FENCES[name])
    if name == "sqrt":
        return rf"\sqrt{{{as_math(first)}}}"
    if name == "factorial":
        return (_bracketed(first) if first.operands else _within(first, _ATOM)) + "!"
    if name == "binomial":
        return rf"{{{as_math(first)} \choose {as_math(node.operands[1])}}}"
    return ("\\" + name if name in FUNCTIONS else _name(name)) + _bracketed(*node.operands)


def _name(name: str) -> str:
    """`beta_i` as a Greek letter with a subscript, and a word in italics."""
    stem = name.rstrip("'")
    head, _, index = stem.partition("_")
    if not head or not index:
        head, index = stem, ""
    index = index.removeprefix("{").removesuffix("}")
    parts = re.split(r"([+,-])", index)
    below = "".join(part if part in "+,-" else _word(part) for part in parts)
    return _word(head) + (f"_{{{below}}}" if index else "") + name[len(stem) :]


def _word(word: str) -> str:
    word = spelled(word) if len(word) == 1 else word
    if word in LETTERS and word != "eps":
        return "\\" + word
    if re.fullmatch(r"[A-Za-z]|[0-9]+", word):
        return word
    escaped = re.sub(r"[_{}]", lambda found: "\\" + found[0], word)
    return rf"\mathit{{{escaped}}}" if word.isascii() else rf"\textit{{{escaped}}}"
