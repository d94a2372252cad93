"""Ask for a counterexample to the axioms so far, and add those that the answer breaks."""

import json
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from exactefs.explore.engine.certifying import Line, certify
from exactefs.explore.engine.offers import better_offer
from exactefs.explore.engine.products import Product, broken_orders, broken_ratios, misplaced_share
from exactefs.explore.engine.roots import Root, Vertex, crossings, wage
from exactefs.explore.engine.smt import Point, Smt, value_at
from exactefs.explore.optima import Optima
from exactefs.explore.quantities import EFS
from exactefs.model.fairness import to_fairness
from exactefs.model.instance import Instance, unchecked
from exactefs.model.numbers import exact_text
from exactefs.solvers.envy import revenue
from exactefs.solvers.preference import LEAST_SUBSIDY
from exactefs.system.clock import Clock
from proofs_check.contract import IndexedContract
from proofs_check.fairness import NOTIONS
from proofs_check.theorem.axioms import Axioms, Optimum
from proofs_check.theorem.certificate import declare
from proofs_check.theorem.logic import Exact, Linear
from proofs_check.theorem.statement import Statement
from proofs_check.theorem.supposing import suppose

# Effort is in Z3's own units, of which it spends some 25 million a second.
ROUND = 250_000  # what the rest of a round is worth
FIRST_PATIENCE = 2_000_000  # for one question. It doubles whenever that is not enough.

_NAMES = {notion: name for name, notion in NOTIONS.items()}


class Suspect(NamedTuple):
    """The instance in a model of the axioms. It may be a counterexample."""

    instance: Instance
    parameters: dict[str, Fraction]


class Wanted(NamedTuple):
    """Which axioms about an optimum the conjecture can need."""

    floor: bool  # contracts that it beats
    ceiling: bool  # a contract that attains it
    subsidy: bool


class Engine:
    """One conjecture at one size. Any method raises `Stopped` once the clock has expired."""

    def __init__(
        self, statement: Statement, size: tuple[int, int], clock: Clock, *, certifying: bool = False
    ) -> None:
        self.clock, self.parameters = clock, statement.family.parameters if statement.family else []
        self.axioms, fails, _ = suppose(statement, *size)
        self.axioms.state(fails)
        self.wanted = _wanted(statement, self.axioms, fails)
        self.smt = Smt(self.axioms, logging=certifying)
        self.lines: dict[str, tuple[Line, int]] = {}  # each with the number of the last share
        self.credit, self.patience = 0, FIRST_PATIENCE
        self.proved = self.stuck = False
        for task in self.axioms.tasks:
            self._constant(task, Fraction(0))
            for agent in self.axioms.agents:
                self._root(wage(self.axioms, task, agent))
            self._constant(task, Fraction(1))
        for at, wanted in enumerate(self.wanted):
            if wanted.subsidy or (wanted.ceiling and not wanted.floor):
                self._attain(at)

    @property
    def is_open(self) -> bool:
        return not (self.proved or self.stuck)

    def run(self, effort: int) -> Iterator[Suspect]:
        """Go on for this much effort. What a long question overdraws is owed on later calls."""
        self.credit += effort
        while self.credit > 0 and self.is_open:
            before = self.smt.effort
            answer = self.smt.check(self.patience, self.clock.poll)
            self.credit -= self.smt.effort - before + ROUND
            self.proved = answer == "unsat"
            if answer == "unknown":
                self.patience *= 2
            elif answer == "sat":
                point = self.smt.point()
                instance = self._instance(point)
                yield Suspect(instance, {name: point[name] for name in self.parameters})
                known = len(self.lines)
                self.stuck = all(len(self.lines) == known for _ in self._refine(point, instance))

    def certificate(self) -> list[Line]:
        """The lines for this size, once it is proved."""
        steps = certify(self.axioms, self.smt.derived(), self.clock.poll)
        return [*(line for line, _ in self.lines.values()), *steps]

    def _refine(self, point: Point, instance: Instance) -> Iterator[None]:
        """Ways to exclude the model, the most general first. It pauses after each."""
        axioms, optima = self.axioms, Optima(instance, self.clock.expired)
        truth = cache(partial(self._true_optimum, optima, point))
        self._multiply(broken_orders(axioms, point))
        yield
        beaten = [at for at, wanted in enumerate(self.wanted) if wanted.floor]
        for at in beaten:
            if offer := better_offer(axioms, axioms.optima[at], point, self.clock.poll):
                owners, shares, subsidies = offer
                paid = list(map(_written, subsidies))
                self._declare(offer=at, owners=owners, shares=shares, subsidies=paid)
        for at, wanted in enumerate(self.wanted):
            claimed = value_at(axioms.optima[at].revenue, point)
            if wanted.ceiling and revenue(optima.problem, truth(at)) < claimed:
                self._attain(at)
        yield
        if any(axioms.optima[at].notion.pays_subsidies for at in beaten):
            for root in crossings(axioms, point):
                self._root(root)
        yield
        for at in beaten:
            optimum, terms = axioms.optima[at], truth(at)
            modelled = value_at(optimum.revenue, point), -value_at(optimum.subsidy, point)
            if (revenue(optima.problem, terms), -sum(terms.subsidies)) > modelled:
                self._name_shares(optimum, point, terms)
        yield
        misplaced = misplaced_share(axioms, point)
        self._multiply(broken_ratios(axioms, point))
        if misplaced is not None:
            self._constant(*misplaced)
        yield

    def _attain(self, at: int) -> None:
        """Name a contract that attains this optimum. It may be fair under the other notions too."""
        if json.dumps({"attain": at}) not in self.lines:
            self._declare(attain=at)
            for other, wanted in enumerate(self.wanted):
                if wanted.floor and other != at:
                    self._declare(offer=other, attaining=len(self.axioms.attaining) - 1)

    def _true_optimum(self, optima: Optima, point: Point, at: int) -> IndexedContract:
        if self.wanted[at].subsidy:
            return optima.preferred(LEAST_SUBSIDY)
        notion, tolerance, budget, *_ = self.axioms.optima[at]
        epsilon = value_at(tolerance, point) if notion.takes_epsilon else None
        most = None if budget is None else value_at(budget, point)
        return optima.terms(to_fairness(_NAMES[notion], epsilon, most))

    def _name_shares(self, optimum: Optimum, point: Point, terms: IndexedContract) -> None:
        """As roots, one task after another. Where none is left, a share is named as it is."""
        vertex = Vertex(self.axioms, optimum, point, terms)
        named = {k: self._constant(k, x) for k, x in enumerate(terms.shares) if x in (0, 1)}
        while unnamed := [task for task in self.axioms.tasks if task not in named]:
            if root := next(filter(None, (vertex.root(task, named) for task in unnamed)), None):
                named[root.task] = self._root(root)
            else:
                named[unnamed[0]] = self._constant(unnamed[0], terms.shares[unnamed[0]])

    def _instance(self, point: Point) -> Instance:
        rewards = tuple(value_at(reward, point) for reward in self.axioms.reward)
        chances = (
            [value_at(value, point) / (reward or 1) for value in values]
            for reward, values in zip(rewards, self.axioms.value, strict=True)
        )
        costs = ([value_at(cost, point) for cost in row] for row in self.axioms.cost)
        return unchecked(rewards, *(tuple(zip(*table, strict=True)) for table in (chances, costs)))

    def _constant(self, task: int, size: Fraction) -> int:
        return self._declare(constant=_text(size), task=task)

    def _root(self, root: Root) -> int:
        task, slopes, level = root
        return self._declare(root=_written(level), task=task, slopes=[*map(_text, slopes)])

    def _multiply(self, products: Iterable[Product]) -> None:
        for first, second, slopes, base in products:
            self._declare(multiply=[first, second], slopes=[*map(_text, slopes)], base=_text(base))

    def _declare(self, **line: object) -> int:
        """The checker's own code makes the axioms. Returns the share that the line names."""
        if (key := json.dumps(line)) not in self.lines:
            self.clock.poll()
            declare(self.axioms, line)
            self.lines[key] = line, len(self.axioms.shares) - 1
        return self.lines[key][1]


def _wanted(statement: Statement, axioms: Axioms, fails: int) -> list[Wanted]:
    """An optimum needs a floor if a lower value can help a counterexample, and so on."""
    helps, literals = set(), [fails]  # each unknown, with True for a higher value
    for literal in literals:
        meaning = axioms.propositions[abs(literal)]
        if isinstance(meaning, tuple):
            helps |= {(name, factor * literal > 0) for name, factor in meaning}
        else:
            literals += sorted({part if literal > 0 else -part for part in meaning} - {*literals})
    hidden = "y(0)" in axioms.unknowns  # an optimum may stand in a maximum, a price or a budget
    priced, found = any(node.name == "subsidy" for node in statement.nodes), []
    for optimum in axioms.optima:
        (earned,) = optimum.revenue.terms
        subsidy = priced and optimum.adds_up and _NAMES[optimum.notion] == EFS.name
        floor, ceiling = (hidden or subsidy or (earned, up) in helps for up in (False, True))
        found.append(Wanted(floor, ceiling, subsidy))
    return found


def _text(number: Exact) -> str:
    return exact_text(Fraction(number))


def _written(form: Linear) -> dict[str, str]:
    return {name: _text(form.terms[name]) for name in sorted(form.terms)}
