"""A bound on the optimum, such as `>= 1/5 - 5*delta`, held against it."""

import re
from typing import TYPE_CHECKING, Any, Literal

from exactefs.api.kinds import has_parameter
from exactefs.api.solve import solve
from exactefs.model import limits
from exactefs.model.findings.claims import BoundVerification
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text, to_fraction
from proofs_check.algebra.evaluation import RELATIONS

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance

_BOUND = re.compile(r"\s*(>=|<=|>|<|≥|≤|\\[gl]eq?(?![a-zA-Z]))\s*(.*)", re.DOTALL)
_SPELLINGS = {"≥": ">=", "≤": "<=", r"\ge": ">=", r"\geq": ">=", r"\le": "<=", r"\leq": "<="}


def as_bound(claim: object) -> tuple[str, str] | None:
    """The relation and the amount, if the claim is a text that starts with a comparison."""
    found = _BOUND.fullmatch(claim) if isinstance(claim, str) else None
    return (_SPELLINGS.get(found[1], found[1]), found[2]) if found else None


def verify_bound(
    instance: "Instance | ParametricInstance", relation: str, amount: str, **options: Any
) -> BoundVerification:
    """`options` are those of `solve`. Where there is no contract, every bound is false."""
    if has_parameter(instance):
        return _on_range(instance, relation, amount, options)
    bound = to_fraction(amount, "bound", limits.RESULT_DIGITS)
    best = solve(instance, **options)
    low, high = (
        None if end is None else RELATIONS[relation](end, bound)
        for end in (best.revenue, best.bound)
    )
    verdict: Literal["holds", "fails", "undecided"] = "undecided"
    if low and high:
        verdict = "holds"
    elif high is None or (high if ">" in relation else low) is False:
        verdict = "fails"
    claim = f"optimum {relation} {exact_text(bound)}"
    return BoundVerification(verdict=verdict, claim=claim, fails_for=(), best=best)


def _on_range(
    instance: "ParametricInstance", relation: str, amount: str, options: dict[str, Any]
) -> BoundVerification:
    from exactefs.model.parametric.effort import limited
    from exactefs.model.parametric.instance import listed_values, parameter_of
    from exactefs.model.parametric.results import optimum_of
    from exactefs.model.parametric.spans import union
    from proofs_check.algebra.syntax_text import as_text
    from proofs_check.manuscript.optima import broken_parts

    parameter = parameter_of(instance)
    text, bound, divisors = parameter.read(amount, "bound", claimed=True)
    best, broken = solve(instance, **options), []
    with limited("bound"):
        for interval, _, revenue in map(optimum_of, best.pieces):
            if revenue is None:
                broken.append(interval)
            else:
                broken += broken_parts(revenue, relation, bound, divisors, interval)
        fails_for = tuple(listed_values([part], parameter.name) for part in union(broken))
    return BoundVerification(
        verdict="fails" if broken else "undecided" if best.uncovered else "holds",
        claim=f"optimum {relation} {as_text(parameter.tree(text, parameter.name))}",
        fails_for=fails_for,
        best=best,
    )
