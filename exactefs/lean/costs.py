"""How long Lean's kernel will take, from counts. `benchmarks.lean` compares the two."""

from exactefs.model.errors import LimitError

MOST_SECONDS = 300
# The kernel keeps all that it works out until a theorem ends, some 70 MB a second. So the leaves
# are checked in batches, each of which has to work out the instance's gains afresh.
BATCH_SECONDS = 10
MOST_SETUP_SECONDS = 40
# Seconds for one gain at one kink, one step along a list of entries, one character of a notion,
# one offer in a leaf, and one term of a leaf's rows at one place.
_GAIN, _LOOKUP, _CHARACTER, _OFFER, _TERM = 0.008, 0.0006, 0.001, 0.002, 0.0003
_DOUBLING_BITS = 50_000  # numbers this long take twice the time


def too_large(reason: str) -> LimitError:
    return LimitError(
        f"this is past the size that Lean can check in minutes: {reason}. "
        "For a proof that `exactefs check` reads, use `solve --certificate`."
    )


class KernelCost:
    """Adds up an estimate as a proof grows, and refuses the proof once that is too much."""

    def __init__(self, n: int, m: int) -> None:
        self.n, self.m = n, m
        self.setup = self.seconds = self.in_batch = 0.0
        self.batches, self.slowdown = 1, 1.0
        seconds = _GAIN * m * (n + 2) ** 2 + _LOOKUP * (n + 1) * m**2
        self._add_setup(seconds, f"it has {n} agents × {m} tasks")

    def add_notion(self, text: str) -> None:
        self._add_setup(_CHARACTER * len(text), "written out, its condition is too long")

    def add_denominator(self, denominator: int) -> None:
        self.slowdown = 1 + denominator.bit_length() / _DOUBLING_BITS
        self._add_setup(self.setup * (self.slowdown - 1), "its numbers are too long")

    def add_leaf(self, offers: int, terms: int) -> int:
        """Return the leaf's batch."""
        steps = terms * (offers / self.n + self.n + self.m)
        seconds = (_OFFER * offers + _TERM * steps) * self.slowdown
        if self.in_batch > max(BATCH_SECONDS, self.setup):
            self.batches, self.in_batch = self.batches + 1, 0.0
            self.seconds += self.setup
        self.in_batch += seconds
        self.seconds += seconds
        if self.seconds > MOST_SECONDS:
            raise too_large(f"its proof would take more than {MOST_SECONDS // 60} minutes")
        return self.batches - 1

    def _add_setup(self, seconds: float, reason: str) -> None:
        self.setup += seconds
        self.seconds += 2 * seconds  # for the denominator's check, and for the first batch
        if self.setup > MOST_SETUP_SECONDS:
            raise too_large(reason)
