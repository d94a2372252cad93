"""What holds for all values, taken at the values that a goal speaks of.

`forall(a[j] <= b[j + 1], j, 1, n)` has the slots "first argument of a" and "of b". A goal with
b[i] fills the second, and suggests j = i - 1. If 1 <= i - 1 <= n is evident, the instance becomes
a premise. If not, that question is left open, for a proof by cases.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import (
    Slot,
    applications,
    arguments_of,
    calls,
    depends,
    function_of,
    has_unknown,
    indices,
    line_in,
)
from exactefs.prover.core.derivations import Derivation, by_law, instance, lemma, step, suppose
from exactefs.prover.core.polynomials import atom_term
from exactefs.prover.rewriting.congruence import with_argument
from exactefs.prover.sequences.spans import ordered, plainly
from proofs_check.algebra.claims import Clause, Fact
from proofs_check.algebra.terms import Term, is_unknown

MAX_INSTANCES, MAX_ROUNDS = 64, 12  # of one assumption in one round; of instances of instances

EQUALITY_RANK = 10  # a question's rank is otherwise the number of conditions that are open

Values = dict[Term, Term]
Filled = Mapping[Slot, Sequence[Term]]


class Universal(NamedTuple):
    """A clause that holds for all values of some variables. `proved` concludes its last fact."""

    clause: Clause
    variables: tuple[Term, ...]
    proved: Derivation
    slots: tuple[tuple[Slot, Term], ...]


def universal(proved: Derivation, variables: Sequence[Term]) -> Universal:
    """Its hypotheses are its conditions."""
    clause = (*(x.negated() for x in ordered(proved.hypotheses)), proved.fact)
    return Universal(clause, tuple(variables), proved, tuple(indices(x.term for x in clause)))


def assumed(number: int, clause: Clause, variables: Sequence[Term]) -> Universal:
    by = [suppose(fact.negated()) for fact in clause[:-1]]
    return universal(step("assumption", clause[-1], by, clause=number, by=by), variables)


class Instances(NamedTuple):
    case: Case  # with those that are settled as premises
    questions: list[Fact]  # on which the others depend, the most promising first


def instantiated(
    case: Case, universals: Sequence[Universal], terms: Sequence[Term], deep: bool = False
) -> Instances:
    """At the arguments in the terms and the case. If `deep`, also at those that instances bring."""
    questions: dict[Fact, int] = {}
    known = [*terms, *_terms(case)]
    present = set(applications(known, into_ranges=False))
    allowed = {x for _, x in indices(known) if deep or ("brought", x) not in case.memory.used}
    allowed |= {x for _, x in indices(terms)}
    extremes = [
        x for x in calls(known, "best") if x in allowed or ("brought", x) not in case.memory.used
    ]
    rules = [*universals, *_largest(case, extremes)]
    for _ in range(MAX_ROUNDS):
        found = [*_about_best(case, extremes), *_congruences(case, present, questions)]
        filled = _filled(known, allowed)
        for rule in rules:
            for values in islice(_choices(case, rule, filled, terms), MAX_INSTANCES):
                key = ("instance", (rule.clause, *values.values()))
                if key not in case.memory.used:
                    found += _instance(case, rule, values, present, questions)
        if not (found := list({x.fact: x for x in found if x.fact not in case.premises}.values())):
            break
        case = case.extended(found)
        known += [x.term for x in found]
        case.memory.used |= {("brought", x) for _, x in indices(known) if x not in allowed}
    return Instances(case, sorted(questions, key=questions.__getitem__))


def settled(
    case: Case, universals: Sequence[Universal], terms: Sequence[Term], deep: bool = False
) -> Instances:
    """The same in a copy of the case, which then takes up the facts that were waiting."""
    found = instantiated(case.copy(), universals, terms, deep)
    found.case.settle()
    return found


def at_ends(case: Case, universals: Sequence[Universal]) -> Iterator[Derivation]:
    """From 0 < a[j] <= c for each j of a range that is not empty, it follows that 0 < c."""
    for rule in universals:
        for chosen in islice(product(*(_ends(rule, x) or [x] for x in rule.variables)), 4):
            values = dict(zip(rule.variables, chosen, strict=True))
            yield from _instance(case, rule, values, set(), {})


def _terms(case: Case) -> list[Term]:
    return [*(fact.term for fact in case.premises), *(known.term for known in case.facts)]


def _filled(terms: Sequence[Term], allowed: set[Term]) -> Filled:
    """A number is allowed between two that are, so that a[3] is joined with a[0]."""
    numbers = [x.constant for x in allowed if x.constant is not None]
    filled: dict[Slot, dict[Term, None]] = {}
    for slot, argument in indices(terms):
        value = argument.constant
        between = numbers and value is not None and min(numbers) <= value <= max(numbers)
        if argument in allowed or between:
            filled.setdefault(slot, {})[argument] = None
    return {slot: list(arguments) for slot, arguments in filled.items()}


def _choices(
    case: Case, rule: Universal, filled: Filled, terms: Sequence[Term]
) -> Iterator[Values]:
    """A variable that shares each of its slots, as t in f(t*x + (1 - t)*y) does, comes last."""

    def solutions(variable: Term, values: Values) -> list[Term]:
        found = []
        others = [x for x in rule.variables if x != variable and x not in values]
        for slot, pattern in rule.slots:
            line = line_in(pattern, variable)
            if line and not any(depends(pattern, x) for x in others):
                slope, offset = (case.algebra.substitute(x, values) for x in line)
                if slope.constant or (slope.atoms and plainly(case, Fact(slope, "!="))):
                    scale = case.algebra.apply("inverse", slope)
                    found += [(argument - offset) * scale for argument in filled.get(slot, [])]
        return list(dict.fromkeys(found))

    def guesses(variable: Term) -> list[Term]:
        shown = any(depends(pattern, variable) for _, pattern in rule.slots)
        return [] if shown else _guesses(case, rule, variable, terms)

    first = {x: found for x in rule.variables if (found := solutions(x, {}) or guesses(x))}
    rest = [x for x in rule.variables if x not in first]
    for chosen in product(*first.values()):
        values = dict(zip(first, chosen, strict=True))
        for more in product(*(solutions(x, values) for x in rest)):
            yield values | dict(zip(rest, more, strict=True))


def _guesses(case: Case, rule: Universal, variable: Term, terms: Sequence[Term]) -> list[Term]:
    """For a variable that is no argument: the goal's variables, and the ends of its range."""
    algebra, ends = case.algebra, _ends(rule, variable)
    numbers = [int(x.constant) for x in ends if x.constant is not None]
    between = range(min(numbers), max(numbers))[:MAX_INSTANCES] if numbers else []
    free = sorted(set().union(*map(algebra.free, terms)), reverse=True)
    found = [*(atom_term(algebra, x) for x in free), *ends, *map(algebra.term, between)]
    return list(dict.fromkeys([*found, *calls(terms, "best")]))


def _ends(rule: Universal, variable: Term) -> list[Term]:
    lines = (line_in(fact.term, variable) for fact in rule.clause[:-1] if ">" in fact.relation)
    ends = (line[1] * (-1 / line[0].constant) for line in lines if line and line[0].constant)
    return [x for x in ends if not any(depends(x, other) for other in rule.variables)]


def _instance(
    case: Case, rule: Universal, values: Values, present: set[Term], questions: dict[Fact, int]
) -> list[Derivation]:
    """The conclusion, if each condition is evident. Otherwise it may add to the questions."""
    *failures, conclusion = (fact.at(values) for fact in rule.clause)
    if any(fact.negated().is_absurd for fact in (*failures, conclusion)):
        return []
    by, undecided = [], []
    for failure in (fact for fact in failures if not fact.is_absurd):
        if reason := plainly(case, failure.negated()):
            by.append(reason)
        elif failure.relation == "fractional" or plainly(case, failure):
            return []
        else:
            undecided.append(failure.negated())
    is_present = all(
        x in present or not has_unknown(x) for x in applications([conclusion.term], False)
    )
    if len(undecided) == 1 and is_present and (denial := plainly(case, conclusion.negated())):
        conclusion, by = undecided.pop().negated(), [*by, denial]
    if not undecided:
        case.memory.used.add(("instance", (rule.clause, *values.values())))
        note = rule.proved.note or "by what holds for all values"
        return [lemma(conclusion, rule.proved, values, by).noted(note)]
    if is_present and not plainly(case, conclusion):
        questions.setdefault(undecided[0], len(undecided))
    return []


def _congruences(case: Case, present: set[Term], questions: dict[Fact, int]) -> list[Derivation]:
    """f(x) == f(y) where x == y. That is asked last, if it is not known."""
    found = []
    unknown = sorted((x for x in present if is_unknown(function_of(x))), key=lambda x: min(x.atoms))
    for left, right in islice(combinations(unknown, 2), 300):
        if function_of(left) != function_of(right):
            continue
        old, new = arguments_of(left), arguments_of(right)
        gaps = [(at, x - y) for at, (x, y) in enumerate(zip(old, new, strict=False)) if x != y]
        if len(old) == len(new) and gaps and all(gap.atoms for _, gap in gaps):
            at, same = gaps[0][0], Fact(gaps[0][1], "==")
            if reason := case.facts.equations and plainly(case, same):
                found.append(with_argument(case, left, at, new[at], reason))
            else:
                questions.setdefault(same, EQUALITY_RANK + len(gaps))
    return found


def _best_laws(case: Case, extremes: Sequence[Term]) -> Iterator[dict[str, Term]]:
    """What each law about an index of a largest term is told."""
    hole = case.algebra.variable("k#best")
    for best in extremes:
        body, index, low, high = arguments_of(best)
        term = case.algebra.substitute(body, {index: hole})
        yield {"m": low, "n": high, "f()": term, "f(_)": hole}


def _about_best(case: Case, extremes: Sequence[Term]) -> Iterator[Derivation]:
    for values, name in product(_best_laws(case, extremes), ("integer", "first", "last")):
        *failures, conclusion = instance(case.algebra, f"best-{name}", values)
        reasons = [plainly(case, fact.negated()) for fact in failures]
        if all(reasons):
            yield by_law(conclusion, f"best-{name}", values, list(filter(None, reasons)))


def _largest(case: Case, extremes: Sequence[Term]) -> Iterator[Universal]:
    j = case.algebra.variable("j#best")
    for values in _best_laws(case, extremes):
        *failures, conclusion = instance(case.algebra, "best-largest", {**values, "j": j})
        by = [suppose(fact.negated()) for fact in failures if not fact.is_absurd]
        proved = by_law(conclusion, "best-largest", {**values, "j": j}, by)
        yield universal(proved.noted("no term is beyond the extreme one"), [j])
