"""The tactics for sequences, in their order. Each finds facts, and hands the goal on with them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain

from exactefs.prover.context.cases import Case, by_cases
from exactefs.prover.core.atoms import applications, calls, function_of, has_unknown
from exactefs.prover.core.derivations import Derivation
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import atom_term
from exactefs.prover.goals import contradiction, tactics
from exactefs.prover.goals.goal import Goal
from exactefs.prover.sequences import lemmas, recurrences, termwise
from exactefs.prover.sequences.chains import by_chain
from exactefs.prover.sequences.factors import product_bounds
from exactefs.prover.sequences.instances import (
    Universal,
    assumed,
    at_ends,
    settled,
    universal,
)
from exactefs.prover.sequences.linearity import Linearity
from exactefs.prover.sequences.spans import plainly
from exactefs.prover.sequences.termwise import Stretch
from proofs_check.algebra.claims import Clause, Fact, Obligation
from proofs_check.algebra.terms import Term

QUICK = 60_000  # the work for a goal that should be plain
MAX_SPLITS = 3  # on the conditions of instances, one within another, beyond the effort


class Sequences:
    """What one statement assumes for all values, and what has been proved of its sequences."""

    def __init__(self, obligation: Obligation) -> None:
        self.parameters = obligation.parameters
        self.universals = [
            assumed(number, clause, variables)
            for number, clause in enumerate(obligation.given)
            if (variables := self._variables(clause))
        ]
        self.universal = {rule.proved.fields["clause"] for rule in self.universals}
        self.terms = [x.term for clause in (*obligation.given, *obligation.goals) for x in clause]
        self.linearity = Linearity(self.universals, self.terms)
        self.proved: list[Derivation] = []
        self._roots: dict[tuple[Case, int], Case] = {}

    def _variables(self, clause: Clause) -> list[Term]:
        free = {atom: x.algebra for x, _ in clause for atom in x.algebra.free(x)}
        return [atom_term(free[atom], atom) for atom in sorted(free.keys() - self.parameters)]

    def prove_clause(self, case: Case, clause: Clause, effort: int) -> Derivation | None:
        """Without an unknown or a largest term, the usual tactics come first."""
        functions = {function_of(x) for x in applications(self.terms)}
        usual = not has_unknown(*self.terms) and "best" not in functions
        if usual and (known := tactics.prove_clause(case, clause, effort)):
            return known
        if usual and not self.universals and not (effort == 1 and clause and "sum" in functions):
            return None
        known = tactics.prove_clause(self._root(case), clause, effort, not usual, self.solve)
        if known and not usual:
            self._keep(known, clause)
        return known

    def _keep(self, known: Derivation, clause: Clause) -> None:
        """A goal is a premise for the later ones: it may give their terms a value."""
        if variables := self._variables(clause):
            self.universals.append(universal(known, variables))
        elif has_unknown(known.term) and not known.hypotheses and known.fact.relation != "==":
            self.proved.append(known)

    def _root(self, case: Case) -> Case:
        """The same case, in which sums have their normal form."""
        if not self._roots:
            rules = [recurrences.closed(case, rule) for rule in self.universals]
            self.universals[:] = chain.from_iterable(rules)
        if (key := (case, len(self.proved))) not in self._roots:
            empty = Case(case.facts.samples, case.methods._replace(rewrite=self.linearity.rewrite))
            self._roots[key] = empty.afresh([*case.premises.values(), *self.proved], case.clauses)
        return self._roots[key]

    def solve(self, case: Case, goal: Goal) -> Derivation | None:
        fact, key = goal.fact, ("sequences", goal.fact, goal.inductive, len(self.universals))
        if fact in case.premises:
            return case.premises[fact]
        if case.facts.failures.get(key, -1) >= goal.effort:
            return None
        known = self._solve(case, goal)
        case.facts.failures[key] = -1 if known else goal.effort
        return known

    def _solve(self, bare: Case, goal: Goal) -> Derivation | None:
        try:
            case, term, questions = self._prepared(bare, goal)
        except NeedsCases as split:
            return by_cases(bare, split.fact, goal.fact, goal.prove)
        if known := _quickly(case, goal.fact):
            return known
        for _, on in case.waiting:
            if calls([on.term], "sum") or _is_about_indices(case, on):
                return by_cases(bare, on, goal.fact, goal.prove)
        state = _State(self.universals, goal, term, questions, bare, case, case)
        for name, _, tactic in (row for row in TACTICS if row[1] <= goal.effort):
            run, work = partial(tactic, state), 2 * WORK[max(goal.effort, 1)]
            if known := case.algebra.attempt(name, goal.fact, goal.effort, work, run)[0]:
                return known
        return None

    def _prepared(self, case: Case, goal: Goal) -> tuple[Case, Term, list[Fact]]:
        """The goal's normal form, with the instances that this needs and those that it suggests."""
        terms = [goal.fact.term]
        parts = applications(terms, into_ranges=False)
        _meet(case, [x for x in parts if not has_unknown(x)])  # which is quicker with few facts
        while True:
            case = settled(case, self.universals, terms).case
            try:
                # So that exp(sum to n + 1) finds the sum to n already met.
                _meet(case, calls(terms, "sum", "product"))
                term = contradiction.cleared(case, goal.fact).term
            except NeedsCases as split:
                if split.fact.term in terms:
                    raise
                terms.append(split.fact.term)
            else:
                case, questions = settled(case, self.universals, [terms[0], term], goal.effort > 1)
                return case, term, questions


@dataclass
class _State:
    """One goal, with its normal form and the conditions that its instances leave open."""

    universals: list[Universal]
    goal: Goal
    term: Term
    questions: list[Fact]
    bare: Case
    case: Case  # with the instances
    richer: Case  # and with all that the tactics have found

    def learn(self, facts: Iterable[Derivation]) -> Derivation | None:
        """The goal, if it is plain once these are known."""
        found: list[Derivation] = []
        with self.case.algebra.limited_to(WORK[max(self.goal.effort, 1)]):
            for known in facts:  # one by one, so that running out of work loses none
                found.append(known)
        if not found:
            return None
        richer = self.richer.extended(found)
        self.richer = settled(richer, self.universals, [self.goal.fact.term]).case
        return _quickly(self.richer, self.goal.fact) or _usual(self.richer, self.goal, 0)

    def over(
        self, facts: Callable[[Stretch], Iterable[Derivation]], fine: bool = False
    ) -> Derivation | None:
        needs(termwise.sums_in(self.case, self.term), "a sum")
        found = termwise.stretches(self.case, self.goal, self.term, self.universals, fine)
        return self.learn(chain.from_iterable(map(facts, found)))


def _by_product_bounds(state: _State) -> Derivation | None:
    terms, used = [state.term, *(known.term for known in state.case.facts)], state.case.memory.used
    products = [x for x in calls(terms, "product") if ("bounded", x) not in used]
    needs(products, "a product")
    used |= {("bounded", product) for product in products}
    known = state.learn(product_bounds(state.case, state.goal, products, terms, state.universals))
    state.case = state.richer  # a bound may have brought a sum
    return known


def _by_cuts(state: _State) -> Derivation | None:
    """A term that is taken out may need cases, which are cheapest before anything is summed."""
    try:
        _meet(state.case, termwise.terms_at_cuts(state.case, state.term))
    except NeedsCases as split:
        return by_cases(state.bare, split.fact, state.goal.fact, state.goal.prove)
    return state.over(termwise.known_terms, fine=True)


def _by_swapping(state: _State) -> Derivation | None:
    """A double sum in its other order. The new inner sums may be ones of which more is known."""
    doubles = [x for x in termwise.sums_in(state.richer, state.term) if lemmas.is_double(x)]
    needs(doubles, "a sum of sums")
    known = state.learn(lemmas.swapped(state.richer, double) for double in doubles)
    state.case = state.richer
    return known or state.over(termwise.known_terms)


def _by_cauchy_schwarz(state: _State) -> Derivation | None:
    before = state.richer
    known = state.over(lemmas.cauchy_schwarz)
    return known or (None if state.richer is before else _usual(state.richer, state.goal, 1))


def _by_jensen(state: _State) -> Derivation | None:
    return state.over(partial(lemmas.jensen, case=state.richer))


def _by_needed_terms(state: _State) -> Derivation | None:
    aim = Fact(state.term, state.goal.fact.relation)
    return state.over(partial(termwise.needed_terms, goal=aim))


def _by_ends(state: _State) -> Derivation | None:
    needs(not has_unknown(state.term), "a goal without a sequence")
    return state.learn(at_ends(state.case, state.universals))


def _by_induction(state: _State, early: bool) -> Derivation | None:
    """It comes early where an assumption leads from one index to the next."""
    needs(any(map(recurrences.is_recurrence, state.universals)) == early, "its other turn")
    return recurrences.by_induction(state.bare, state.goal, state.universals)


def _by_question(state: _State) -> Derivation | None:
    """Cases by a condition of an instance, by the order of two indices, or by their equality."""
    case, goal = state.case.copy(), state.goal
    asked = sum(name == "asked" for name, _ in case.memory.used)
    needs(asked < MAX_SPLITS + goal.effort, "fewer cases around it")
    conditions = [x for x in state.questions if x.relation != "==" or has_unknown(x.term)]
    for on in chain(conditions, termwise.unordered(case, state.term), state.questions):
        if not (plainly(case, on) or plainly(case, on.negated())):
            case.memory.used.add(("asked", on))
            return by_cases(case, on, goal.fact, goal.needing(goal.fact).prove)
    raise Inapplicable("needs an instance with an open condition")


def _meet(case: Case, applications: Iterable[Term]) -> None:
    for application in applications:
        with suppress(Inapplicable):
            case.forms.normal(application)


def _is_about_indices(case: Case, fact: Fact) -> bool:
    return not has_unknown(fact.term) and bool(case.facts.integer(fact.term))


def _quickly(case: Case, fact: Fact) -> Derivation | None:
    for method in (by_chain, Case.evident):
        with case.algebra.trying(QUICK):
            if known := method(case, fact):
                return known
    return None


def _usual(case: Case, goal: Goal, effort: int) -> Derivation | None:
    """By the other tactics. Their inductions know nothing of a sequence, and are for other sums."""
    ranges = calls([goal.fact.term, *(known.term for known in case.facts)], "sum", "product")
    case.memory.used |= {("lemmas", min(x.atoms)) for x in ranges if has_unknown(x)}
    inductive = goal.inductive and (effort > 1 or not all(map(has_unknown, ranges)))
    with case.algebra.trying(WORK[effort] if effort else QUICK):
        return tactics.solve(case, Goal(goal.fact, effort, inductive, tactics.solve))
    return None


# In the order in which they are tried, each with the least effort at which it is.
TACTICS: list[tuple[str, int, Callable[[_State], Derivation | None]]] = [
    ("bounds on products", 1, _by_product_bounds),
    ("sums of known terms", 0, lambda state: state.over(termwise.known_terms)),
    ("instances at the ends", 0, _by_ends),
    ("recurrence", 1, partial(_by_induction, early=True)),
    ("sums beside an index", 1, _by_cuts),
    ("other order of summing", 1, _by_swapping),
    ("Cauchy-Schwarz", 1, _by_cauchy_schwarz),
    ("term by term", 1, _by_needed_terms),
    ("Jensen", 1, _by_jensen),
    ("with these facts", 0, lambda state: _usual(state.richer, state.goal, state.goal.effort)),
    ("cases of an instance", 1, _by_question),
    ("induction on an index", 1, partial(_by_induction, early=False)),
]
