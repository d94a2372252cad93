"""Facts about a single atom, decided along the whole real line."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from proofs_check.algebra import univariate
from proofs_check.algebra.claims import SIGNS, Fact
from proofs_check.algebra.signs import Root, sign_at, sign_changes
from proofs_check.errors import require


class RealLine:
    """`simple` has each root of the facts' polynomials once, and all lie within `reach` of 0."""

    def __init__(self, facts: Sequence[Fact]) -> None:
        terms = [fact.term for fact in facts]
        require(len(set().union(*(term.atoms for term in terms))) == 1, "expected one atom")
        self.algebra, self.allowed = terms[0].algebra, [SIGNS[fact.relation] for fact in facts]
        by_degree = [{len(m): c for m, c in term.coefficients.items()} for term in terms]
        self.degree = sum(max(found, default=0) for found in by_degree) + len(facts)
        self.bits = sum(sum(map(abs, found.values())).bit_length() for found in by_degree)
        self.spend(Fraction(1))
        self.polynomials = [
            tuple(found.get(k, 0) for k in range(max(found, default=-1) + 1)) for found in by_degree
        ]
        whole = reduce(univariate.times, filter(None, self.polynomials))
        repeated = univariate.common_factor(whole, univariate.derivative(whole))
        self.simple = univariate.divided(whole, repeated)
        self.reach = Fraction(max(map(abs, self.simple)) // abs(self.simple[-1]) + 2)  # by Cauchy

    def spend(self, cut: Fraction) -> None:
        size = 1 + (self.bits + 4 * (cut.numerator * cut.denominator).bit_length()) // 512
        self.algebra.spend((self.degree * size) ** 2 * (1 + self.degree // 64))

    def meeting(self, cuts: Iterable[Fraction]) -> Fraction | Root | None:
        """A place where all the facts hold. The cuts must lie between the roots, and part them."""
        cuts = sorted({-self.reach, *cuts, self.reach, self.reach + 1})
        for cut in cuts:
            self.spend(cut)
            require(sign_at(self.simple, cut), "a cut is a root")
        for low, high in pairwise(cuts):
            changes = sign_changes(self.simple, low, high)
            require(changes < 2, "the cuts do not part the roots")
            found = [sign_at(polynomial, low) for polynomial in self.polynomials]
            if self._allows(found):
                return low
            if changes:
                root = Root(self.simple, low, high)
                pairs = zip(found, self.polynomials, strict=True)
                if self._allows([sign and sign * (not root.is_zero_of(p)) for sign, p in pairs]):
                    return root
        return None

    def _allows(self, found: list[int]) -> bool:
        return all(map(set.__contains__, self.allowed, found))
