"""How a text was read, and what was probably meant where that is something else."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from exactefs.model.fairness import COMPARED
from exactefs.notation.layout import is_tex
from exactefs.notation.letters import LETTERS
from proofs_check.algebra.syntax import Expression, ExpressionError, TooLarge, free_names, walk
from proofs_check.algebra.syntax_text import as_text

_OPTIMA = {"opt", *COMPARED} - {"none"}
_COUNTERS = frozenset("ijkmn")
_FAMILIAR = {
    "e": "For Euler's number, write exp(1).",
    "pi": 'For the number, assume bounds on it: "3.14159 < pi < 3.1416".',
    **dict.fromkeys(("inf", "oo"), "For the end of a limit, write infinity."),
    **{name: f"For the function, write {name}(...)." for name in ("log", "ln", "exp", "sqrt")},
}
_SHARED_RANGE = re.compile(
    r"(?P<low>[\w./−-]++)\s*+(?P<above><=?+|≤)\s*+"
    r"(?P<names>(?:[^\W\d]\w*+\s*+,\s*+)++[^\W\d]\w*+)\s*+"
    r"(?P<below><=?+|≤)\s*+(?P<high>[\w./−-]++)"
)
# What may lie behind a fault, by the text around it.
_CAUSES = (
    (r"\b(where|given|assuming)\b", "Give conditions with --assume."),
    (r"[0-9],[0-9]", "Write numbers with a decimal point, and with no commas."),
)


def explained(error: ExpressionError, text: str) -> ExpressionError:
    """The error, with advice in place of the parser's where the cause is a common one."""
    around = text[max(error.start - 10, 0) : error.end + 1]
    advice = next((advice for cause, advice in _CAUSES if re.search(cause, around)), "")
    if not advice or isinstance(error, TooLarge):
        return error
    fault = error.problem.split(". ")[0].removesuffix(".")
    return ExpressionError(f"{fault}. {advice}", error.start, error.end)


def read_as(text: str, tree: Expression) -> str | None:
    """The tree in plain text, or None if that is what was typed."""
    plain = as_text(tree)
    return plain if differs(text, plain) else None


def differs(text: str, plain: str) -> bool:
    """Whether a reading adds more to the text than spaces, or takes more than spare brackets."""
    typed = re.sub(r"(?<![<>=!])=(?!=)", "==", text.replace("**", "^"))
    same = re.sub(r"[\s()]", "", typed) == re.sub(r"[\s()]", "", plain)
    return not same or typed.count("(") < plain.count("(")


def notes_on_text(text: str) -> Iterator[str]:
    """Warnings for a text that says less than, or something other than, it seems to."""
    for found in () if is_tex(text) else _SHARED_RANGE.finditer(text[:2000]):
        opening, closing = "(["[found["above"] != "<"], ")]"[found["below"] != "<"]
        meant = f"{found['names']} in {opening}{found['low']}, {found['high']}{closing}"
        yield (
            f'A comma separates conditions, so "{found[0]}" gives each name only one bound. '
            f'To give them all both, write "{meant}".'
        )
    if re.search(r"[\w)]!=(?!=)", text) and re.search(r"!(?!=)|factorial|prod", text):
        yield '!= means "is not equal to". For a factorial, write a space before the =.'
    if re.search(r"[RZℝℤ]\}?[_^]?\{?[+⁺₊]\}?\s*+(?:[,$]|\Z)", text):
        yield r"A + on a set of numbers leaves out 0. To include it, write \mathbb{R}_{\ge 0}."


def notes_on_names(
    statement: Expression,
    assumptions: Sequence[Expression],
    integers: Collection[str],
    witness: Mapping[str, Fraction],
) -> Iterator[str]:
    """Why a statement that was not proved may not be the one that was meant."""
    names, assumed = free_names(statement, *assumptions), free_names(*assumptions)
    parts = [part for tree in (statement, *assumptions) for part in walk(tree)]
    counters = _COUNTERS.union(*map(_counted_by, parts))
    for name in names:
        if name in _FAMILIAR and name not in assumed and not (name == "e" and "d" in names):
            yield f"{name} is a variable here. {_FAMILIAR[name]}"
        elif meant := _as_product(name, [other for other in names if other != name]):
            yield f"{name} is one variable here. If you meant {meant}, write that."
        elif name in counters and name not in integers and witness.get(name, 0) % 1:
            yield f"{name} is a real number here. If it is an integer, add --integer {name}."
    for first, second in combinations(names, 2):
        if _spelling(first) == _spelling(second):
            yield f"{first} and {second} are two variables here. For one, use one spelling."
    if optima := [name for name in names if name.lower() in _OPTIMA and name not in assumed]:
        yield (
            f"{' and '.join(optima)} can be any number here. To test a claim about the optima "
            "of instances, give it to exactefs refute."
        )
    yield from _notes_on_parts(parts)


def _counted_by(node: Expression) -> list[str]:
    """The variables where this function needs integers."""
    if node.is_ranged:
        return free_names(*node.operands[2:])
    return free_names(*node.operands) if node.name in ("factorial", "binomial") else []


def _notes_on_parts(parts: Sequence[Expression]) -> Iterator[str]:
    for part in parts:
        if part.kind == "/" and (power := part.operands[0]).kind == "^":
            base, exponent = power.operands
            if exponent.value == 1:
                root = Expression("/", (exponent, part.operands[1]))
                meant = as_text(Expression("^", (base, root)))
                yield f"^ binds more tightly than /. For a root, write {meant}."
    if unknown := [part.name for part in parts if part.kind == "call" and part.is_unknown]:
        yield f"{unknown[0]} can be any function here. To give it a formula, use --define."
    logarithms = [part for part in parts if (part.kind, part.name) == ("call", "log")]
    if logarithms and not any(
        part.kind == "/" and part.operands[1] in logarithms for part in parts
    ):
        yield "log is the natural logarithm. For the base 2, write log2."


def _as_product(name: str, others: Sequence[str]) -> str | None:
    """`x*y` for `xy`, or `x^2` for `x2`, where `x` is a variable too."""
    if name in LETTERS or name in _FAMILIAR or name.lower() in _OPTIMA:
        return None
    if name[:-1] in others and name[-1] in "23":
        siblings = any(other[:-1] == name[:-1] for other in others)
        return None if siblings else f"{name[:-1]}^{name[-1]}"
    longest_first = sorted(others, key=len, reverse=True)
    factors = re.findall("|".join([*map(re.escape, longest_first), "."]), name)
    strangers = [factor for factor in factors if factor not in others]
    plausible = not strangers or (len(factors) == 2 > len(strangers) and strangers[0].isalpha())
    return "*".join(factors) if len(factors) > 1 and plausible else None


def _spelling(name: str) -> str:
    """The same for `epsilon` and `varepsilon`, or for `x_1` and `x1`."""
    letters = name.replace("_", "")
    return "epsilon" if letters == "eps" else letters.removeprefix("var")
