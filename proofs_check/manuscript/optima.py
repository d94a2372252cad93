"""What is claimed of certified optima: a value or a bound, or that they break a conjecture."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from proofs_check.algebra.evaluation import RELATIONS, holds
from proofs_check.algebra.signs import Interval, roots
from proofs_check.algebra.syntax_tree import Expression
from proofs_check.algebra.univariate import Dense, Ratio, constant
from proofs_check.certificate import Proved
from proofs_check.errors import require
from proofs_check.parametric.certificate import ProvedRange
from proofs_check.parametric.formulas import formula_of, sign_of

ANYWHERE = Interval.of(Fraction(0), Fraction(0))  # for numbers, which depend on no parameter


def broken_parts(
    optimum: Ratio, relation: str, bound: Ratio, divisors: Sequence[Dense], interval: Interval
) -> Iterator[Interval]:
    """Where `optimum relation bound` is false, or the bound as it was written divides by zero."""
    gap = optimum - bound
    zeros = [root for divisor in divisors for root in roots(divisor, interval)]
    for part in interval.cut_at([*zeros, *roots(gap.top, interval)]):
        is_zero = part.low == part.high and part.low in zeros
        if is_zero or not RELATIONS[relation](sign_of(gap, part.inner), 0):
            yield part


def require_optimum(proved: Proved | ProvedRange, claim: Expression) -> None:
    """`claim` is such as `optimum >= 1/5 - 5*delta`."""
    require(claim.kind in ("<", "<=", "==", ">=", ">"), "the claim compares no optimum")
    left, right = claim.operands
    require((left.kind, left.name) == ("name", "optimum"), "the claim compares no optimum")
    require(not proved.header.fixed, "the proof is about fixed owners")
    if isinstance(proved, Proved):
        ends = (proved.header.revenue, proved.header.bound)  # the optimum lies between these
        name, pieces = "", [(ANYWHERE, None if x is None else constant(x)) for x in ends]
    else:
        require(not proved.uncovered, "the proof leaves out a part of the range")
        name, pieces = proved.header.parameter, proved.optima
    bound, divisors = formula_of(right, name, degree=100, digits=100_000)
    for interval, optimum in pieces:
        require(optimum is not None, "the proof shows no contract")
        broken = broken_parts(optimum or constant(0), claim.kind, bound, divisors, interval)
        require(not list(broken), "the proved optimum is not as claimed")


def require_false(conjecture: Expression, optima: Mapping[str, Proved]) -> None:
    """Each name in the conjecture is n, m, or a notion whose optimum on one instance is proved."""
    problems = [proved.header.problem for proved in optima.values()]
    require(problems and all(x[:3] == problems[0][:3] for x in problems), "the instances differ")
    values = {"n": Fraction(len(problems[0].cost)), "m": Fraction(len(problems[0].reward))}
    for name, proved in optima.items():
        problem = proved.header.problem
        is_plain = not (proved.header.fixed or problem.weights or problem.notion.takes_epsilon)
        is_named = problem.fairness == name if problem.notion.condition else name == "opt"
        is_whole = proved.status == "optimal" and problem.budget is None
        require(is_plain and is_named and is_whole, "a proof is about another optimum")
        values[name] = proved.header.bound

    def value(node: Expression, arguments: tuple[Fraction, ...]) -> Fraction:
        require(node.kind == "name" and node.name in values, "a quantity has no proof")
        return values[node.name]

    require(not holds(conjecture, value), "the instance does not break the conjecture")
