"""Each application in terms of as few plain atoms as possible, by the laws."""

from collections.abc import Callable

from exactefs.prover.context.cases import Case
from exactefs.prover.context.normal_forms import Quotient
from exactefs.prover.core.derivations import Derivation, added, squeezed
from exactefs.prover.core.formulas import approximation
from exactefs.prover.core.polynomials import atom_term, constant_part
from exactefs.prover.rewriting.congruence import with_normal_arguments
from exactefs.prover.rewriting.powers import rewrite_exp, rewrite_log, rewrite_power
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term, is_unknown

MAX_SHIFT = 40


def rewrite(case: Case, atom: int) -> Quotient | None:
    """The atom's normal form. If it stays, None, and the case learns the plain facts about it."""
    function, arguments, _ = case.algebra.atoms[atom]
    term = atom_term(case.algebra, atom)
    if function == "inverse":
        top, bottom, equal = case.forms.normal(arguments[0])
        one = case.law("quotient", x=arguments[0])
        case.add(case.require(Fact(arguments[0], "!=")))
        return case.forms.quotient(term, bottom, top, (bottom, one), (-term, equal))
    if function in _RULES:
        equation = _RULES[function](case, term, *arguments)
    else:  # a variable, an unknown function, or the best index of a range
        equation = with_normal_arguments(case, term) if is_unknown(function) else None
    return case.forms.via(term, equation) if equation else None


def _abs(case: Case, term: Term, x: Term) -> Derivation:
    below = not case.evident(Fact(x, ">=")) and case.evident(Fact(-x, ">="))
    if below or not case.decide(Fact(x, ">="))[0]:
        return case.law("abs-negative", x=x)
    return case.law("abs-positive", x=x)


def _floor(case: Case, term: Term, x: Term) -> Derivation | None:
    if equation := with_normal_arguments(case, term):
        return equation
    names = ("floor-integer", "floor-below", "floor-above")
    whole, below, above = (
        case.law(name, x=x).noted("by the definition of floor") for name in names
    )
    case.facts.record(whole)
    if not case.algebra.free(x):
        near = round(approximation(x, 20))
        value = near - (not case.decide(Fact(x - near, ">="))[0])
        least = added(case.algebra, (1, above), (1, case.require(Fact(x - value, ">="))))
        most = added(case.algebra, (1, below), (1, case.require(Fact(-x + value + 1, ">"))))
        return squeezed(case.facts.rounded(least), case.facts.rounded(most))
    case.add(below)
    case.add(above)
    return None


def _is_lowest(case: Case, term: Term, family: object, end: Term) -> bool:
    """Whether to write the atoms that differ only by a number at this end in terms of this one."""
    key = (family, end - constant_part(end))
    if anchor := case.forms.anchors.get(key):
        lowest = case.algebra.atoms[min(anchor.atoms)].arguments[-1]
        gap = constant_part(end - lowest)
        if abs(gap) > MAX_SHIFT or gap.denominator > 1 or not gap:
            return True
        if gap > 0:
            return False
        case.forms.revalue(min(anchor.atoms))
    case.forms.anchors[key] = term
    return True


def _factorial(case: Case, term: Term, n: Term) -> Derivation | None:
    if equation := with_normal_arguments(case, term):
        return equation
    positive = case.law("factorial-positive", n=n).noted("it is a factorial")
    if not _is_lowest(case, term, "factorial", n):
        return case.law("factorial-last", n=n)
    case.facts.record(case.law("factorial-integer", n=n))
    case.facts.record(positive)
    return None


def _binomial(case: Case, term: Term, n: Term, k: Term) -> Derivation:
    if not case.decide(Fact(k, ">="))[0]:
        return case.law("binomial-below", n=n, k=k)
    if not case.decide(Fact(n - k, ">="))[0]:
        return case.law("binomial-above", n=n, k=k)
    return case.law("binomial-factorials", n=n, k=k)


def _range(
    case: Case, term: Term, body: Term, index: Term, low: Term, high: Term
) -> Derivation | None:
    if equation := with_normal_arguments(case, term, 2):
        return equation
    function, hole = case.function_of(term), case.algebra.fresh()
    values = {
        "m": low,
        "n": high,
        "f()": case.algebra.substitute(body, {index: hole}),
        "f(_)": hole,
    }
    if case.evident(Fact(low - high, ">")):
        return case.law(f"{function}-empty", **values)
    short = (length := (high - low).constant) is not None and length < MAX_SHIFT
    if short or not _is_lowest(case, term, (function, body, low), high):
        if not case.decide(Fact(high - low, ">="))[0]:
            return case.law(f"{function}-empty", **values)
        return case.law(f"{function}-last", **values).noted("by taking out the last term")
    return None


_RULES: dict[str, Callable[..., Derivation | None]] = {
    "abs": _abs,
    "floor": _floor,
    "power": rewrite_power,
    "log": rewrite_log,
    "exp": rewrite_exp,
    "factorial": _factorial,
    "binomial": _binomial,
    "sum": _range,
    "product": _range,
}
