"""The fixed texts, and how numbers and lists are written in Lean."""

from collections.abc import Iterable
from fractions import Fraction
from importlib.resources import files

from exactefs.model.numbers import exact_text

TESTED_VERSION = "4.33.0"


def fixed_text(*parts: str) -> str:
    folder = files("proofs_check") / "lean"
    return "\n".join((folder / f"{part}.lean").read_text(encoding="utf-8") for part in parts)


def price_of_fairness() -> str:
    """A proof, for all n and m, that some EFS contract earns OPT/(1 + n + ... + n^(n-1))."""
    title = "An upper bound on the price of fairness, for every n and m."
    return f"{header(title)}\n{fixed_text('Model', 'Welfare', 'Sums', 'Price')}"


def header(title: str) -> str:
    return comment(
        [
            f"{title} Written by exactefs.",
            f"Run `lean FILE`, with no library. Lean {TESTED_VERSION} was tested. It must print no",
            "error, and no axiom but propext, Classical.choice and Quot.sound. Read down to the",
            "first `namespace Proof`, and on from the last `end Proof`. Lean checks the rest.",
        ]
    )


def comment(lines: Iterable[str]) -> str:
    """Only the end of its line closes such a comment, whatever else is in it."""
    return "".join(f"-- {line}\n" for line in lines)


def vector(entries: Iterable[str]) -> str:
    return f"#v[{', '.join(entries)}]"


def numbers(entries: Iterable[Fraction | int]) -> str:
    """Each fraction states its type, since Lean is very slow to work it out for a long list."""
    return vector(
        exact_text(x) if x.denominator == 1 else f"({exact_text(x)} : Rat)" for x in entries
    )
