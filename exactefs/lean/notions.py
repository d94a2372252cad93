"""A notion in Lean, twice over: in the model's words, and as a value for the rule.

Lean itself checks that the two agree. The value's rows come in the order of `Fairness.rows`.
"""

import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import permutations
from typing import NamedTuple

from exactefs.model.fairness import Fairness
from exactefs.model.fairness.conditions import inequalities
from exactefs.model.numbers import exact_text
from proofs_check.algebra.syntax import Expression, free_names

# In the model, a notion without subsidies is one with them, and `Unsubsidised`.
WITH_SUBSIDIES = {"ef": "efs", "eps-ef": "eps-efs", "prop": "props", "eq": "eqs"}

# An index is an agent's number, from 1, or else the name of a variable in Lean.
Indices = Mapping[str, int | str]
_SUM, _PRODUCT, _WORD = range(3)  # how tightly an expression binds
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Wording(NamedTuple):
    words: str  # a proposition about the instance I and the contract C
    value: str  # a `Proof.Notion`


_ANYTHING = Wording("True", ".anything")
_UNSUBSIDISED = Wording("Unsubsidised C", ".unsubsidised")


def wording(notion: Fairness, n: int) -> Wording:
    if not notion.compares:
        return _UNSUBSIDISED
    if notion.is_named:
        parts = [_named(notion)]
    else:
        parts = list(_Translation(notion, n).comparisons())
        parts += [] if notion.subsidies else [_UNSUBSIDISED]
    if notion.budget is not None:
        most = exact_text(notion.budget)
        parts.append(Wording(f"∑ i, C.subsidy i ≤ {most}", f".budget ({most})"))
    return _all_of(parts, " ∧\n  ")


def _named(notion: Fairness) -> Wording:
    given = " (w := w)" * bool(notion.weights) + " (ε := ε)" * (notion.epsilon is not None)
    words = f"{notion.name.removeprefix('eps-').upper()} I C{given}"
    if notion.leaves_out:
        return Wording(words, f".{notion.name} {'w' if notion.weights else '(fun _ => 1)'}")
    value = f".{WITH_SUBSIDIES.get(notion.name, notion.name).removeprefix('eps-')}{given}"
    return Wording(words, value if notion.subsidies else f".and ({value}) .unsubsidised")


def _all_of(parts: Sequence[Wording], joint: str = " ∧ ") -> Wording:
    *others, last = parts or [_ANYTHING]
    if not others:
        return last
    words = (f"({x.words})" if "∀" in x.words or "∧" in x.words else x.words for x in parts)
    value = "".join(f".and ({x.value}) <| " for x in others) + last.value
    return Wording(joint.join(words), value)


class _Piece(NamedTuple):
    """A part of one side of a comparison."""

    words: str
    binding: int
    term: str | None = None  # a `Proof.Term`, if it holds a view or a subsidy
    number: Fraction | None = None  # its value, if it holds no variable of Lean's either

    def bracketed(self, binding: int) -> str:
        return self.words if self.binding >= binding else f"({self.words})"

    @property
    def as_term(self) -> str:
        return f"({self.term})" if self.term else f"(.const ({self.words}))"


class _NeedsNumber(Exception):
    """An index is calculated with, so its cases have to be written out."""


class _Translation:
    """A condition that `to_fairness` has accepted for this many agents."""

    def __init__(self, notion: Fairness, n: int) -> None:
        self.notion, self.n = notion, n
        self.weights = notion.weights or (Fraction(1),) * n

    def comparisons(self) -> Iterator[Wording]:
        previous = None
        for node in inequalities(self.notion.name):
            at_most, previous = node.kind == "<=" or node is previous, node
            names = [name for name in "ij" if name in free_names(node)]
            try:
                yield _for_all(names, self.n, self.comparison(node, at_most, {x: x for x in names}))
            except _NeedsNumber:
                cases = permutations(range(1, self.n + 1), len(names))
                indices = (dict(zip(names, case, strict=True)) for case in cases)
                yield _all_of([self.comparison(node, at_most, at) for at in indices])

    def comparison(self, node: Expression, at_most: bool, at: Indices) -> Wording:
        left, right = (self.piece(side, at) for side in node.operands)
        larger, smaller = (right, left) if at_most else (left, right)
        # Lean would take bare numerals for natural numbers.
        first = left.words if left.term or right.term else f"({left.words} : Rat)"
        words = f"{first} {'≤' if at_most else '≥'} {right.words}"
        return Wording(words, f".ge {larger.as_term} {smaller.as_term}")

    def piece(self, node: Expression, at: Indices) -> _Piece:
        kind, name, operands = node.kind, node.name, node.operands
        if kind == "number":
            return _number(node.value)
        if kind == "^":
            return _number(self.number(operands[0], at) ** int(self.number(operands[1], at)))
        if kind == "neg":
            x = self.piece(operands[0], at)
            negated = None if x.number is None else -x.number
            return _Piece(f"-{x.bracketed(_WORD)}", _SUM, x.term and f".neg {x.as_term}", negated)
        if kind in _OPERATIONS:
            return _joined(kind, *(self.piece(operand, at) for operand in operands))
        if kind == "name":
            return self.named(name, at)
        if name == "sum":
            return self.sum(node, at)
        agents = [self.agent(operand, at) for operand in operands]
        shown = " ".join(map(str, agents))
        if name == "view":
            return _Piece(f"view I C {shown}", _WORD, f".view {shown}")
        if name == "s":
            return _Piece(f"C.subsidy {shown}", _WORD, f".subsidy {shown}")
        if not self.notion.weights:
            return _number(1)
        weight = self.weights[agents[0]] if isinstance(agents[0], int) else None
        return _Piece(f"w {shown}", _WORD, number=weight)

    def named(self, name: str, at: Indices) -> _Piece:
        if name == "epsilon":
            return _Piece("ε", _WORD)
        if name == "W" and self.notion.weights:
            return _Piece("∑ j, w j", _SUM, number=Fraction(sum(self.weights)))
        if isinstance(value := at.get(name, self.n), str):
            raise _NeedsNumber
        return _number(value)

    def sum(self, node: Expression, at: Indices) -> _Piece:
        body, index, *ends = node.operands
        low, high = (int(self.number(end, at)) for end in ends)
        if (low, high) == (1, self.n):
            # Other names might be Lean's own words, or ours.
            name = index.name if re.fullmatch("[a-l]", index.name) else f"k_{index.name}"
            with suppress(_NeedsNumber):
                x = self.piece(body, {**at, index.name: name})
                if x.term:
                    words = f"∑ ({name} : Fin {self.n}), {x.bracketed(_PRODUCT)}"
                    return _Piece(words, _SUM, f".sum fun {name} => {x.term}")
        parts = [self.piece(body, {**at, index.name: x}) for x in range(low, high + 1)]
        if all(part.number is not None for part in parts):
            return _number(sum(part.number or 0 for part in parts))
        return reduce(lambda left, right: _joined("+", left, right), parts)

    def agent(self, node: Expression, at: Indices) -> int | str:
        """A variable, or a number from 0."""
        if node.kind == "name" and isinstance(variable := at.get(node.name), str):
            return variable
        return int(self.number(node, at)) - 1

    def number(self, node: Expression, at: Indices) -> Fraction:
        if (number := self.piece(node, at).number) is None:
            raise _NeedsNumber
        return number


def _for_all(names: Sequence[str], n: int, body: Wording) -> Wording:
    if not names:
        return body
    bound = " ".join(names)
    distinct, quantifier = ("i ≠ j → ", ".pairs") if len(names) == 2 else ("", ".each")
    words = f"∀ {bound} : Fin {n}, {distinct}{body.words}"
    return Wording(words, f"{quantifier} fun {bound} => {body.value}")


def _number(value: Fraction | int) -> _Piece:
    value = Fraction(value)
    binding = _SUM if value < 0 else _PRODUCT if value.denominator > 1 else _WORD
    return _Piece(exact_text(value), binding, number=value)


def _joined(sign: str, left: _Piece, right: _Piece) -> _Piece:
    binding = _SUM if sign in "+-" else _PRODUCT
    words = f"{left.bracketed(binding)} {sign} {right.bracketed(binding + 1)}"
    if left.number is not None and right.number is not None:
        return _Piece(words, binding, number=_OPERATIONS[sign](left.number, right.number))
    if not (left.term or right.term):
        return _Piece(words, binding)
    if sign in "+-":
        term = f"{'.add' if sign == '+' else '.sub'} {left.as_term} {right.as_term}"
    elif left.term:
        term = f"{'.mul' if sign == '*' else '.div'} {left.as_term} ({right.words})"
    else:
        term = f".times ({left.words}) {right.as_term}"
    return _Piece(words, binding, term)
