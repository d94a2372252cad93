"""`worst --prove`: from the largest value found to a plain constant that no instance passes."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from exactefs.explore.conjectures.drafts import Space
from exactefs.explore.conjectures.hunt import Hunt, part_of
from exactefs.explore.conjectures.targets import Target
from exactefs.explore.fractions import plainest_between
from exactefs.explore.theorems.questions import to_question
from exactefs.explore.theorems.sizes import Attempt
from exactefs.system.clock import Clock
from exactefs.system.output import StrPath, require_writable
from exactefs.system.workers import Workers

SEARCHING = 0.3  # the part of the time limit that the first search may take
# How far above the value a bound is sought, as a part of it. The first leaves the proof some room.
USUAL = Fraction(1, 100)
CLOSER = (Fraction(1, 1000), Fraction(1, 10_000), Fraction(1, 100_000))
WIDER = (Fraction(1, 10), Fraction(1), Fraction(10))
LEAP, LEAPS = 1000, 2  # so many leaps by this factor, all refuted, and the value looks unbounded
MOST_REFUTED = 12
LEGS_TO_SPARE = 10


def require_provable(target: Target, space: Space, certificate: StrPath | None) -> None:
    to_question(target.at_most(Fraction(1)), space)
    if certificate is not None:
        require_writable(certificate)


def prove_bound(hunt: Hunt, workers: Workers, certificate: StrPath | None) -> dict[str, Any]:
    """The fields that a proof adds to a `WorstCase`."""
    if hunt.record.best is None or hunt.record.best.kind != "scored":
        return {"status": "unknown"}
    hunt.stage = "bounding"
    status, value, proof = _Bounder(hunt, workers, part_of(hunt.clock)).run()
    if proof is not None and certificate is not None:
        proof.write(certificate)
    return {"status": status, "bound": value, "theorem": proof and proof.theorem}


class _Bound(NamedTuple):
    status: Literal["proved", "unbounded", "unknown"]
    value: Fraction | None = None
    proof: Attempt | None = None


class _Bounder:
    """Each refuted bound hands the hunt a better instance to climb from."""

    def __init__(self, hunt: Hunt, workers: Workers, clock: Clock) -> None:
        self.hunt, self.workers, self.clock = hunt, workers, clock
        self.best = _Bound("unknown")
        self.tried: set[Fraction] = set()

    def run(self) -> _Bound:
        for _ in range(MOST_REFUTED):
            if not self._try(self._above(USUAL)):
                break
            if self.best.value is None and all(self._leaps() for _ in range(LEAPS)):
                return _Bound("unbounded")
        for margin in WIDER:
            if self.best.value is None or self._above(margin) < self.best.value:
                self._try(self._above(margin))
        for margin in CLOSER:
            if self.best.proof is not None:
                legs = max(outcome.legs for outcome in self.best.proof.outcomes.values())
                self._try(self._above(margin), 2 * legs + LEGS_TO_SPARE)
        return self.best

    @property
    def _value(self) -> Fraction:
        assert self.hunt.record.best is not None
        return self.hunt.record.best.score

    def _above(self, margin: Fraction) -> Fraction:
        return plainest_between(self._value, self._value + abs(self._value) * margin)

    def _leaps(self) -> bool:
        far = LEAP * max(abs(self._value), Fraction(1))
        return self._try(plainest_between(far, 2 * far))

    def _try(self, bound: Fraction, most_legs: int | None = None) -> bool:
        """Keep the bound if it is proved. Returns whether it was refuted."""
        hunt = self.hunt
        if bound in self.tried or (self.best.value is not None and bound >= self.best.value):
            return False
        self.tried.add(bound)
        assert hunt.record.best is not None
        question = to_question(hunt.target.at_most(bound), hunt.space)
        attempt = Attempt(replace(question, starts=(hunt.record.best.draft,)))
        # A bound that is barely true, or barely false, must leave time for a looser one.
        attempt.run(self.workers, part_of(self.clock, 2 / 3), most_legs)
        if attempt.is_proved:
            self.best = _Bound("proved", bound, attempt)
        elif found := attempt.counterexample:
            hunt.climb_from(found.trial.draft, self.workers, self.clock)
        return attempt.counterexample is not None
