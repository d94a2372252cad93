"""The paper's formulas as plain arithmetic, good for Fractions and for symbols alike.

The instances that exactefs builds and the statements that it proves both come from here.
Pass whole numbers as Fractions (or symbols), so that no division makes a float.
"""

from fractions import Fraction
from typing import Any

Value = Any  # a Fraction or a symbolic expression
Line = tuple[Value, Value]  # an agent's probability and cost on a task whose reward is 1


def gain(line: Line, share: Value) -> Value:
    return share * line[0] - line[1]


def welfare(line: Line) -> Value:
    return line[0] - line[1]


def wage(line: Line) -> Value:
    return line[1] / line[0]


def crossing(first: Line, second: Line) -> Value:
    """The share at which two agents gain the same."""
    return (first[1] - second[1]) / (first[0] - second[0])


def kept(owner: Line, share: Value) -> Value:
    """What the principal expects from a task, before subsidies."""
    return (1 - share) * owner[0]


def subsidy_total(n: Value, second_gain: Value) -> Value:
    """Lemma 4.2: everyone but the owner is paid the second-largest gain."""
    return (n - 1) * second_gain


def one_task_revenue(n: Value, owner: Line, share: Value, second_gain: Value) -> Value:
    return kept(owner, share) - subsidy_total(n, second_gain)


def example_lines(delta: Value) -> tuple[Line, Line]:
    """Example 3.2."""
    return (10 * delta, delta), (Fraction(1, 2), Fraction(1, 4))


def example_largest_delta() -> Value:
    return Fraction(1, 10)


def example_contract(delta: Value) -> tuple[Value, Value]:
    """The printed share of the second agent, and the subsidy of the first."""
    return Fraction(3, 5), 5 * delta


def example_optima(delta: Value) -> tuple[Value, Value]:
    """The most that EFS earns from the second agent for small delta, and from the first."""
    first, second = example_lines(delta)
    share = crossing(first, second)
    return one_task_revenue(2, second, share, gain(first, share)), welfare(first)


def round_target(best_gain: Value, n: Value) -> Value:
    """Algorithm 1 offers the leading agent this part of its gain."""
    return best_gain / (n + 1)


def round_share(line: Line, target: Value) -> Value:
    """The share at which an agent gains the target."""
    return (line[1] + target) / line[0]


def beta(n: Value) -> Value:
    return 1 + 1 / n


def gamma(n: Value) -> Value:
    return (n * (beta(n) - 1) / (beta(n) * (n - 1))) ** (n - 1) / 2


def lower_bound_line(n: Value, i: Value) -> Line:
    """Agent i = 1..n of Proposition 4.5."""
    probability = ((beta(n) - 1) / (n - 1)) ** (i - 1)
    return probability, probability - gamma(n) * (beta(n) / n) ** (i - 1)


def lower_bound_price(n: Value) -> Value:
    """OPT over the EFS optimum in Proposition 4.5."""
    return (n**2 / (n + 1)) ** (n - 1)


def sharp_price(n: Value) -> Value:
    """The supremum of OPT over the EFS optimum with n >= 2 agents."""
    return (n**n - 1) / (n - 1)


def sharp_unit(n: Value, t: Value) -> Value:
    return t**n / sharp_price(n)


def sharp_largest_t(n: Value) -> Value:
    """The family is proved to behave as described for every t above 0 up to this."""
    return 1 / (n + 1)


def sharp_optimum(n: Value, t: Value) -> Value:
    return sharp_unit(n, t) * (1 + n**n * t / (1 - t))


def sharp_line(n: Value, i: Value, t: Value) -> Line:
    """Agent i = 0..n-1 of the family that approaches that supremum as t falls to 0."""
    return t**i, t**i - sharp_unit(n, t) * (n ** (n - i) - 1) / (n - 1)


def gadget_unit(q: Value) -> Value:
    """Theorem 5.2's h, for q triples."""
    return 1 / (4 * (q + 2))


def gadget_item_line(q: Value, size: Value, target: Value) -> Line:
    """Each of agents 1..q on the task for a number; agent 0 has probability and cost 0."""
    return gadget_unit(q) * size / target, Fraction(0)


def gadget_special_lines(q: Value) -> tuple[Line, Line]:
    """Agent 0, and each of agents 1..q, on the special task."""
    return (Fraction(1), Fraction(1, 2)), (2 * gadget_unit(q), Fraction(0))


def two_agent_lines() -> tuple[Line, Line]:
    """The strong agent and the weak one of the reduction from Partition, per unit of reward."""
    return (Fraction(1), Fraction(1, 2)), (Fraction(1, 4), Fraction(0))


def two_agent_optimum() -> Value:
    """The revenue that is reached exactly when a partition exists."""
    return Fraction(5, 16)


def crowd_lines(t: Value) -> tuple[Line, Line]:
    """The strong agent, and each of the n - 1 others, on each of n equal tasks."""
    return (Fraction(1), Fraction(3, 4)), (t, Fraction(0))


def crowd_largest_t() -> Value:
    """Up to this, the strong agent has the largest welfare."""
    return Fraction(1, 4)


def crowd_ef1_optimum(n: Value, t: Value) -> Value:
    return Fraction(1, 4) + (n - 1) * t
