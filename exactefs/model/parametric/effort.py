"""Arithmetic on formulas can take any time, so it runs under a limit or beside a clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from exactefs.model.errors import LimitError
from proofs_check.algebra.signs import halfway
from proofs_check.algebra.univariate import GCD, Dense, widest
from proofs_check.errors import Unsupported
from proofs_check.work import METER, Allowance, setting, spend

READING_STEPS = 4_000_000
STEPS_BETWEEN_POLLS = 5_000
LONG_SEARCH = 100  # halvings


@contextmanager
def limited(place: str) -> Iterator[None]:
    """For reading one entry, which no time limit covers."""
    try:
        with setting(METER, Allowance(READING_STEPS)), setting(GCD, _quick_factor):
            yield
    except Unsupported:
        raise LimitError(
            f"{place}: this is past the limit on work for a formula. Its numbers are too long, "
            "or its roots too close together."
        ) from None


@contextmanager
def polling(poll: Callable[[], None]) -> Iterator[None]:
    """Call `poll` every few milliseconds of arithmetic. It may raise to end the work."""
    taken = 0

    def meter(steps: int) -> None:
        nonlocal taken
        taken += steps
        if taken > STEPS_BETWEEN_POLLS:
            taken = 0
            poll()

    with setting(METER, meter), setting(GCD, _quick_factor):
        yield


def _quick_factor(left: Dense, right: Dense) -> Dense:
    """Python's own gcd of long numbers takes minutes, and cannot be stopped."""
    from flint import fmpz_poly

    spend(10 + len(left + right) * (100 + widest(left + right)) // 100)
    factor = fmpz_poly([*left]).gcd(fmpz_poly([*right]))
    return tuple(map(int, (factor // factor.content()).coeffs()))


class Halvings:
    """Halves intervals, and remembers where a long search ended, to spare a checker that search."""

    def __init__(self) -> None:
        self.depths: dict[tuple[Fraction, Fraction], int] = {}  # of the innermost intervals

    def cut(self, low: Fraction, high: Fraction) -> Fraction:
        halved = (low, 2 * high - low), (2 * low - high, high)
        self.depths[low, high] = 1 + max(self.depths.pop(x, 0) for x in halved)
        return halfway(low, high)

    def cuts(self) -> list[Fraction]:
        ends = [x for x, depth in self.depths.items() if depth > LONG_SEARCH]
        return sorted({x for low, high in ends for x in (low, (low + high) / 2, high)})
