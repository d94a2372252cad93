"""A meter for the work of a checker, so that no file keeps it busy for long.

A step is about a microsecond. Steps are counted and not timed, so every machine gives one verdict.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from math import lcm
from typing import TypeVar

from proofs_check.errors import Unsupported

STEPS = 5_000_000  # what any file may take
STEPS_A_BYTE = 40  # and what each byte adds, as it is stored: compressed, if the file is
SHORT = 200  # bits, up to which arithmetic on a number is no more work than handling it
Value = TypeVar("Value")

# Who is told of the steps, before they are taken. It may raise to end the work.
METER: ContextVar[Callable[[int], None] | None] = ContextVar("meter", default=None)


def spend(steps: int) -> None:
    if meter := METER.get():
        meter(steps)


def bits(*numbers: Fraction | int) -> int:
    """The length of all their numerators and denominators."""
    return sum([x.numerator.bit_length() + x.denominator.bit_length() for x in numbers])


def product_steps(bits: int, other_bits: int, count: int = 1) -> int:
    """For so many products or quotients of two numbers. A gcd or a printing is like one."""
    return 1 + count * (60_000 + (bits + 100) * (other_bits + 100)) // 600_000


def common_multiple(numbers: Iterable[int]) -> int:
    """The least one, which can be far longer than any of the numbers."""
    common = 1
    for number in set(numbers):
        if (length := common.bit_length()) > SHORT:
            spend(product_steps(length, number.bit_length(), 3))
        common = lcm(common, number)
    return common


class Allowance:
    """A meter that ends the work after so many steps, and some more for each byte that is read."""

    def __init__(self, steps: int = STEPS) -> None:
        self.left, self.rate, self.stored = steps, STEPS_A_BYTE, 0

    def __call__(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Unsupported("past the limit on work for a file of this size")


def allowance() -> Allowance:
    """The allowance in force, for a checker to widen. If there is none, one that nothing reads."""
    return meter if isinstance(meter := METER.get(), Allowance) else Allowance()


def credit(stored: int) -> None:
    """So many more bytes of the file have been read."""
    if isinstance(meter := METER.get(), Allowance):
        meter.stored += stored
        # Long numbers take long files, and work on them grows with the square of their length.
        meter.left += stored * (meter.rate + meter.stored // 1000)


@contextmanager
def setting(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def metered() -> Iterator[None]:
    """Run under the usual allowance, unless the caller has set a meter."""
    with setting(METER, METER.get() or Allowance()):
        yield
