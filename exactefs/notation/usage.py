"""How the texts of one claim use each name, which settles what notation alone leaves open."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from exactefs.notation.letters import LETTERS
from exactefs.notation.scanner import BRACKETS, Symbol
from exactefs.notation.trees import two_readings

SHAPES = ("increasing", "decreasing", "nondecreasing", "nonincreasing", "convex", "concave")
_FUNCTION_LETTERS = ("f", "g", "F", "G", "O", "o", "Omega", "Theta", "Gamma", "Phi", "Psi", "zeta")
_SCALARS = LETTERS - {"phi", "varphi", "psi", "sigma", "pi", "Pi", "mu", "nu", "rho", "ell"}
_END = Symbol("end", 0, 0)


def spelling(name: Symbol) -> str:
    return name.text + "".join(f"_{part.text or part.kind}" for part in name.subscript)


def family(name: Symbol) -> str:
    """The same for `x_i` and `x_j`."""
    return name.text + "_" * bool(name.subscript)


def enclosed(symbols: Sequence[Symbol], at: int) -> Iterator[Symbol]:
    """What the bracket at this place holds, without the insides of inner brackets."""
    depth = 0
    for place in range(at, len(symbols)):
        kind = symbols[place].kind
        depth -= kind != "|" and kind in BRACKETS.values()
        if depth <= 0 and place > at:
            return
        if depth == 1:
            yield symbols[place]
        depth += kind != "|" and kind in BRACKETS


@dataclass
class Usage:
    """`n(n - 1)` is a product and `c(x)` is not, since `n` also stands alone."""

    alone: set[str] = field(default_factory=set)  # spellings with no bracket after them
    numbers: set[str] = field(default_factory=set)  # families that are so used, and indices
    applied: set[str] = field(default_factory=set)  # families before a bracket that a factor lacks
    touching: set[str] = field(default_factory=set)  # families directly before a round bracket
    functions: set[str] = field(default_factory=set)  # families that are defined or said to be so
    is_strict: bool = False  # whether a name that may be a function or a factor is refused

    def count(self, symbols: Sequence[Symbol]) -> None:
        for at, (name, after) in enumerate(pairwise([*symbols, _END])):
            if name.kind == "label":
                self.numbers.update(name.text)
            if name.kind != "name":
                continue
            self.numbers.update(part.text for part in name.subscript if part.kind == "name")
            self.numbers.update(*(part.text for part in name.subscript if part.kind == "label"))
            if _has_shape(symbols, at):
                self.functions.add(family(name))
            elif after.kind not in ("(", "["):
                self.alone.add(spelling(name))
                self.numbers.add(family(name))
            elif _is_argument(list(enclosed(symbols, at + 1))):
                self.applied.add(family(name))
            elif after.kind == "(" and not after.spaced:
                self.touching.add(family(name))

    def multiplies(self, name: Symbol, inside: Sequence[Symbol]) -> bool:
        """Whether the name is a factor of the bracket that follows it and holds these symbols."""
        kind = family(name)
        if kind in self.functions:
            return False
        if spelling(name) in self.alone:
            if _is_argument(inside) and (self.is_strict or len(inside) > 1):
                advice = (
                    f"{name.text} is a number elsewhere. For a product, write {name.text}*(...)."
                )
                raise two_readings(advice, name)
            return True
        is_word = len(name.text.partition("_")[0].rstrip("'")) > 1 and name.text not in LETTERS
        if kind in self.applied or is_word or not self.is_strict:
            return False
        if name.text.rstrip("'") in _FUNCTION_LETTERS and not name.subscript:
            return False
        if kind in self.numbers or kind not in self.touching or name.text in _SCALARS:
            return True
        advice = f"For a product, write {name.text}*(...). For a function, call it f or g."
        raise two_readings(advice, name)


def _is_argument(inside: Sequence[Symbol]) -> bool:
    """Whether a factor would need no brackets around this, or could not hold it."""
    kinds = [symbol.kind for symbol in inside]
    return "," in kinds or kinds in (["name"], ["number"], ["name", "(", ")"])


def _has_shape(symbols: Sequence[Symbol], at: int) -> bool:
    """As in `c is nondecreasing`, or `f and g are convex`."""
    if at and symbols[at - 1].kind not in (",", ";", "and", "word"):
        return False
    rest = [s.text for s in symbols[at : at + 9] if s.kind not in ("name", ",", "and")]
    return rest[:1] in (["is"], ["are"]) and bool(set(rest[1:4]) & {*SHAPES, "monotone"})


def with_whole_names(texts: Sequence[list[Symbol]], names: Collection[str]) -> list[list[Symbol]]:
    r"""`V^S`, `x^{(t)}` and `\Delta p` as one name each, unless their parts are used apart."""
    apart, raised, indexed = set(names), [], set()
    for symbols in texts:
        for at, symbol in enumerate(symbols):
            if symbol.kind != "name":
                continue
            if _raised_index(symbols, at, simple=True):
                indexed.add(symbol.text)
            elif label := _raised_label(symbols, at):
                raised.append((family(symbol), label.text))
            elif not (at > 2 and _raised_label(symbols, at - 3)) and not _is_change(symbols, at):
                apart.add(family(symbol))
    labelled = {base for base, label in raised if base not in apart and label not in apart}
    return [list(_joined(symbols, apart, labelled, indexed)) for symbols in texts]


def _joined(
    symbols: list[Symbol], apart: set[str], labelled: set[str], indexed: set[str]
) -> Iterable[Symbol]:
    at = 0
    while at < len(symbols):
        symbol, label = symbols[at], _raised_label(symbols, at)
        if _is_change(symbols, at) and "Delta" not in apart:
            changed = symbols[at + 1]
            symbols[at + 1] = changed._replace(text=f"Delta_{changed.text}", start=symbol.start)
            at += 1
            continue
        if label and (family(symbol) in labelled or (label.text[1:] and label.text not in apart)):
            symbol, at = _renamed(symbol, f"_sup_{label.text}", symbols[at + 4]), at + 4
        elif symbol.text in indexed and (index := _raised_index(symbols, at, simple=False)):
            comma = [index[0]._replace(kind=",")] if symbol.subscript else []
            at += len(index) + 5
            symbol = _renamed(symbol, "_sup", symbols[at])
            symbol = symbol._replace(subscript=(*symbol.subscript, *comma, *index))
        yield symbol
        at += 1


def _renamed(name: Symbol, suffix: str, last: Symbol) -> Symbol:
    stem = name.text.rstrip("'")
    return name._replace(text=stem + suffix + name.text[len(stem) :], end=last.end)


def _is_change(symbols: Sequence[Symbol], at: int) -> bool:
    is_delta = symbols[at].kind == "name" and spelling(symbols[at]) == "Delta"
    return is_delta and [symbol.kind for symbol in symbols[at + 1 : at + 2]] == ["name"]


def _raised_label(symbols: Sequence[Symbol], at: int) -> Symbol | None:
    """The capital letters or the upright word that are all of this name's superscript."""
    window = symbols[at : at + 5]
    if [symbol.kind for symbol in window] != ["name", "^", "{", "name", "}"]:
        return None
    label = window[3]
    is_label = (label.text.isupper() or label.upright) and label.text.isalpha()
    return label if is_label and not label.subscript and spelling(window[0]) != "e" else None


def _raised_index(symbols: Sequence[Symbol], at: int, *, simple: bool) -> Sequence[Symbol]:
    """The inside of a superscript that is all in round brackets."""
    kinds = [symbol.kind for symbol in symbols[at : at + 9]]
    if kinds[:4] != ["name", "^", "{", "("] or ")" not in kinds or symbols[at].text == "e":
        return ()
    end = kinds.index(")")
    fits = (
        kinds[end + 1 : end + 2] == ["}"] and "(" not in kinds[4:end] and (end == 5 or not simple)
    )
    return symbols[at + 4 : at + end] if fits else ()
