"""A meter for the work of a checker, so that no file keeps it busy for long.

A step is about a microsecond. Steps are counted and not timed, so every machine gives one verdict.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from proofs_check.errors import Unsupported

STEPS = 5_000_000  # what any file may take
Value = TypeVar("Value")

# Who is told of the steps, before they are taken. It may raise to end the work.
METER: ContextVar[Callable[[int], None] | None] = ContextVar("meter", default=None)


def spend(steps: int) -> None:
    if meter := METER.get():
        meter(steps)


def product_steps(bits: int, other_bits: int, count: int = 1) -> int:
    """For so many products or quotients of two numbers. A gcd or a printing is like one."""
    return 1 + count * (60_000 + (bits + 100) * (other_bits + 100)) // 600_000


class Allowance:
    """A meter that ends the work after so many steps."""

    def __init__(self, steps: int = STEPS) -> None:
        self.left = steps

    def __call__(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Unsupported("past the limit on work for a file of this size")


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
