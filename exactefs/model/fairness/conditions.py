"""From a condition such as `view(i,i) + s(i) >= 1/20` to its rows, or to why it has none."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations

from exactefs.model.carets import pointing
from exactefs.model.fairness.rows import Coefficient, LinearRow, RowKey
from exactefs.notation.formulas import read_formula
from proofs_check.algebra.syntax import (
    Expression,
    ExpressionError,
    TooLarge,
    free_names,
    parse,
    require,
    unknown_name,
    walk,
)
from proofs_check.algebra.syntax_text import as_text
from proofs_check.work import spend

MOST_STEPS, STEPS_A_PAIR = 400_000, 50  # of expansion, so that a checker can afford it too
MOST_BITS = 40_000
_ARGUMENTS = {"view": 2, "s": 1, "w": 1, "sum": 4}
_NAMES = ("i", "j", "n", "W", "epsilon")
_PARTS = (">=", "<=", "==", "number", "name", "call", "neg", "+", "-", "*", "/", "^")
_ONLY_AND = "a condition is made of >=, <= and ==, joined by `and`."
_STRICT = "a strict comparison may leave no best contract. Write >= or <=."

# A linear form: the coefficient of each view (i, j), of each subsidy (i,), of epsilon and of 1.
Form = dict[tuple[int, ...] | str, Coefficient]
_ONE = ()


def read_condition(text: str) -> str:
    """The condition in its plain spelling."""
    with pointing("fairness", text):
        condition = require(
            read_formula(text.replace(r"\varepsilon", r"\epsilon   ")), condition=True
        )
        for comparison in _comparisons(condition):
            _require_known(comparison, _NAMES)
    return as_text(condition)


def inequalities(text: str) -> list[Expression]:
    """The condition's comparisons, by number. An equation counts twice: as >=, then as <=."""
    return [x for x in _comparisons(parse(text)) for _ in range(1 + (x.kind == "=="))]


def failure(text: str, key: RowKey, agents: Sequence[str]) -> str:
    """Which comparison a row stands for, and at which agents."""
    comparison = inequalities(text)[key[2] or 0]
    at = [f"{x} = {agents[i]}" for x, i in zip(_running(comparison), key[:2], strict=False)]
    return f"{as_text(comparison)} fails" + (f" for {' and '.join(at)}" if at else "")


def condition_rows(text: str, weights: Sequence[Coefficient]) -> dict[RowKey, LinearRow]:
    expansion, rows, previous = _Expansion(weights), dict[RowKey, LinearRow](), None
    with pointing("fairness", text):
        for number, comparison in enumerate(inequalities(text)):
            sign = -1 if comparison.kind == "<=" or comparison is previous else 1
            names, previous = _running(comparison), comparison
            larger, smaller = comparison.operands[::sign]
            left, right = expansion.side(larger, 1), expansion.side(smaller, -1)
            for agents in permutations(range(len(weights)), len(names)):
                at = {name: agent + 1 for name, agent in zip(names, agents, strict=True)}
                form = expansion.joined(left(at), right(at), comparison)
                first, last = (agents[0], agents[-1]) if agents else (0, 0)
                rows[first, last, number] = _as_row(form, comparison)
    return rows


def _comparisons(node: Expression) -> Iterator[Expression]:
    if node.kind == "and":
        for operand in node.operands:
            yield from _comparisons(operand)
    elif node.kind in (">=", "<=", "=="):
        yield node
    else:
        raise ExpressionError(
            _STRICT if node.kind in ("<", ">") else _ONLY_AND, node.start, node.end
        )


def _running(node: Expression) -> list[str]:
    """The names that run over the agents."""
    return [name for name in "ij" if name in free_names(node)]


def _require_known(node: Expression, names: Sequence[str]) -> None:
    if node.kind == "name" and node.name not in names:
        if node.name in _ARGUMENTS:
            problem = f"{node.name} needs its agents, as in view(i, j), s(i) and w(i)."
            raise ExpressionError(problem, node.start, node.end)
        raise unknown_name(node, "name", list(names))
    if node.kind not in _PARTS:
        raise _not_linear(node, "only numbers, + - * / ^ and sums may join them")
    operands = list(node.operands)
    if node.kind == "call":
        if node.name in ("abs", "min", "max", "sqrt", "exp", "log", "product", "largest", "least"):
            raise _not_linear(node, f"it uses {node.name}")
        if node.name not in _ARGUMENTS:
            raise unknown_name(node, "function", list(_ARGUMENTS))
        if len(operands) != _ARGUMENTS[node.name]:
            problem = "write view(i, j) for i's view of j's tasks, s(i) and w(i)."
            raise ExpressionError(problem, node.start, node.end)
        for agent in operands if node.name != "sum" else ():
            if agent.kind == "name" and agent.name not in names:
                problem = "write an agent as i, as j, or by its number, counted from 1."
                raise ExpressionError(problem, agent.start, agent.end)
        if node.name == "sum":
            term, index, *operands = operands
            if index.name in ("n", "W", *_ARGUMENTS) or "epsilon" in index.name:
                raise ExpressionError(f"{index.name} cannot be an index.", index.start, index.end)
            _require_known(term, [*names, index.name])
    for operand in operands:
        _require_known(operand, names)


def _not_linear(node: Expression, because: str) -> ExpressionError:
    problem = f"the condition is not linear in the views, the subsidies and epsilon: {because}."
    return ExpressionError(problem, node.start, node.end)


def _as_row(form: Form, comparison: Expression) -> LinearRow:
    constant, tolerance = form.pop(_ONE, 0), form.pop("epsilon", 0)
    parts = sorted([(key, x) for key, x in form.items() if x and isinstance(key, tuple)])
    views = tuple([(key[0], key[1], x) for key, x in parts if len(key) == 2])
    subsidies = tuple([(key[0], x) for key, x in parts if len(key) == 1])
    for viewer, holder, coefficient in views:
        if viewer != holder and coefficient > 0:
            problem = (
                f"this wants another's tasks to be worth more: a larger view({viewer + 1}, "
                f"{holder + 1}) helps to meet it. Shares then need not solve a linear program. "
                "A view of another's tasks may only stand on the smaller side."
            )
            raise ExpressionError(problem, comparison.start, comparison.end)
    return LinearRow(views, subsidies, constant, tolerance)


class _Expansion:
    """Works out expressions for given weights. Agents are numbered from 1 in the text."""

    def __init__(self, weights: Sequence[Coefficient]) -> None:
        self.weights, self.steps_left = weights, MOST_STEPS + STEPS_A_PAIR * len(weights) ** 2
        self.constants = {"n": len(weights), "W": sum(weights)}

    def side(self, node: Expression, sign: int) -> Callable[[Mapping[str, int]], Form]:
        """One side of a comparison. If it names one agent alone, it is worked out once for each."""
        names = _running(node)

        @lru_cache(len(self.weights))
        def form_at(*agents: int) -> Form:
            form: Form = {}
            self.add(form, node, sign, dict(zip(names, agents, strict=True)))
            return form

        return lambda at: form_at(*[at[name] for name in names])

    def joined(self, left: Form, right: Form, comparison: Expression) -> Form:
        form = left | right | {key: left[key] + right[key] for key in left.keys() & right}
        for coefficient in form.values():
            self._step(comparison, coefficient)
        return form

    def add(self, form: Form, node: Expression, times: Coefficient, at: Mapping[str, int]) -> None:
        """Add a multiple of the expression to the form. `at` has the values of the indices."""
        kind, operands = node.kind, node.operands
        self._step(node, times)
        if kind == "neg":
            self.add(form, operands[0], -times, at)
        elif kind in ("+", "-"):
            self.add(form, operands[0], times, at)
            self.add(form, operands[1], times if kind == "+" else -times, at)
        elif kind == "*":
            factor, other = operands[::-1] if _varies(operands[0]) else operands
            if _varies(factor):
                raise _not_linear(node, "it multiplies two of them")
            self.add(form, other, times * self._number(factor, at), at)
        elif kind == "/":
            self.add(form, operands[0], self._quotient(times, operands[1], at), at)
        elif node.is_ranged:
            term, index, low, high = operands
            for value in range(self._whole(low, at), self._whole(high, at) + 1):
                self.add(form, term, times, {**at, index.name: value})
        else:
            key, amount = self._leaf(node, times, at)
            form[key] = form[key] + amount if key in form else amount
            self._step(node, form[key])

    def _leaf(
        self, node: Expression, times: Coefficient, at: Mapping[str, int]
    ) -> tuple[tuple[int, ...] | str, Coefficient]:
        if node.name == "epsilon":
            return node.name, times
        if node.kind == "name":
            return _ONE, times * (at[node.name] if node.name in at else self.constants[node.name])
        if node.kind == "number":
            return _ONE, times * node.value
        if node.kind == "^":
            return _ONE, times * self._power(node, at)
        agents = tuple([self._agent(operand, at) for operand in node.operands])
        return (_ONE, times * self.weights[agents[0]]) if node.name == "w" else (agents, times)

    def _number(self, node: Expression, at: Mapping[str, int]) -> Coefficient:
        if node.kind == "name" and node.name in at:
            return at[node.name]
        form: Form = {}
        self.add(form, node, 1, at)
        if form.keys() - {_ONE}:
            raise _not_linear(node, "a plain number belongs here")
        return form.get(_ONE, 0)

    def _quotient(self, top: Coefficient, node: Expression, at: Mapping[str, int]) -> Fraction:
        if (bottom := self._number(node, at)) == 0:
            raise ExpressionError("this divides by zero.", node.start, node.end)
        return Fraction(top) / bottom

    def _power(self, node: Expression, at: Mapping[str, int]) -> Fraction:
        base, exponent = node.operands[0], self._whole(node.operands[1], at)
        value = self._quotient(1, base, at) if exponent < 0 else Fraction(self._number(base, at))
        if _bits(value) * abs(exponent) > MOST_BITS:
            raise _too_large(node)
        return value ** abs(exponent)

    def _whole(self, node: Expression, at: Mapping[str, int]) -> int:
        if (value := self._number(node, at)).denominator != 1:
            raise ExpressionError("expected a whole number.", node.start, node.end)
        return value.numerator

    def _agent(self, node: Expression, at: Mapping[str, int]) -> int:
        if not 1 <= (number := self._whole(node, at)) <= len(self.weights):
            problem = f"there is no such agent: they are numbered from 1 to {len(self.weights)}."
            raise ExpressionError(problem, node.start, node.end)
        return number - 1

    def _step(self, node: Expression, number: Coefficient) -> None:
        spend(1)  # a solver's meter may be its clock
        self.steps_left -= 1 + (bits := _bits(number)) ** 2 // 2**20
        if self.steps_left < 0 or bits > MOST_BITS:
            raise _too_large(node)


def _varies(node: Expression) -> bool:
    return any(part.name in ("view", "s", "epsilon") for part in walk(node))


def _bits(number: Coefficient) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _too_large(node: Expression) -> TooLarge:
    problem = "written out for these agents, the condition is past the limit of its size."
    return TooLarge(problem, node.start, node.end)
