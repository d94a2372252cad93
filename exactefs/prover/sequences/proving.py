"""The tactics for sequences, in their order. Each finds facts, and hands the goal on with them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from exactefs.prover.context.cases import Case, by_cases
from exactefs.prover.core.derivations import Derivation, absurdity
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import atom_term
from exactefs.prover.goals import contradiction, tactics
from exactefs.prover.goals.goal import Goal
from exactefs.prover.sequences import recurrences, termwise
from exactefs.prover.sequences.atoms import applications, calls, function_of, has_unknown
from exactefs.prover.sequences.cauchy_schwarz import cauchy_schwarz
from exactefs.prover.sequences.instances import assumed, instantiated, universal
from exactefs.prover.sequences.linearity import Linearity
from exactefs.prover.sequences.spans import extended
from proofs_check.algebra.claims import Clause, Fact, Obligation
from proofs_check.algebra.terms import RANGES, Term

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
        algebra = clause[0].term.algebra if clause else None
        if algebra is None:
            return []
        free = set[int]().union(*(algebra.free(fact.term) for fact in clause))
        return [atom_term(algebra, atom) for atom in sorted(free - self.parameters)]

    def prove_clause(self, case: Case, clause: Clause, effort: int) -> Derivation | None:
        """Without an unknown or a largest term, the usual tactics come first."""
        functions = {function_of(x) for x in applications(self.terms)}
        usual = not has_unknown(*self.terms) and "best" not in functions
        if usual and (known := tactics.prove_clause(case, clause, effort)):
            return known
        if usual and not self.universals and not (effort and clause and "sum" in functions):
            return None
        case = self._root(case)
        if len(clause) > 1 and (known := next(filter(None, map(case.evident, clause)), None)):
            return known
        parts = sorted(clause, key=lambda part: part.relation not in ("integer", "fractional"))
        *others, last = parts or [absurdity(case.algebra)]
        for other in others:
            case = case.assuming(other.negated(), "suppose so")
        known = self.solve(case, Goal(last, effort, True, self.solve))
        if known and not usual:
            self._keep(known, clause)
        return known

    def _keep(self, known: Derivation, clause: Clause) -> None:
        """A goal is a premise for the later ones: it may give their terms a value."""
        if variables := self._variables(clause):
            self.universals.append(universal(known, variables))
        elif not known.hypotheses and known.fact.relation != "==":
            self.proved += (
                [known] if calls([known.term], *RANGES) or has_unknown(known.term) else []
            )

    def _root(self, case: Case) -> Case:
        """The same case, in which sums have their normal form."""
        if not self._roots:
            self.universals += [
                found for x in list(self.universals) for found in recurrences.transitive(case, x)
            ]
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

    def _solve(self, case: Case, goal: Goal) -> Derivation | None:
        fact = goal.fact
        try:
            case, questions = self._prepared(case, goal)
            term = contradiction.cleared(case, fact).term
        except NeedsCases as split:
            case = self._instances(case, goal, [fact.term, split.fact.term])[0]
            return by_cases(case, split.fact, fact, goal.prove)
        if known := case.evident(fact):
            return known
        if on := next(
            (x for _, x in case.waiting if calls([x.term], "sum") or _is_end(case, x)), None
        ):
            return by_cases(case, on, fact, goal.prove)
        work = WORK[max(goal.effort, 1)]
        richer = case
        for name, least, facts in self._sources(goal, term):
            if goal.effort >= least:
                run = partial(self._enriched, richer, goal, facts)
                found, _ = case.algebra.attempt(name, fact, goal.effort, work, run)
                richer = found or richer
                if known := found and _usual(richer, goal, 0):
                    return known
        for name, least, tactic in (
            ("with these facts", 0, partial(_usual, richer, goal, goal.effort)),
            ("cases of an instance", 1, partial(_by_question, case, goal, questions)),
            ("induction on an index", 1, partial(recurrences.by_induction, case, goal)),
        ):
            attempt = partial(case.algebra.attempt, name, fact, goal.effort, 2 * work, tactic)
            if goal.effort >= least and (known := attempt()[0]):
                return known
        return None

    def _prepared(self, case: Case, goal: Goal) -> tuple[Case, list[Fact]]:
        """With the instances at the goal's arguments, and at those that its normal form has."""
        case, _ = self._instances(case, goal, [goal.fact.term])
        term = contradiction.cleared(case, goal.fact).term
        return self._instances(case, goal, [goal.fact.term, term], goal.effort > 1)

    def _instances(
        self, case: Case, goal: Goal, terms: list[Term], deep: bool = False
    ) -> tuple[Case, list[Fact]]:
        case, questions = instantiated(case.copy(), self.universals, terms, deep)
        case.settle()
        return case, questions

    def _sources(
        self, goal: Goal, term: Term
    ) -> Iterator[tuple[str, int, Callable[[Case], Iterable[Derivation]]]]:
        """Each with its name and the least effort at which it is tried."""

        def over(
            facts: Callable[[termwise.Stretch], Iterable[Derivation]], fine: bool = False
        ) -> Callable[[Case], Iterable[Derivation]]:
            return lambda case: chain.from_iterable(
                map(facts, termwise.stretches(case, goal, term, self.universals, fine))
            )

        needed = partial(termwise.needed_terms, goal=Fact(term, goal.fact.relation))
        compared = partial(termwise.compared_terms, originals=calls([goal.fact.term], "sum"))
        products = partial(
            recurrences.product_bounds, goal=goal, term=term, universals=self.universals
        )
        yield "sums of known terms", 0, over(termwise.known_terms)
        yield "sums beside an index", 1, over(termwise.known_terms, fine=True)
        yield "bounds on products", 1, products
        yield "term by term", 1, over(needed)
        yield "Cauchy-Schwarz", 1, over(cauchy_schwarz)
        yield "term by term beside an index", 2, over(needed, fine=True)
        yield "order of sums", 2, over(compared)

    def _enriched(
        self, case: Case, goal: Goal, facts: Callable[[Case], Iterable[Derivation]]
    ) -> Case | None:
        if not (found := list(facts(case))):
            return None
        return self._instances(extended(case, found), goal, [goal.fact.term])[0]


def _is_end(case: Case, fact: Fact) -> bool:
    """Whether it is about integers alone, as the length of a range is."""
    return not has_unknown(fact.term) and bool(case.facts.integer(fact.term))


def _usual(case: Case, goal: Goal, effort: int) -> Derivation | None:
    """By the other tactics, whose inductions would know nothing of a sequence."""
    inductive = goal.inductive and effort > 1
    for application in calls([known.term for known in case.facts], *RANGES):
        if has_unknown(application):
            case.memory.used.add(("lemmas", min(application.atoms)))
    with case.algebra.limited_to(WORK[max(effort, 1)]), suppress(NeedsCases, Inapplicable):
        return tactics.solve(case, Goal(goal.fact, effort, inductive, tactics.solve))
    return None


def _by_question(case: Case, goal: Goal, questions: list[Fact]) -> Derivation | None:
    """Cases by a condition of an instance, or by whether two arguments are equal."""
    needs(questions, "an instance with an open condition")
    asked = sum(name == "asked" for name, _ in case.memory.used)
    needs(asked < MAX_SPLITS + goal.effort, "fewer cases around it")
    case = case.copy()
    case.memory.used.add(("asked", questions[0]))
    return by_cases(case, questions[0], goal.fact, goal.prove)
