"""A condition's text, written out as rows. What is not plainly linear is refused."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations
from typing import Any

from proofs_check.algebra.syntax import Expression, ExpressionError, free_names, parse, walk
from proofs_check.algebra.syntax_text import as_text
from proofs_check.errors import Rejected, require
from proofs_check.work import bits, product_steps, spend

CALLS = {"view": 2, "s": 1, "w": 1, "sum": 4}  # and how many arguments each takes
CONSTANT, EPSILON = ("constant",), ("epsilon",)

# The coefficient of each ("view", i, j), of each ("s", i), of EPSILON and of CONSTANT.
Linear = dict[tuple[Any, ...], Fraction | int]


def plain_condition(text: str) -> str:
    """The condition as it was read. It holds `s(` and `epsilon` only as those very words."""
    spend(10 * len(text))
    try:
        condition = parse(text)
        spend(10 * condition.size)
        plain = as_text(condition)
    except ExpressionError:
        raise Rejected("the fairness is neither a known notion nor a condition") from None
    require(condition.is_condition, "the fairness is neither a known notion nor a condition")
    require(set(free_names(condition)) <= {*"ijnW", "epsilon"}, "the condition has an unknown name")
    for node in walk(condition):
        if node.kind == "call":
            require(CALLS.get(node.name) == len(node.operands), "the condition has an unknown call")
        if node.is_ranged:
            index = node.operands[1].name
            require(index not in ("n", "W") and "epsilon" not in index, "an index is misnamed")
    return plain


def expanded(text: str, weights: Sequence[Fraction | int]) -> Iterator[tuple[Any, Any]]:
    """Each row's name, and the parts of its `Inequality`."""
    evaluator = _Evaluator(weights)
    for number, (larger, smaller) in enumerate(_inequalities(parse(text))):
        names = sorted({"i", "j"}.intersection(free_names(larger, smaller)))
        left, right = evaluator.side(larger), evaluator.side(smaller)
        for agents in permutations(range(len(weights)), len(names)):
            indices = {name: agents[at] + 1 for at, name in enumerate(names)}
            row = evaluator.add(dict(left(indices)), right(indices), -1)
            spend(5 + len(row))
            views = {key[1:]: a for key, a in row.items() if key[0] == "view" and a}
            subsidies = {key[1]: b for key, b in row.items() if key[0] == "s" and b}
            convex = all(a < 0 for (i, j), a in views.items() if i != j)
            require(convex, "the condition wants another's tasks to be worth more")
            name = (agents[0], agents[-1], number) if agents else (0, 0, number)
            yield name, (views, subsidies, row.get(CONSTANT, 0), row.get(EPSILON, 0))


def _inequalities(condition: Expression) -> Iterator[Sequence[Expression]]:
    """The larger and the smaller side of each, in order."""
    require(condition.kind in ("and", ">=", "<=", "=="), "a condition joins >=, <= and == by and")
    if condition.kind == "and":
        for part in condition.operands:
            yield from _inequalities(part)
    if condition.kind in (">=", "=="):
        yield condition.operands
    if condition.kind in ("<=", "=="):
        yield condition.operands[::-1]


class _Evaluator:
    """The text numbers the agents from 1. `indices` holds the values of i, j and a sum's index."""

    def __init__(self, weights: Sequence[Fraction | int]) -> None:
        self.weights = weights
        self.named = {"n": len(weights), "W": sum(weights)}

    def side(self, node: Expression) -> Callable[[Mapping[str, int]], Linear]:
        """The node's value at given indices. It is worked out again only if its own differ."""
        names = free_names(node)
        known = lru_cache(len(self.weights))(lambda own: self.value(node, dict(own)))
        return lambda indices: known(tuple([x for x in indices.items() if x[0] in names]))

    def value(self, node: Expression, indices: Mapping[str, int]) -> Linear:
        spend(2)
        kind, name, operands = node.kind, node.name, node.operands
        if kind == "number":
            return {CONSTANT: node.value}
        if kind == "name":
            if name == "epsilon":
                return {EPSILON: 1}
            return {CONSTANT: indices[name] if name in indices else self.named[name]}
        if node.is_ranged:  # a sum
            low, high = (self.whole(end, indices) for end in operands[2:])
            total: Linear = {}
            for at in range(low, high + 1):
                self.add(total, self.value(operands[0], {**indices, operands[1].name: at}), 1)
            return total
        if kind == "call":
            agents = [self.whole(operand, indices) - 1 for operand in operands]
            require(
                all(0 <= x < len(self.weights) for x in agents), "a condition's agent is absent"
            )
            return {CONSTANT: self.weights[agents[0]]} if name == "w" else {(name, *agents): 1}
        if kind == "^":
            base = _constant(self.value(operands[0], indices))
            exponent = self.whole(operands[1], indices)
            require(base or exponent >= 0, "the condition divides by zero")
            spend(product_steps(size := bits(base) * abs(exponent), size))
            return {CONSTANT: Fraction(base) ** exponent}
        require(kind in ("neg", "+", "-", "*", "/"), "the condition is not linear")
        return self.combined(kind, *(self.value(operand, indices) for operand in operands))

    def combined(self, kind: str, *parts: Linear) -> Linear:
        left, right = parts if len(parts) == 2 else ({}, parts[0])
        if kind == "/":
            require(divisor := _constant(right), "the condition divides by zero")
            return self.add({}, left, Fraction(1, divisor))
        if kind == "*":
            factor, other = (left, right) if left.keys() <= {CONSTANT} else (right, left)
            return self.add({}, other, _constant(factor))
        return self.add(left, right, 1 if kind == "+" else -1)

    def add(self, total: Linear, part: Linear, times: Fraction | int) -> Linear:
        for key, coefficient in part.items():
            size = bits(total.get(key, 0), times, coefficient)
            spend(2 + product_steps(size, size, 4))
            total[key] = total.get(key, 0) + times * coefficient
        return total

    def whole(self, node: Expression, indices: Mapping[str, int]) -> int:
        number = _constant(self.value(node, indices))
        require(number.denominator == 1, "the condition needs a whole number")
        return number.numerator


def _constant(form: Linear) -> Fraction | int:
    require(form.keys() <= {CONSTANT}, "the condition is not linear")
    return form.get(CONSTANT, 0)
