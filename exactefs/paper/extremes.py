"""The instances on which fairness costs most."""

from collections.abc import Iterable
from fractions import Fraction

from exactefs import constructions
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError
from exactefs.model.instance import Instance
from exactefs.model.numbers import Number, decimal_text, short_text, to_fraction, whole_number


def example(delta: Number = "1/1000") -> Instance:
    """Example 3.2, where the EFS optimum over the EF optimum grows without bound as delta falls.

    `delta` is above 0 and at most 1/10.
    """
    value = to_fraction(delta, "delta")
    if not 0 < value <= constructions.example_largest_delta():
        raise InputError(
            f"delta: {short_text(value)} is not above 0 and at most 1/10, "
            "as it must be for 10*delta to be a probability."
        )
    note = f"Example 3.2 with delta = {short_text(value)}."
    return _of_lines(constructions.example_lines(value), note)


def lower_bound(agents: int) -> Instance:
    """Proposition 4.5's family, whose price of fairness is (n^2/(n+1))^(n-1).

    `agents` is n, at least 2.
    """
    n = _agents(agents)
    lines = (constructions.lower_bound_line(n, i) for i in range(1, int(n) + 1))
    return _of_lines(lines, f"Proposition 4.5's lower-bound family with {n} agents.")


def sharp(agents: int, t: Number | None = None) -> Instance:
    """The family whose price of fairness tends to (n^n - 1)/(n - 1) as t falls to 0.

    `agents` is n, at least 2. `t` is above 0 and at most 1/(n + 1): by default the power of ten
    that brings the price within about a millionth of that supremum.
    """
    n = _agents(agents)
    largest = constructions.sharp_largest_t(n)
    value = (
        _power_of_ten(Fraction(1, 10**6 * int(n) ** int(n))) if t is None else to_fraction(t, "t")
    )
    if not 0 < value <= largest:
        raise InputError(
            f"t: {short_text(value)} is not above 0 and at most 1/(n + 1) = {short_text(largest)}."
        )
    if value.denominator.bit_length() * n > 4 * limits.INSTANCE_DIGITS:
        raise LimitError(
            f"with {n} agents, t^n is past the limit of {limits.INSTANCE_DIGITS:,} digits."
        )
    lines = (constructions.sharp_line(n, i, value) for i in range(int(n)))
    return _of_lines(lines, f"The sharp family with {n} agents and t = {decimal_text(value)}.")


def crowd(agents: int, t: Number | None = None) -> Instance:
    """The family on which EF1 costs a factor that tends to n as t falls to 0.

    `agents` is n, at least 2, and there are n tasks. One agent is strong. `t` is the probability
    of each other one, above 0 and at most 1/4: by default the largest power of ten with
    n*t <= 1/100.
    """
    n = whole_number(agents, "agents", 2)
    limits.check_size(n, n)
    value = _power_of_ten(Fraction(1, 100 * n)) if t is None else to_fraction(t, "t")
    if not 0 < value <= constructions.crowd_largest_t():
        raise InputError(f"t: {short_text(value)} is not above 0 and at most 1/4.")
    strong, weak = constructions.crowd_lines(value)
    note = f"The crowd family with {n} agents and t = {decimal_text(value)}."
    return _of_lines([strong, *[weak] * (n - 1)], note, tasks=n)


def _power_of_ten(most: Fraction) -> Fraction:
    value = Fraction(1)
    while value > most:
        value /= 10
    return value


def _agents(agents: int) -> Fraction:
    count = whole_number(agents, "agents", 2)
    limits.check_size(count, 1)
    return Fraction(count)


def _of_lines(lines: Iterable[constructions.Line], note: str, tasks: int = 1) -> Instance:
    """Each agent has its probability and its cost on every task, and every reward is 1."""
    probabilities, costs = ([[x] * tasks for x in column] for column in zip(*lines, strict=True))
    return Instance([1] * tasks, probabilities, costs, note=note)
