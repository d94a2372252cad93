"""What a rule is given: one inequality to prove, and a way to ask for simpler ones."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from proofs_check.symbolic.facts import Fact, Facts
from proofs_check.symbolic.polynomials import Algebra, Poly
from proofs_check.symbolic.steps import Step


@dataclass(frozen=True)
class Goal:
    algebra: Algebra
    claim: Fact
    facts: Facts
    search: Callable[[Fact, Facts, int], Step | None]
    depth: int  # how many more rules may be applied below this one

    def prove(self, poly: Poly, strict: bool = False, facts: Facts | None = None) -> Step | None:
        return self.search(Fact(poly, strict), self.facts if facts is None else facts, self.depth)

    def prove_all(self, claims: Iterable[Fact], facts: Facts | None = None) -> list[Step] | None:
        steps = []
        for claim in claims:
            if not (step := self.prove(claim.poly, claim.strict, facts)):
                return None
            steps += [step] if claim.variables else []
        return steps

    def sign(self, poly: Poly, strict: bool, depth: int) -> tuple[int, Step] | None:
        """1 or -1 with its proof, if a search of this depth settles the sign."""
        for sign in (1, -1):
            if step := self.search(Fact(sign * poly, strict), self.facts, depth):
                return sign, step
        return None

    def done(self, how: str, because: Iterable[Step] = ()) -> Step:
        return Step(f"{self.claim.text(self.algebra)}: {how}.", tuple(dict.fromkeys(because)))
