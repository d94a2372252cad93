"""The conjecture language: its names, and the reading of a text into a formula."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from exactefs.explore.margins import ENTRIES, Judgement, Scope, quantity_of, require_fraction
from exactefs.explore.quantities import AMOUNTS, NAMES, Quantities, Quantity
from exactefs.language.reals import Real, Undecided, value_of
from exactefs.model.carets import pointing
from exactefs.model.errors import InputError
from exactefs.notation import formulas
from exactefs.system.clock import Stopped
from proofs_check.algebra.evaluation import Irrational, Undefined
from proofs_check.algebra.syntax import (
    FUNCTIONS,
    Expression,
    ExpressionError,
    TooLarge,
    free_names,
    require,
    unknown_name,
    walk,
)
from proofs_check.algebra.syntax_text import as_text

NO_VALUE = (Undefined, Irrational, Undecided)
_KNOWN = [*NAMES, *ENTRIES, *FUNCTIONS]
_ARGUMENTS = {
    **{name: (1, f"one {amount}, as in {name}(opt / 10)") for name, amount in AMOUNTS.items()},
    "p": (2, "an agent and a task, numbered from 1, as in p(2, 1)"),
    "c": (2, "an agent and a task, numbered from 1, as in c(2, 1)"),
    "r": (1, "a task, numbered from 1, as in r(1)"),
}


@dataclass(frozen=True)
class InstanceFormula:
    """A condition or an expression about an instance. Evaluating it may raise one of `NO_VALUE`."""

    text: str
    place: str
    tree: Expression
    parameters: Mapping[str, Fraction] = field(default_factory=dict)  # of a family

    @property
    def label(self) -> str:
        return " ".join(self.text.split())

    def value(self, quantities: Quantities) -> Real:
        with pointing(self.place, self.text, TooLarge):
            return value_of(self.tree, Scope(quantities, self.parameters).look_up)

    def verdict(self, quantities: Quantities) -> Judgement:
        with pointing(self.place, self.text, TooLarge):
            return Scope(quantities, self.parameters).judge(self.tree)

    def named(self, quantities: Quantities) -> Iterator[tuple[str, Quantity]]:
        """The quantities in the text, by label, but for those that change with a range's index."""
        scope = Scope(quantities, self.parameters)
        for node, bound in _mentions(self.tree):
            if node.name in NAMES and bound.isdisjoint(free_names(*node.operands)):
                with suppress(*NO_VALUE, TooLarge, Stopped):
                    quantity = quantity_of(node, tuple(map(scope.fraction, node.operands)))
                    fixed = all(map(_is_constant, node.operands))
                    yield quantity.label if fixed else as_text(node), quantity


def read_formula(
    text: str, place: str, *, condition: bool, parameters: Collection[str] = ()
) -> InstanceFormula:
    if not isinstance(text, str):
        raise InputError(f"{place}: expected text, found a {type(text).__name__}.")
    with pointing(place, text):
        tree = formulas.read_formula(text, [name for name in parameters if name not in ENTRIES])
        for node in walk(tree):
            _check_kind(node)
        for node, _ in _mentions(tree):
            if node.kind != "name" or node.name not in parameters:
                _check_name(node, parameters)
                _check_arguments(node)
        require(tree, condition=condition)
        _check_constants(tree)
    return InstanceFormula(text, place, tree)


def _mentions(
    node: Expression, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Expression, frozenset[str]]]:
    """Each name or call that must get its value from the instance, and the indices around it."""
    parts = node.operands
    if node.is_ranged:
        yield from _mentions(parts[0], bound | {parts[1].name})
        parts = parts[2:]
    elif (node.kind == "name" and node.name not in bound) or (
        node.kind == "call" and node.name not in FUNCTIONS
    ):
        yield node, bound
    for part in parts:
        yield from _mentions(part, bound)


def _refusal(node: Expression, problem: str) -> ExpressionError:
    return ExpressionError(problem, node.start, node.end)


def _check_kind(node: Expression) -> None:
    """`prove` also reads sequences, limits and the like, which have no value on an instance."""
    if node.kind == "indexed":
        raise _refusal(node, "a conjecture has no sequences. Write an entry like p(2, 1).")
    if node.kind == "infinity" or (
        node.kind == "call" and not node.is_unknown and node.name not in FUNCTIONS
    ):
        raise _refusal(node, f"a conjecture cannot hold {node.name or node.kind}.")


def _check_name(node: Expression, parameters: Collection[str]) -> None:
    if node.name in FUNCTIONS:
        raise _refusal(node, f"{node.name} is a function. Write it with brackets.")
    if node.name not in _KNOWN:
        if node.name.lower() in _KNOWN:
            raise _refusal(node, f"names are in lower case. Did you mean {node.name.lower()}?")
        raise unknown_name(node, "name", [*_KNOWN, *parameters])


def _check_arguments(node: Expression) -> None:
    name = node.name
    count, usage = _ARGUMENTS.get(name, (0, f"no argument. Write a product as {name} * (...)"))
    fixed = [
        require_fraction(part, _constant(part)) for part in node.operands if _is_constant(part)
    ]
    is_misnumbered = name in ENTRIES and any(number < 1 or number % 1 for number in fixed)
    if len(node.operands) != count or is_misnumbered:
        raise _refusal(node, f"{name} takes {usage}.")
    if name in NAMES and fixed:
        quantity_of(node, tuple(fixed))


def _is_constant(node: Expression) -> bool:
    return not node.is_condition and not any(_mentions(node))


def _constant(node: Expression) -> Real:
    return value_of(node, lambda *_: Fraction(0))  # there is no name to look up


def _check_constants(node: Expression) -> None:
    """Refuse `1/0` and `9^9^9^9` at once, since no instance could give them a value."""
    if _is_constant(node):
        _constant(node)
    else:
        for operand in node.operands:
            _check_constants(operand)
