"""A conjecture at one size, as propositions over the model's unknowns.

It means what it does on one instance in `algebra.evaluation`: `and`, `or` and `implies` stop once
the answer is known, and a condition that divides by zero is neither true nor false.
"""

from fractions import Fraction
from functools import partial, reduce
from typing import Literal, NamedTuple

from proofs_check.algebra.evaluation import Undefined, apply, evaluate_by
from proofs_check.algebra.syntax_tree import (
    COMPARISONS,
    FUNCTIONS,
    Expression,
    ExpressionError,
    walk,
)
from proofs_check.fairness import NOTIONS, Notion
from proofs_check.theorem.axioms import Axioms, Optimum
from proofs_check.theorem.logic import FALSE, ONE, TRUE, ZERO, Linear, constant


class Quantity(NamedTuple):
    """The name of an optimum stands for this."""

    notion: Notion
    takes: Literal["tolerance", "budget"] | None = None  # as its argument


QUANTITIES = {
    name.replace("-", "_"): Quantity(notion, "tolerance" if notion.takes_epsilon else None)
    for name, notion in NOTIONS.items()
    if notion.condition is not None
} | {"efs_budget": Quantity(NOTIONS["efs"], "budget")}
ENTRIES = {"p": 2, "c": 2, "r": 1}  # and how many arguments each takes
# No parameter may have these. Only a search knows the last four, but so does a reader.
NAMES = (*QUANTITIES, "opt", "subsidy", "price", "n", "m")
NAMES += ("welfare", "approximate", "per_task", "min_wage")
_ARITHMETIC = ("number", "name", "neg", "+", "-", "*", "/", "^")


class NotLinear(ExpressionError):
    """The conjecture is of a kind that this format cannot speak of."""


class Quotient(NamedTuple):
    top: Linear
    bottom: Linear = ONE


class Truth(NamedTuple):
    """Two literals. Both are false where the condition has no value."""

    true: int
    false: int


class Meanings:
    """What the names stand for, and so what an expression does."""

    def __init__(self, axioms: Axioms) -> None:
        self.axioms = axioms
        self.parameters: dict[str, Linear] = {}
        self.probability: list[list[Linear]] | None = None  # [task][agent], if they are linear
        self.optima: dict[tuple[object, ...], Optimum] = {}
        self.count = 0  # of the unknowns that are made here
        self.price: Quotient | None = None
        self.is_total = True  # has each comparison so far a value on every instance?

    def truth(self, node: Expression) -> Truth:
        all_of, any_of = self.axioms.all_of, self.axioms.any_of
        if node.kind in COMPARISONS:
            return self._comparison(node)
        if node.kind not in ("not", "and", "or", "implies", "iff"):
            raise _refusal(node, f"a theorem cannot hold {node.name}.")
        true, false = self.truth(node.operands[0])
        if node.kind == "not":
            return Truth(false, true)
        second = self.truth(node.operands[1])
        yes, no = Truth(TRUE, FALSE), Truth(FALSE, TRUE)
        if_true, if_false = {
            "and": (second, no),
            "or": (yes, second),
            "implies": (second, yes),
            "iff": (second, Truth(second.false, second.true)),
        }[node.kind]
        return Truth(
            any_of([all_of([true, if_true.true]), all_of([false, if_false.true])]),
            any_of([all_of([true, if_true.false]), all_of([false, if_false.false])]),
        )

    def excess(self, node: Expression, needs: list[int]) -> Quotient:
        """A comparison's larger side less its smaller one."""
        left, right = (self.value(side, needs) for side in node.operands)
        low, high = (left, right) if node.kind in ("<", "<=") else (right, left)
        return _sum(node, high, _negative(low))

    def value(self, node: Expression, needs: list[int]) -> Quotient:
        """Adds to `needs` what must be true for the value to exist, or raises `Undefined`."""
        for part in walk(node):
            is_call = part.kind == "call" and (part.is_unknown or part.name in FUNCTIONS)
            if not is_call and part.kind not in _ARITHMETIC:
                raise _refusal(part, f"a theorem cannot hold {part.name or part.kind}.")
        look_up, combine = partial(self._look_up, needs), partial(self._combine, needs)
        return _quotient(evaluate_by(node, look_up, combine, partial(_number, node)))

    def _comparison(self, node: Expression) -> Truth:
        axioms = self.axioms
        needs: list[int] = []
        try:
            top, bottom = self.excess(node, needs)
        except Undefined:
            top, bottom, needs = ZERO, ONE, [FALSE]
        self.is_total &= all(need == TRUE for need in needs)
        if node.kind in ("==", "!="):
            equal = axioms.all_of(axioms.equal(top))
            holds = equal if node.kind == "==" else -equal
        else:
            exceeds = axioms.above if node.kind in ("<", ">") else axioms.at_least
            holds = axioms.any_of(
                axioms.all_of([axioms.above(bottom * sign), exceeds(top * sign)])
                for sign in (1, -1)
            )
        return Truth(axioms.all_of([*needs, holds]), axioms.all_of([*needs, -holds]))

    def _combine(
        self, needs: list[int], node: Expression, given: tuple[Quotient | Fraction, ...]
    ) -> Quotient:
        values = list(map(_quotient, given))
        if all(top.is_constant and bottom.is_constant for top, bottom in values):
            return _quotient(apply(node, tuple(_number(node, value) for value in values)))
        match node.name or node.kind:
            case "neg":
                return _negative(values[0])
            case "-":
                return _sum(node, values[0], _negative(values[1]))
            case "+" | "sum":
                return reduce(partial(_sum, node), values)
            case "*" | "product":
                return reduce(partial(_product, node), values)
            case "/":
                top, bottom = values[1]
                if not top.terms:
                    raise Undefined("division by zero.", node.start, node.end)
                needs.append(-self.axioms.all_of(self.axioms.equal(top)))
                return _product(node, values[0], Quotient(bottom, top))
            case "abs":
                return self._largest(node, [values[0], _negative(values[0])])
            case "max" | "largest":
                return self._largest(node, values)
            case "min" | "least":
                return _negative(self._largest(node, list(map(_negative, values))))
        raise _refusal(node, "this is not linear in the quantities.")

    def _largest(self, node: Expression, values: list[Quotient]) -> Quotient:
        forms = [linear(node, value) for value in values]
        return Quotient(self.axioms.largest(self._fresh(), forms))

    def _look_up(
        self, needs: list[int], node: Expression, given: tuple[Quotient | Fraction, ...]
    ) -> Quotient:
        axioms, name = self.axioms, node.name
        if node.kind == "name" and name in self.parameters:
            return Quotient(self.parameters[name])
        if ENTRIES.get(name) == len(given):
            return Quotient(self._entry(node, [_number(node, at) for at in given]))
        takes = name in QUANTITIES and QUANTITIES[name].takes
        if takes and len(given) == 1:
            amount = linear(node, _quotient(given[0]))
            needs.append(axioms.at_least(amount))
            return Quotient(self.optimum(name, amount).revenue)
        match node.kind, name:
            case "name", "n" | "m":
                return Quotient(constant(len(axioms.agents if name == "n" else axioms.tasks)))
            case "name", "opt":
                return Quotient(axioms.opt)
            case "name", "subsidy":
                return Quotient(self.optimum("efs").subsidy)
            case "name", "price":
                return self._price()
            case "name", _ if name in QUANTITIES and not takes:
                return Quotient(self.optimum(name).revenue)
        raise _refusal(
            node,
            f"a theorem cannot speak of {name}: only of opt, subsidy, the notions' optima, "
            "n, m and the entries.",
        )

    def _entry(self, node: Expression, numbers: list[Fraction]) -> Linear:
        axioms = self.axioms
        *agent, task = (number - 1 for number in numbers)
        if task not in axioms.tasks or any(at not in axioms.agents for at in agent):
            raise Undefined("there is no such agent or task.", node.start, node.end)
        if node.name == "r":
            return axioms.reward[int(task)]
        table = axioms.cost if node.name == "c" else self.probability
        if table is None:
            raise _refusal(node, "a probability is linear only with --equal-rewards.")
        return table[int(task)][int(agent[0])]

    def optimum(self, name: str, amount: Linear = ZERO) -> Optimum:
        key = (name, *sorted(amount.terms.items()))
        if key not in self.optima:
            notion, takes = QUANTITIES[name]
            if takes:  # the quantity has no value at a negative amount, so 0 may stand in
                amount = self.axioms.largest(self._fresh(), [amount, ZERO])
            tolerance, budget = (ZERO, amount) if takes == "budget" else (amount, None)
            self.optima[key] = self.axioms.optimum(notion, tolerance, budget)
        return self.optima[key]

    def _price(self) -> Quotient:
        """opt / efs, and 1 where opt is 0. Elsewhere efs is positive."""
        if self.price is None:
            axioms, efs = self.axioms, self.optimum("efs").revenue
            self.price = top, bottom = Quotient(*(axioms.unknown(self._fresh()) for _ in "tb"))
            pays = axioms.above(axioms.opt)
            axioms.imply([pays], axioms.equal(top, axioms.opt) + axioms.equal(bottom, efs))
            axioms.imply([-pays], axioms.equal(top, ONE) + axioms.equal(bottom, ONE))
        return self.price

    def _fresh(self) -> str:
        self.count += 1
        return f"y({self.count - 1})"


def _refusal(node: Expression, problem: str) -> NotLinear:
    return NotLinear(problem, node.start, node.end)


def _quotient(value: Quotient | Fraction) -> Quotient:
    return Quotient(constant(value)) if isinstance(value, Fraction) else value


def linear(node: Expression, value: Quotient) -> Linear:
    if not value.bottom.is_constant:
        raise _refusal(node, "a ratio cannot stand here: it is not linear. Multiply it out.")
    return value.top * (1 / Fraction(value.bottom.constant))


def _number(node: Expression, value: Quotient | Fraction) -> Fraction:
    form = linear(node, _quotient(value))
    if not form.is_constant:
        raise _refusal(node, "an index, or the end of a range, must be a number at each size.")
    return Fraction(form.constant)


def _negative(value: Quotient) -> Quotient:
    return Quotient(value.top * -1, value.bottom)


def times(node: Expression, left: Linear, right: Linear) -> Linear:
    if not (left.is_constant or right.is_constant):
        raise _refusal(node, "this is not linear: multiplied out, it has a product of quantities.")
    return right * left.constant if left.is_constant else left * right.constant


def _product(node: Expression, left: Quotient, right: Quotient) -> Quotient:
    return Quotient(times(node, left.top, right.top), times(node, left.bottom, right.bottom))


def _sum(node: Expression, left: Quotient, right: Quotient) -> Quotient:
    name, factor = min(right.bottom.terms.items())
    scale = Fraction(left.bottom.terms.get(name, 0)) / factor
    if (right.bottom * scale).terms == left.bottom.terms:
        return Quotient(left.top + right.top * scale, left.bottom)
    top = times(node, left.top, right.bottom) + times(node, right.top, left.bottom)
    return Quotient(top, times(node, left.bottom, right.bottom))
