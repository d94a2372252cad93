"""The rules of inference. `proofs.py` makes each `Sequent` by one of them, and in no other way.

Take any numbers, sequences and functions that meet the statement's assumptions. A sequent says
that its conclusion holds wherever its hypotheses do, so long as its `fixed` variables keep those
numbers. Its other variables may be any reals.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from proofs_check.algebra import laws, univariate
from proofs_check.algebra.claims import SIGNS, Bindings, Clause, Fact, sign
from proofs_check.algebra.signs import Root, sign_at, sign_changes
from proofs_check.algebra.terms import Term
from proofs_check.errors import require

ANY_SIGN = {-1, 0, 1}


class Sequent(NamedTuple):
    conclusion: Fact
    hypotheses: frozenset[Fact]
    fixed: frozenset[int] = frozenset()  # the statement's variables in the assumptions it rests on


def suppose(fact: Fact) -> Sequent:
    return Sequent(fact, frozenset([fact]))


def assumption(fact: Fact, clause: Clause, parameters: Set[int], by: Sequence[Sequent]) -> Sequent:
    """From a given clause, which holds for all values of its variables but the `parameters`."""
    free = set[int]().union(*(part.term.algebra.free(part.term) for part in clause))
    return _fixing(_resolve(fact, clause, by), free & parameters)


def law(fact: Fact, name: str, scope: Bindings, by: Sequence[Sequent]) -> Sequent:
    require(name in laws.LAWS, "the law is unknown")
    require(scope.keys() == set(laws.variables(name)), "the law has other variables")
    _require_variables([scope["f(_)"]] if "f(_)" in scope else [])
    return _resolve(fact, laws.instance(fact.term.algebra, name, scope), by)


def lemma(
    fact: Fact, proved: Sequent, values: Mapping[Term, Term], by: Sequence[Sequent]
) -> Sequent:
    """From an earlier sequent, with terms put for its variables."""
    _require_variables(values, proved.fixed)
    clause = [part.at(values) for part in _as_clause(proved)]
    return _fixing(_resolve(fact, clause, by), proved.fixed)


def combine(
    fact: Fact, times: Sequence[Sequent], parts: Sequence[tuple[Term, Sequence[Sequent]]]
) -> Sequent:
    """The fact's term, multiplied by `times`, is a sum of weights times products of known terms."""
    algebra = fact.term.algebra
    products = (algebra.product([weight, *_terms(factors)]) for weight, factors in parts)
    scaled = algebra.product([fact.term, *_terms(times)])
    require(algebra.total(products) == scaled, "the two sides differ as polynomials")
    total, integer = {0}, not times
    for weight, factors in parts:
        value = weight.constant
        signs = _product(ANY_SIGN if value is None else {sign(value)}, factors)
        total = {s for a in total for b in signs for s in (ANY_SIGN if a * b < 0 else [a or b])}
        whole = value is not None and value.denominator == 1
        integer &= signs == {0} or (whole and all(map(_is_integer, factors)))
    require(0 not in _product({1}, times), "the multiplier may be 0")
    follows = integer if fact.relation == "integer" else _allows(fact, _product(total, times))
    require(follows, "the parts do not give the relation")
    return _from(fact, [*times, *(factor for _, factors in parts for factor in factors)])


def cases(fact: Fact, on: Fact, holds: Sequent, fails: Sequent) -> Sequent:
    """The fact, or something absurd, follows both where `on` holds and where it fails."""
    for case in (holds, fails):
        require(case.conclusion == fact or case.conclusion.is_absurd, "a case ends elsewhere")
    return _from(fact, [_without(holds, [on]), _without(fails, [on.negated()])])


def signs(fact: Fact, cuts: Sequence[Fraction], by: Sequence[Sequent]) -> Sequent:
    """No value of their one atom meets the premises and breaks the fact."""
    line = RealLine([fact.negated(), *(premise.conclusion for premise in by)])
    require(line.meeting(cuts) is None, "the fact fails at some value")
    return _from(fact, by)


def induction(
    fact: Fact, n: Term, start: Term, base: Sequent, step: Sequent, kept: Sequence[Sequent]
) -> Sequent:
    """For the integers n from `start` on that meet some conditions: the conclusions of `kept`.

    `kept` derives each condition on n from those on n + 1. Induction downwards is a lemma on -n.
    """
    _require_variables([n])
    first, next_ = {n: start}, {n: n + 1}
    require(base.conclusion == fact.at(first), "the base case ends elsewhere")
    require(step.conclusion == fact.at(next_), "the step ends elsewhere")
    conditions = [condition.conclusion for condition in kept]
    in_range = [Fact(n, "integer"), Fact(start, "integer"), Fact(n - start, ">=")]
    known = [*in_range, *(condition.at(next_) for condition in conditions)]
    rest = _from(
        fact,
        [
            _without(base, [condition.at(first) for condition in conditions]),
            _without(step, [*known, *conditions, fact]),
            *(_without(condition, known) for condition in kept),
        ],
    )
    _require_variables([n], rest.fixed)
    for term in (start, *(hypothesis.term for hypothesis in rest.hypotheses)):
        require(n.atoms.isdisjoint(n.algebra.free(term)), "the start or a hypothesis holds n")
    return Sequent(fact, rest.hypotheses.union(in_range, conditions), rest.fixed)


def proves(proved: Sequent, goal: Clause) -> bool:
    proved.conclusion.term.algebra.spend(len(goal))
    return {part for part in _as_clause(proved) if not part.is_absurd} <= set(goal)


class RealLine:
    """Facts about a single atom, decided along the whole real line, for the rule `signs`.

    `simple` has each root of the facts' polynomials once, and all lie within `reach` of 0.
    """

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


def _resolve(fact: Fact, clause: Sequence[Fact], by: Sequence[Sequent]) -> Sequent:
    """One part of the clause holds, and all but the fact are ruled out."""
    fact.term.algebra.spend(len(clause))
    settled = {fact, *(premise.conclusion.negated() for premise in by)}
    require(
        all(part in settled or part.is_absurd for part in clause),
        "a condition is not shown, or the conclusion is another",
    )
    return _from(fact, by)


def _from(fact: Fact, premises: Sequence[Sequent]) -> Sequent:
    fact.term.algebra.spend(sum(len(x.hypotheses) + len(x.fixed) // 8 for x in premises))
    hypotheses = frozenset[Fact]().union(*(premise.hypotheses for premise in premises))
    return Sequent(fact, hypotheses, frozenset[int]().union(*(x.fixed for x in premises)))


def _fixing(proved: Sequent, variables: Set[int]) -> Sequent:
    proved.conclusion.term.algebra.spend(len(variables) // 8)
    return proved._replace(fixed=proved.fixed.union(variables))


def _without(proved: Sequent, facts: Iterable[Fact]) -> Sequent:
    return proved._replace(hypotheses=proved.hypotheses.difference(facts))


def _as_clause(proved: Sequent) -> list[Fact]:
    return [proved.conclusion, *(hypothesis.negated() for hypothesis in proved.hypotheses)]


def _terms(premises: Sequence[Sequent]) -> list[Term]:
    return [premise.conclusion.term for premise in premises]


def _product(signs: set[int], factors: Sequence[Sequent]) -> set[int]:
    for factor in factors:
        signs = {a * b for a in signs for b in SIGNS[factor.conclusion.relation]}
    return signs


def _allows(fact: Fact, signs: set[int]) -> bool:
    return fact.relation != "fractional" and signs <= SIGNS[fact.relation]


def _is_integer(premise: Sequent) -> bool:
    return premise.conclusion.relation == "integer"


def _require_variables(terms: Iterable[Term], fixed: Set[int] = frozenset()) -> None:
    for term in terms:
        require(term.algebra.is_variable(term), "expected a variable")
        require(fixed.isdisjoint(term.atoms), "the statement's assumptions fix this variable")
