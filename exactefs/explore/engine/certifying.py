"""From Z3's log to the lines of a certificate.

Z3 lists the clauses that it derives, but not why each is true. Unit propagation finds the reasons
for those that it has learnt, and our simplex the weights for those of linear arithmetic.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import lcm
from typing import Any, NamedTuple

from exactefs.lp.simplex import LinearProgram, Optimal, maximise
from proofs_check.digits import write_integer
from proofs_check.theorem.logic import CONSTANT, FALSE, TRUE, Logic

Line = dict[str, Any]


class Gap(Exception):
    """The log leaves out a step, or has one that is false."""


class Step(NamedTuple):
    rule: str  # axiom, lemma or clause
    literals: Sequence[int]
    reasons: Sequence[int] = ()  # for a clause: earlier steps, in the order in which they act


def certify(
    logic: Logic, log: Sequence[tuple[bool, list[int]]], poll: Callable[[], None]
) -> list[Line]:
    """The steps from the axioms to the empty clause, without those that it does not need.

    A lemma gets its weights only once it is needed. Z3 also calls a clause a lemma when it has only
    shortened it; if one of those gets through, all is done again without it.
    """
    axioms = list(logic.clauses)
    weights: dict[frozenset[int], dict[int, int]] = {}
    while True:
        proof = _Derivation(logic, poll)
        for clause in axioms:
            proof.add(Step("axiom", sorted(clause)))
        for is_lemma, literals in [*log, (False, [])]:
            poll()
            if is_lemma and weights.get(frozenset(literals), True) and _may_cancel(logic, literals):
                proof.add(Step("lemma", literals))
            else:
                proof.derive(literals)
        if not proof.finished:
            raise Gap
        needed = _needed(proof.steps)
        lemmas = {frozenset(step.literals) for step in needed if step.rule == "lemma"}
        weights |= {x: _weights(logic, sorted(x), poll) for x in lemmas - weights.keys()}
        if all(weights[lemma] for lemma in lemmas):
            return list(_lines(logic, needed, weights))


class _Derivation:
    """Clauses, with two literals of each watched, and what they force."""

    def __init__(self, logic: Logic, poll: Callable[[], None]) -> None:
        self.logic, self.poll = logic, poll
        self.steps: list[Step] = []
        self.known: set[frozenset[int]] = set()
        self.watched: defaultdict[int, list[tuple[int, list[int]]]] = defaultdict(list)
        self.true: dict[int, int | None] = {}  # each literal with the step that forces it, in order
        self.finished = False

    def add(self, step: Step) -> None:
        literals = frozenset(step.literals)
        if self.finished or literals in self.known or not literals.isdisjoint(self.true):
            return
        self.known.add(literals)
        self.steps.append(step)
        at, free = len(self.steps) - 1, sorted(x for x in literals if -x not in self.true)
        if len(free) > 1:
            for literal in free[:2]:
                self.watched[literal].append((at, free))
        elif free:
            self._settle(free[0], at)
        else:
            self._finish(at)

    def derive(self, literals: list[int]) -> None:
        """Add the clause if it follows. Z3 may learn one that does not matter, so others pass."""
        if self.finished or any(x in self.true for x in literals):
            return
        settled = len(self.true)
        supposed = [-x for x in dict.fromkeys(literals) if -x not in self.true]
        self.true.update(dict.fromkeys(supposed))
        conflict = self._propagate(supposed)
        if conflict is None:
            conflict = self._absurdity()
        reasons = [] if conflict is None else self._reasons(conflict, literals)
        while len(self.true) > settled:
            self.true.popitem()
        if reasons:
            self.add(Step("clause", literals, reasons))

    def _settle(self, literal: int, reason: int) -> None:
        """The literal is always true. Each that follows gets a step, which is quick to cite."""
        settled = len(self.true)
        self.true[literal] = reason
        conflict = self._propagate([literal])
        for forced in list(self.true)[settled:]:
            if len(self.steps[step := self._why(forced)].literals) > 1:
                others = [self._why(-x) for x in self.steps[step].literals if x != forced]
                self.steps.append(Step("clause", [forced], [*others, step]))
                self.true[forced] = len(self.steps) - 1
        if conflict is not None:
            self._finish(conflict)

    def _finish(self, conflict: int) -> None:
        if self.steps[conflict].literals:
            self.steps.append(Step("clause", [], self._reasons(conflict, [])))
        self.finished = True

    def _why(self, literal: int) -> int:
        step = self.true[literal]
        assert step is not None
        return step

    def _propagate(self, queue: list[int]) -> int | None:
        """Set what these new truths force. Returns a step whose literals are then all false."""
        true, watched = self.true, self.watched
        for literal in queue:
            lost, watching = -literal, watched[-literal]
            kept: list[tuple[int, list[int]]] = []
            for place, entry in enumerate(watching):
                at, clause = entry
                other = clause[0] + clause[1] - lost
                if other not in true:
                    for index in range(2, len(clause)):
                        if -clause[index] not in true:
                            clause[0], clause[1], clause[index] = other, clause[index], lost
                            watched[clause[1]].append(entry)
                            break
                    else:
                        if -other in true:
                            watched[lost] = kept + watching[place:]
                            return at
                        true[other] = at
                        queue.append(other)
                        kept.append(entry)
                else:
                    kept.append(entry)
            watched[lost] = kept
        return None

    def _absurdity(self) -> int | None:
        """A new lemma against the inequalities that are true now, if they contradict each other."""
        denials = [-x for x in self.true if _denial(self.logic, x)]
        if not (weights := _weights(self.logic, denials, self.poll)):
            return None
        self.steps.append(Step("lemma", list(weights)))
        return len(self.steps) - 1

    def _reasons(self, conflict: int, supposed: list[int]) -> list[int]:
        """The steps that lead to the conflict, each after those that it needs."""
        order, seen = [], set(supposed)
        stack = [(conflict, iter(self.steps[conflict].literals))]
        while stack:
            for literal in stack[-1][1]:
                if literal not in seen and -literal in self.true:
                    seen.add(literal)
                    step = self._why(-literal)
                    stack.append((step, iter(self.steps[step].literals)))
                    break
            else:
                order.append(stack.pop()[0])
        return order


def _denial(logic: Logic, literal: int) -> dict[str, int]:
    """A form that is not negative if the literal is false. A conjunction has none."""
    terms = logic.propositions[abs(literal)]
    sign = 1 if literal < 0 else -1
    return {name: sign * factor for name, factor in terms} if isinstance(terms, tuple) else {}


def _may_cancel(logic: Logic, literals: list[int]) -> bool:
    """A quick test for a lemma: all are inequalities, and each unknown comes with both signs."""
    forms = [_denial(logic, literal) for literal in literals]
    signs = {(name, x > 0) for form in forms for name, x in form.items() if name != CONSTANT}
    return bool(signs) and all(forms) and all((name, not up) in signs for name, up in signs)


def _weights(logic: Logic, literals: list[int], poll: Callable[[], None]) -> dict[int, int]:
    """Weights under which the denials of some literals add up to something absurd, or nothing."""
    forms = [_denial(logic, literal) for literal in literals]
    # The unknowns cancel, the constants add up to at most 0, and the weights to at most 1.
    names = sorted({name for form in forms for name in form} - {CONSTANT})
    rows = {name: at for at, name in enumerate([*names, CONSTANT])}
    columns = [{rows[name]: x for name, x in form.items()} | {len(rows): 1} for form in forms]
    absurdity = [(x > 0) - form.get(CONSTANT, 0) for x, form in zip(literals, forms, strict=True)]
    best = maximise(LinearProgram(absurdity, columns, [0] * len(rows) + [1], len(names)), poll=poll)
    if not isinstance(best, Optimal) or best.value <= 0:
        return {}
    per = lcm(*(weight.denominator for weight in best.point.values()))
    return {literals[at]: int(weight * per) for at, weight in best.point.items()}


def _needed(steps: list[Step]) -> list[Step]:
    """Those that the last one rests on, numbered afresh."""
    needed = {len(steps) - 1}
    for at in reversed(range(len(steps))):
        if at in needed:
            needed.update(steps[at].reasons)
    places = {at: place for place, at in enumerate(sorted(needed))}
    return [steps[at]._replace(reasons=[places[x] for x in steps[at].reasons]) for at in places]


def _lines(
    logic: Logic, steps: list[Step], weights: Mapping[frozenset[int], dict[int, int]]
) -> Iterator[Line]:
    numbers = {TRUE: TRUE, FALSE: FALSE}

    def introduce(literals: Iterable[int]) -> Iterator[Line]:
        for number in map(abs, literals):
            if number not in numbers:
                meaning = logic.propositions[number]
                if isinstance(meaning, tuple):
                    yield {"inequality": {name: write_integer(x) for name, x in meaning}}
                else:
                    yield from introduce(sorted(meaning))
                    yield {"all": [numbers[part] for part in sorted(meaning)]}
                numbers[number] = len(numbers) // 2 + 1
                numbers[-number] = -numbers[number]

    for rule, literals, reasons in steps:
        yield from introduce(literals)
        line: Line = {rule: [numbers[literal] for literal in literals]}
        if rule == "lemma":
            found = weights[frozenset(literals)]
            line["weights"] = [write_integer(found.get(literal, 0)) for literal in literals]
        elif rule == "clause":
            line["from"] = reasons
        yield line
