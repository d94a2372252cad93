"""Branch and bound on an interval: one contract, and a proof that it is optimal around a value.

Each case covers the window with leaves of its own, so a leaf that expires is replaced alone.
Where a better contract turns up, the window shrinks.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from exactefs.model.fairness import Fairness
from exactefs.model.parametric.roots import plain_ends
from exactefs.model.parametric.spans import near, without
from exactefs.solvers.parametric.programs import Corner, ParametricProgram
from exactefs.solvers.parametric.windows import Centre, clear_of, holding, steady
from proofs_check.algebra.signs import Interval
from proofs_check.algebra.univariate import Ratio, constant
from proofs_check.certificate import Case, Steps
from proofs_check.parametric.bounds import Leaf, conditions, offers, room, total_of
from proofs_check.parametric.certificate import root_case
from proofs_check.parametric.contract import (
    ParametricContract,
    ParametricProblem,
    breached_parts,
    revenue,
    worth,
)
from proofs_check.parametric.formulas import ZERO, poles, sign_of
from proofs_check.reader import read_node


class Tile(NamedTuple):
    """A node of the proof on an interval: a leaf, or a step and the tiles of each child."""

    interval: Interval
    content: Leaf | dict[str, Any]
    children: Sequence[list["Tile"]] = ()


class CellSearch:
    def __init__(
        self,
        problem: ParametricProblem,
        notion: Fairness,
        fixed: Mapping[int, int],
        gap: Interval,
        poll: Callable[[], None],
    ) -> None:
        self.problem, self.poll, self.steps = problem, poll, Steps(problem)
        self.notion = notion
        self.n, self.m = len(problem.cost), len(problem.reward)
        self.centre = gap.inner
        self.near = near(self.centre)
        self.window = steady(problem, gap, self.centre)
        self.menu = [x for task in range(self.m) for x in offers(problem, task, self.window)]
        self.root = root_case(dict(fixed), self.menu, self.m)
        self.terms: ParametricContract | None = None
        self.bound: Ratio | None = None
        self.start: frozenset[object] = frozenset()  # the last basis, from which the next begins

    def run(self, owners: Sequence[int] | None) -> list[Tile]:
        """Prove `terms` optimal on `window`. `owners` are optimal at the centre, if known."""
        if not all(self.root.allowed):
            return [Tile(self.window, {})]
        window, self.window = self.window, Interval.of(self.centre, self.centre)
        chosen = self.root.allowed if owners is None else [frozenset([j]) for j in owners]
        self.cover(Case(chosen, chosen), self.window)
        if self.terms is not None:
            window = clear_of(breached_parts(self.problem, self.terms, window), window, self.centre)
        self.window = plain_ends(window)
        return self.cover(self.root, self.window)

    def cover(self, case: Case, interval: Interval) -> list[Tile]:
        """Tiles for all of the interval that is still in the window at the end."""
        tiles: list[Tile] = []
        gaps = [interval]
        while gaps:
            if gap := self._in_window(gaps.pop()):
                tile = self._tile(case, gap)
                tiles += [tile] if tile else []
                gaps += without(gap, [tile.interval]) if tile else [gap]
        return sorted(tiles, key=lambda tile: tile.interval.start)

    def _in_window(self, gap: Interval) -> Interval:
        inside = gap & self.window
        return gap if inside == gap else inside  # the same object remembers its inner value

    def _tile(self, case: Case, gap: Interval) -> Tile | None:
        """A tile around the gap's inner value, or None after a better contract was found there."""
        self.poll()
        place = gap.inner
        menu = [offer for offer in self.menu if offer.owner in case.allowed[offer.task]]
        rows = list(self.notion.rows(self.n))
        if self.notion.leaves_out:
            every = ((i, j, task) for i, j, _ in rows for task in range(self.m))
            rows = [row for row in every if self.steps.usable(case, *row)]
        program = ParametricProgram(self.problem, self.notion, menu, rows, self.poll)
        if (corner := program.solve_at(place, self.start)) is None:
            program = ParametricProgram(
                self.problem, self.notion, menu, rows, self.poll, elastic=True
            )
            corner = program.solve_at(place, self.start)
            assert corner is not None
        if not program.elastic:
            self.start = program.start_from(corner)
        if tile := self._leaf(program, corner, case, gap):
            return tile
        step = self._step_from_mix(program, corner, case)
        if step is None:
            terms = program.lifted_terms(corner)
            if (step := self._step_from_envy(terms, case, place)) is None:
                self._give_way(terms, place)
                return None
        node = read_node(step, self.n, self.m)
        children = (
            self.steps.branch(node, case, *node.branch)
            if node.branch
            else self.steps.split(case, *step["split"])
        )
        return Tile(gap, step, [self.cover(x, gap) for x in children if all(x.allowed)])

    def _leaf(
        self, program: ParametricProgram, corner: Corner, case: Case, gap: Interval
    ) -> Tile | None:
        """None if the program's optimum is above the bound."""
        place, bound = gap.inner, ZERO if program.elastic else self.bound
        if bound is None or (isinstance(place, Fraction) and corner.value > bound.at(place)):
            return None
        leaf = program.lifted_leaf(corner, place)
        if sign_of(room(self.problem, leaf, total_of(self.problem, leaf), bound), place) < 0:
            return None
        window = clear_of((x for y in leaf.ceilings for x in poles(y, gap)), gap, place)
        needed = conditions(self.problem, leaf, program.offers, case.allowed, bound)
        return Tile(plain_ends(holding(needed, window, place)), leaf)

    def _give_way(self, terms: ParametricContract, place: Centre) -> None:
        """Take a better contract at the centre; elsewhere, leave it the values where it wins."""
        earned, window = revenue(self.problem, terms), self.window
        if window.low == window.high:
            self.terms, self.bound = terms, earned
            return
        won = clear_of(breached_parts(self.problem, terms, window), window, place)
        if self.bound is not None:
            won = holding([(earned - self.bound, True)], won, place)
        self.window = plain_ends(clear_of([won], window, self.centre))

    def _step_from_mix(
        self, program: ParametricProgram, corner: Corner, case: Case
    ) -> dict[str, Any] | None:
        """Branch on the task that is shared most evenly, if any has two owners."""
        held: list[dict[int, Fraction]] = [{} for _ in range(self.m)]
        for at, weight in corner.mix.items():
            task, owner = program.offers[at][:2]
            held[task][owner] = held[task].get(owner, 0) + weight

        def spread(task: int) -> Fraction:
            values = [self.problem.value(j, task).at(self.near) for j in held[task]]
            return max(values) - min(values)

        shared = [task for task in range(self.m) if len(held[task]) > 1]
        if not shared:
            return None
        task = max(shared, key=lambda k: (1 - max(held[k].values())) * spread(k))
        return self._branch(case, task, max(held[task], key=held[task].__getitem__))

    def _step_from_envy(
        self, terms: ParametricContract, case: Case, place: Centre
    ) -> dict[str, Any] | None:
        """Under ef1 and efx, a step towards the row that the contract breaks, if it breaks one."""
        problem, leaves_out = self.problem, self.notion.leaves_out
        if not leaves_out:
            return None
        bundles = [[k for k in range(self.m) if terms.owners[k] == j] for j in range(self.n)]

        def view(i: int, j: int) -> Ratio:
            gains = [problem.gain(i, k, terms.shares[k]) for k in bundles[j]]
            return worth(gains, None if i == j else leaves_out, place)

        for (viewer, holder, _), row in self.notion.rows(self.n).items():
            if sign_of(sum((constant(a) * view(i, j) for i, j, a in row.views), ZERO), place) < 0:
                for task in bundles[holder]:
                    if len(case.allowed[task]) > 1:
                        return self._branch(case, task, holder)
                return {"split": [viewer, holder]}
        return None

    def _branch(self, case: Case, task: int, agent: int) -> dict[str, Any]:
        twins = [x for x in range(self.n) if x != agent and self.steps.are_twins(case, agent, x)]
        copies = [x for x in range(self.m) if x != task and self.steps.are_copies(case, task, x)]
        step = {"branch": [task, agent], "twins": twins, "copies": copies}
        return {key: value for key, value in step.items() if value}
