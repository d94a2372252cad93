"""What the release read as something that its author may not have meant. All of it is refused."""

import re
import unicodedata

from proofs_check.algebra.syntax_tree import Expression, ExpressionError, free_names, walk
from proofs_check.released.latex import LETTERS

_SPACE = r"(?:\s|\\[,;:! ])*+"
_DIGITS = rf"{_SPACE}(?:[0-9]|\{{\s*+[0-9]++\s*+\}})"
_GROUP = r"\{(?:[^{}]|\{[^{}]*+\})*+\}"
_ROUND = r"\((?:[^()]|\([^()]*+\))*+\)"
_LONG = r"(?:[0-9][0-9.]|[^\W\d_][^\W_]|[0-9][^\W\d_])"  # TeX takes one character of this
_ARROW = r"(?:\\implies|\\Rightarrow|\\Longrightarrow|[⇒⟹])"
_IN_ANY_TEXT = (
    r"\^\s*+\+|\^-\s",  # the positive or the negative part
    r"_\{[\w\s+,\\-]*+\}\w",  # two names that became one
    r"(?<![\w\\])(?:log|ln|exp)\s*+\^",
    rf"(?:Δ|\\Delta){_SPACE}(?:[^\W\d_]|\\(?:{'|'.join(sorted(LETTERS))})(?![a-z]))",
    rf"{_ARROW}(?:[^()]|{_ROUND}){{0,2000}}?{_ARROW}",  # a run of steps
    r"(?<![^\W\d_])[^\W\d_][0-9]++\^\{?[^\W\d_]",  # n2^n
    r"\w\|\w(?:\w*+\||[^|]*+(?<=\w)\|\s*+[-+])[^|]*+(?<=\w)\|",  # bars that pair in two ways
)
_IN_LATEX = (
    r"\\(?:log|ln|exp|min|max)\s*+\^",
    r"(?<![\w.])(?!1[eE])[0-9]++e[-+][0-9]",
    rf"(?<![\w^}}.])[0-9]++{_SPACE}\\[dt]?frac{_DIGITS}{_DIGITS}",  # a mixed number
    r"\\[dt]?frac\s*+\{\s*+(?:d|\\mathrm\{d\})[^{}]*+\}\s*+\{\s*+(?:d|\\mathrm\{d\})",
    rf"\\[dt]?(?:frac(?![0-9])|binom)\s*+(?:{_GROUP}\s*+|\w\s++)?{_LONG}|\\sqrt\s*+{_LONG}",
    r"\^\s*+(?:[0-9][0-9.]|[^\W\d_][0-9!]|-[^0-9])|_[0-9]{2}|_[^\W_][^\W_]++_",
    r"\\left\|(?:(?!\\right\|).){0,500}?[\w)}]\s*+\\left\|",
    r"\\lvert(?:(?!\\rvert).){0,500}?[\w)}]\s*+\\lvert",
    rf"\\(?:log|ln)(?:_\w|_{_GROUP})?\s*+(?:\\left)?{_ROUND}\s*+\^",  # a power of which?
    r"(?:^|[\s(=<>+*-])\{[^{}]*?[-+][^{}]*+\}\s*+\^",  # braces, which are not printed
    r"[^\W\d_]\^\{\(\w\)\}|[\w)]!=",
)
_BLANK = "ᅟᅠㅤﾠ"
_LOOK_ALIKES = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοаеорсухіјѕАВЕКМНОРСТХІЈЅıȷɑɡ"
_NAME = re.compile(r"[^\W\d_]\w*+(?:\{[\w+,-]++\})?(?<!_)'*+")


def refuse_text(text: str) -> None:
    for pattern in (*_IN_ANY_TEXT, *(_IN_LATEX if "\\" in text else ())):
        if found := re.search(pattern, text, re.DOTALL):
            raise ExpressionError("this may have been misread.", *found.span())


def refuse_tree(tree: Expression, text: str) -> Expression:
    names = free_names(tree)
    for node in walk(tree):
        if (node.kind == "name" and not _is_clear(node.name)) or _is_doubtful(node, text, names):
            raise ExpressionError("this may have been misread.", node.start, node.end)
    return tree


def _is_clear(name: str) -> bool:
    """Whether it prints as one name, and as no other."""
    altered = [c for c in name if unicodedata.normalize("NFKC", c) != c and c not in "ϵϕϑϱµℓ"]
    is_set_low = all(unicodedata.decomposition(c).startswith("<sub>") for c in altered)
    return bool(_NAME.fullmatch(name)) and is_set_low and not set(name) & set(_BLANK + _LOOK_ALIKES)


def _is_doubtful(node: Expression, text: str, names: list[str]) -> bool:
    typed = text[node.start : node.end]
    if node.kind == "number":
        return "e" in names and bool(re.fullmatch(r"[0-9]++e[-+][0-9]++", typed))
    if node.is_ranged:
        term, index = node.operands[:2]
        if any(_holds_index(name, index.name) for name in free_names(term)):
            return True
        is_open = typed.startswith(("\\prod", "∏")) and term.kind in "*/" and typed[-1] not in ")]}"
        return is_open and index.name not in free_names(term.operands[1])
    if node.kind in ("+", "-") and (last := _last_operand(node.operands[0])).is_ranged:
        is_open = text[last.start] in "\\∑∏" and ")" not in text[last.end : node.operands[1].start]
        return is_open and last.operands[1].name in free_names(node.operands[1])
    if (
        node.kind == "^"
        and node.operands[0].kind == "name"
        and ("\\" in text or not typed.isascii())
    ):
        word = text[node.operands[0].start : node.operands[0].end]
        return word.isalpha() and len(word) > 1 and word not in LETTERS and not word.isupper()
    return False


def _last_operand(node: Expression) -> Expression:
    return _last_operand(node.operands[-1]) if node.kind in ("+", "-", "*", "neg") else node


def _holds_index(name: str, index: str) -> bool:
    """`x_k` and `p_{ik}` change with k, but were read as one number."""
    indices = re.split(
        r"[\W_]", unicodedata.normalize("NFKC", re.sub("[ₐ-ₜᵢ-ᵥⱼ]", r"_\g<0>", name))
    )
    return any(
        index == part or (index in part and len(part) < 4 and part not in ("min", "max", "opt"))
        for part in indices[1:]
    )
