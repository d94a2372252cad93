"""The paper's formulas as plain arithmetic, good for Fractions and for symbols alike.

The instances that exactefs builds come from here. A test holds paper/claims.toml to the same.
Pass whole numbers as Fractions (or symbols), so that no division makes a float.
"""

from fractions import Fraction
from typing import Any

Amount = Any  # a Fraction or a symbolic expression
Line = tuple[Amount, Amount]  # an agent's probability and cost on a task whose reward is 1


def gain(line: Line, share: Amount) -> Amount:
    return share * line[0] - line[1]


def welfare(line: Line) -> Amount:
    return line[0] - line[1]


def wage(line: Line) -> Amount:
    return line[1] / line[0]


def crossing(first: Line, second: Line) -> Amount:
    """The share at which two agents gain the same."""
    return (first[1] - second[1]) / (first[0] - second[0])


def kept(owner: Line, share: Amount) -> Amount:
    """What the principal expects from a task, before subsidies."""
    return (1 - share) * owner[0]


def subsidy_total(n: Amount, second_gain: Amount) -> Amount:
    """Lemma 4.2: everyone but the owner is paid the second-largest gain."""
    return (n - 1) * second_gain


def one_task_revenue(n: Amount, owner: Line, share: Amount, second_gain: Amount) -> Amount:
    return kept(owner, share) - subsidy_total(n, second_gain)


def example_lines(delta: Amount) -> tuple[Line, Line]:
    """Example 3.2."""
    return (10 * delta, delta), (Fraction(1, 2), Fraction(1, 4))


def example_largest_delta() -> Amount:
    return Fraction(1, 10)


def example_contract(delta: Amount) -> tuple[Amount, Amount]:
    """The printed share of the second agent, and the subsidy of the first."""
    return Fraction(3, 5), 5 * delta


def example_optima(delta: Amount) -> tuple[Amount, Amount]:
    """The most that EFS earns from the second agent for small delta, and from the first."""
    first, second = example_lines(delta)
    share = crossing(first, second)
    return one_task_revenue(2, second, share, gain(first, share)), welfare(first)


def round_target(best_gain: Amount, n: Amount) -> Amount:
    """Algorithm 1 offers the leading agent this part of its gain."""
    return best_gain / (n + 1)


def beta(n: Amount) -> Amount:
    return 1 + 1 / n


def gamma(n: Amount) -> Amount:
    return (n * (beta(n) - 1) / (beta(n) * (n - 1))) ** (n - 1) / 2


def lower_bound_line(n: Amount, i: Amount) -> Line:
    """Agent i = 1..n of Proposition 4.5."""
    probability = ((beta(n) - 1) / (n - 1)) ** (i - 1)
    return probability, probability - gamma(n) * (beta(n) / n) ** (i - 1)


def lower_bound_price(n: Amount) -> Amount:
    """OPT over the EFS optimum in Proposition 4.5."""
    return (n**2 / (n + 1)) ** (n - 1)


def sharp_price(n: Amount) -> Amount:
    """The supremum of OPT over the EFS optimum with n >= 2 agents."""
    return (n**n - 1) / (n - 1)


def sharp_unit(n: Amount, t: Amount) -> Amount:
    return t**n / sharp_price(n)


def sharp_largest_t(n: Amount) -> Amount:
    """The family is proved to behave as described for every t above 0 up to this."""
    return 1 / (n + 1)


def sharp_optimum(n: Amount, t: Amount) -> Amount:
    return sharp_unit(n, t) * (1 + n**n * t / (1 - t))


def sharp_line(n: Amount, i: Amount, t: Amount) -> Line:
    """Agent i = 0..n-1 of the family that approaches that supremum as t falls to 0."""
    return t**i, t**i - sharp_unit(n, t) * (n ** (n - i) - 1) / (n - 1)


def gadget_unit(q: Amount) -> Amount:
    """Theorem 5.2's h, for q triples."""
    return 1 / (4 * (q + 2))


def gadget_item_line(q: Amount, size: Amount, target: Amount) -> Line:
    """Each of agents 1..q on the task for a number; agent 0 has probability and cost 0."""
    return gadget_unit(q) * size / target, Fraction(0)


def gadget_special_lines(q: Amount) -> tuple[Line, Line]:
    """Agent 0, and each of agents 1..q, on the special task."""
    return (Fraction(1), Fraction(1, 2)), (2 * gadget_unit(q), Fraction(0))


def two_agent_lines() -> tuple[Line, Line]:
    """The strong agent and the weak one of the reduction from Partition, per unit of reward."""
    return (Fraction(1), Fraction(1, 2)), (Fraction(1, 4), Fraction(0))


def two_agent_optimum() -> Amount:
    """The revenue that is reached exactly when a partition exists."""
    return Fraction(5, 16)


def crowd_lines(t: Amount) -> tuple[Line, Line]:
    """The strong agent, and each of the n - 1 others, on each of n equal tasks."""
    return (Fraction(1), Fraction(3, 4)), (t, Fraction(0))


def crowd_largest_t() -> Amount:
    """Up to this, the strong agent has the largest welfare."""
    return Fraction(1, 4)


def crowd_ef1_optimum(n: Amount, t: Amount) -> Amount:
    return Fraction(1, 4) + (n - 1) * t
