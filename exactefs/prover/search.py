"""One statement's search: each of its goals in turn, with rising effort."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from math import inf

from exactefs.prover.context.cases import Case, Methods
from exactefs.prover.context.samples import Samples
from exactefs.prover.core.derivations import Derivation, absurdity, step
from exactefs.prover.core.effort import WORK, Workspace
from exactefs.prover.core.errors import OutOfEffort, OutOfTime
from exactefs.prover.core.polynomials import atom_term
from exactefs.prover.existence.choices import Choices, is_open, proofs_of
from exactefs.prover.narration import written
from exactefs.prover.rewriting.applications import rewrite
from exactefs.prover.sequences.proving import Sequences
from exactefs.prover.signs import inequalities
from exactefs.prover.signs.one_atom import cuts_of
from proofs_check.algebra.claims import Clause, claim, term_of
from proofs_check.algebra.kernel import RealLine
from proofs_check.algebra.syntax import Expression, ExpressionError, free_names, walk
from proofs_check.algebra.syntax_tree import EXTREMA, LIMITS
from proofs_check.algebra.terms import Term
from proofs_check.errors import Rejected, Unsupported


class ProofSearch:
    """It keeps what it has learnt, so that it can be stopped and run again."""

    def __init__(
        self, statement: Expression, assumptions: Sequence[Expression], integers: Sequence[str]
    ) -> None:
        self.algebra, self.texts = Workspace(), (statement, assumptions, integers)
        self.case: Case | None = None
        self.goals: list[Clause] = []
        self.found: list[Derivation] = []
        self.choices: Choices | None = None
        self.chosen: list[Term] = []  # for what the statement says exists
        self.stopped = ""  # why the last run found no proof

    @contextmanager
    def _for(self, seconds: float) -> Iterator[None]:
        self.algebra.allow(seconds)
        try:
            yield
        except OutOfTime:
            self.stopped = "the search reached its time limit"
        except (OutOfEffort, Unsupported):
            self.stopped = "its terms are too large"
        except RecursionError:
            self.stopped = "its terms are nested too deeply for Python's stack"
        finally:
            self.algebra.allow(inf)

    def _assumed(self) -> Case:
        """The case that knows the assumptions."""
        if self.case is None:
            try:
                obligation = claim(self.algebra, *self.texts)
            except Rejected as meaningless:
                raise ExpressionError(f"{meaningless}.", 0, self.texts[0].end) from None
            self.obligation, self.sequences = obligation, Sequences(obligation)
            self.goals = [x for x in obligation.goals if not is_open(x, obligation.wanted)]
            given = {
                at: x for at, x in enumerate(obligation.given) if at not in self.sequences.universal
            }
            self.algebra.squared = list(dict.fromkeys(self._squared()))
            plain = {at: clause for at, clause in given.items() if len(clause) < 2}
            facts = {at: x[0] if x else absurdity(self.algebra) for at, x in plain.items()}
            premises = [step("assumption", x, [], clause=at, by=[]) for at, x in facts.items()]
            samples = Samples(self.algebra, facts.values())
            empty = Case(samples, Methods(rewrite, inequalities.show))
            self.case = empty.afresh(premises, [x for x in given.items() if x[0] not in plain])
        return self.case

    def _squared(self) -> Iterator[Term]:
        """Multiplying out hides the squares that the statement shows."""
        statement = self.texts[0]
        scope = {name: self.algebra.variable(name) for name in free_names(statement)}
        for node in walk(statement):
            if (
                node.kind == "^"
                and not any(x.calls(*LIMITS, *EXTREMA) for x in walk(node))
                and scope.keys() >= set(free_names(node))
            ):
                base, exponent = node.operands
                if exponent.value > 0 and exponent.value % 2 == 0:
                    half = self.algebra.term(exponent.value / 2)
                    root = self.algebra.apply("power", term_of(self.algebra, base, scope), half)
                    yield from [root] if 1 < len(root.coefficients) < 50 else []

    def run(self, seconds: float, thorough: bool) -> list[Derivation] | None:
        """A derivation for each goal. One that took some effort is a premise for the later ones."""
        with self._for(seconds):
            case = self._assumed()
            for goal in self.goals[len(self.found) :]:
                for effort in range(len(WORK) if thorough else 2):
                    if known := self._attempt(case, goal, effort):
                        break
                else:
                    self.stopped = f"it remains to show {written(goal)}"
                    return None
                if (
                    (effort or case.waiting)
                    and goal is not self.goals[-1]
                    and self._is_plain(known)
                ):
                    self.case = case = case.given(known)
                self.found.append(known)
            return self._with_choices(case, thorough) if self.obligation.wanted else self.found
        return None

    def _with_choices(self, case: Case, thorough: bool) -> list[Derivation] | None:
        obligation, wanted = self.obligation, self.obligation.wanted
        self.choices = self.choices or Choices(case, obligation)
        goals = [goal for goal in obligation.goals if is_open(goal, wanted)]
        for effort in range(2, len(WORK)) if thorough else [1]:
            if made := self.choices.made(goals, wanted, partial(self._up_to, case, effort), effort):
                self.chosen = [made[0][x.variable] for x in wanted]
                return proofs_of(obligation.goals_at(self.chosen), [*self.found, *made[1]])
        self.stopped = "no threshold, constant or best point was found to serve"
        return None

    def _up_to(self, case: Case, effort: int, goal: Clause) -> Derivation | None:
        return next(filter(None, (self._attempt(case, goal, x) for x in range(effort + 1))), None)

    def _is_plain(self, known: Derivation) -> bool:
        """Whether it bounds the statement's own variables, with no hypothesis."""
        bound = self.algebra.free(known.term) - self.sequences.parameters
        return not (bound or known.hypotheses or known.fact.relation == "==")

    def _attempt(self, case: Case, goal: Clause, effort: int) -> Derivation | None:
        with self.algebra.trying(WORK[0] + 4 * WORK[effort]):
            return self.sequences.prove_clause(case, goal, effort)
        return None

    def contradiction(self, seconds: float) -> Derivation | None:
        """Something absurd that follows from the assumptions."""
        with self._for(seconds):
            attempts = (self._attempt(self._assumed(), (), effort) for effort in range(3))
            return next(filter(None, attempts), None)
        return None

    def has_point(self, seconds: float) -> bool:
        """Whether the assumptions are about separate real variables, and each has a value."""
        with self._for(seconds):
            if not (case := self.case) or case.facts.absurd or case.waiting or case.clauses:
                return False
            facts = [case.substituted(known).fact for known in case.premises.values()]
            atoms = sorted(set().union(*(fact.term.atoms for fact in facts)))
            return (
                not self.sequences.universal
                and all(
                    len(term.atoms) < 2 and kind in (">", ">=", "==", "!=") for term, kind in facts
                )
                and all(self.algebra.is_variable(atom_term(self.algebra, x)) for x in atoms)
                and all(
                    line.meeting(cuts_of(line)) is not None
                    for line in (
                        RealLine([x for x in facts if atom in x.term.atoms]) for atom in atoms
                    )
                )
            )
        return False

    def landmarks(self) -> list[Term]:
        """Polynomials whose signs have mattered, those of the statement itself first."""
        if self.case is None:
            return []
        forms = [part for form in self.case.forms.found.values() for part in form[:2]]
        return [*self.case.facts.equations, *forms, *self.case.facts.samples.terms]
