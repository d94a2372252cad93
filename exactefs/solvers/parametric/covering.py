"""`solve` on a range: prove one cell after another until none of it is left."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactefs.model.contract import owner_numbers, to_allocation, to_indexed
from exactefs.model.errors import InputError
from exactefs.model.parametric.effort import Halvings, polling
from exactefs.model.parametric.formulas import to_text
from exactefs.model.parametric.instance import (
    ParametricInstance,
    notion_for,
    parameter_of,
    parametric_problem,
    profitable_throughout,
    values_of,
)
from exactefs.model.parametric.results import Coverage, EndLimit, Optimum, Piece, PiecewiseSolution
from exactefs.model.parametric.spans import Span, near, union, without
from exactefs.model.result import ByName
from exactefs.solvers.certificates import write_certificate
from exactefs.solvers.driver import Run
from exactefs.solvers.parametric import certificates
from exactefs.solvers.parametric.cells import CellSearch, Tile
from exactefs.solvers.parametric.limits import end_limits
from exactefs.solvers.parametric.pieces import joined
from exactefs.solvers.parametric.windows import find_signs
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock, Stopped
from exactefs.system.output import StrPath, require_writable
from proofs_check.algebra.signs import CUTTER, Interval, Place, Root
from proofs_check.work import METER, setting

GRACE_SECONDS = 0.4


def solve_range(
    instance: ParametricInstance,
    fairness: str = "efs",
    *,
    epsilon: Any = None,
    budget: Any = None,
    weights: Any = None,
    hints: bool = True,
    time_limit: float | None = None,
    certificate: StrPath | None = None,
    allocation: Mapping[str, str] | None = None,
    drop_unprofitable: bool = False,
    progress: Callable[[Coverage], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> PiecewiseSolution:
    def report() -> None:
        if progress is not None:
            with setting(METER, None):  # the clock is asking already
                covered = _part_of(values, (cell.interval for cell in cells))
                now, name = clock.elapsed(), problem.fairness
                progress(Coverage(covered=covered, cells=len(cells), seconds=now, fairness=name))

    def owners_at(value: Fraction | Root) -> Sequence[int] | None:
        """The ordinary solver is much the quicker way to an optimal allocation."""
        if isinstance(value, Root):
            return None
        tolerance = None if epsilon is None else problem.epsilon.at(value)
        most = None if problem.budget is None else problem.budget.at(value)
        ordinary = SolverProblem(
            instance.at(value), replace(notion, epsilon=tolerance, budget=most)
        )
        found = Run(ordinary, Clock(None, clock.expired), fixed, hints=hints).automatic()
        clock.poll()
        return to_indexed(found.instance, found.contract).owners if found.contract else None

    clock = Clock(time_limit, stop, report)
    instance = profitable_throughout(instance, drop_unprofitable)
    notion, values = notion_for(instance, fairness, epsilon, budget, weights), values_of(instance)
    problem = parametric_problem(instance, fairness, epsilon, budget, notion.weights)
    given = to_allocation({} if allocation is None else allocation)
    fixed = owner_numbers(instance, given)
    names = ByName({instance.tasks[k]: instance.agents[j] for k, j in fixed.items()})
    if certificate is not None:
        require_writable(certificate)

    cells: list[Optimum] = []
    proofs: list[tuple[Interval, list[Tile]]] = []
    gaps, halvings = deque([values]), Halvings()
    with suppress(Stopped), polling(clock.poll), setting(CUTTER, halvings.cut):
        if certificate is not None:  # its checker must find the signs of the entries too
            find_signs(problem, values)
        while gaps:
            search = CellSearch(problem, notion, fixed, gaps[0], clock.poll)
            tiles = search.run(owners_at(search.centre))
            rest = without(gaps[0], [search.window])
            cells.append(Optimum(search.window, search.terms, search.bound))
            proofs += [(search.window, tiles)] if certificate is not None else []
            gaps.popleft()
            gaps += rest

    poll = with_grace(clock)
    optima, limits = joined(problem, cells, poll), list[EndLimit]()
    with suppress(Stopped), polling(poll):
        limits += end_limits(problem, values, optima)
    solution = PiecewiseSolution(
        status="undecided" if gaps else "optimal" if any(x.terms for x in optima) else "infeasible",
        pieces=tuple(Piece(optimum, instance) for optimum in optima),
        uncovered=tuple(Span(gap, parameter_of(instance)) for gap in union(gaps)),
        limits=tuple(limits),
        fairness=problem.fairness,
        epsilon=None if epsilon is None else to_text(epsilon, "epsilon"),
        budget=None if budget is None else to_text(budget, "budget"),
        weights=notion.weights_by_name(instance.agents),
        fixed=names or None,
        instance=instance,
    )
    if certificate is not None:
        proofs.sort(key=lambda proof: proof[0].start)
        first_line = certificates.header(solution, fixed, halvings.cuts())
        write_certificate(certificate, first_line, certificates.lines(solution, proofs))
    return solution


def with_grace(clock: Clock) -> Callable[[], None]:
    """A poll for the work that follows a search, which gets a moment even if time is up."""
    moment = Clock(GRACE_SECONDS)
    return lambda: clock.poll() if moment.expired() else None


def refuse_options(**given: object) -> None:
    """Each of these is true if the caller asked for something that a range cannot have."""
    for name, asked in given.items():
        if asked:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} needs one value of the parameter. Choose it with --at.")


def _part_of(values: Interval, parts: Iterable[Interval]) -> Fraction:
    """How much of the range these cover. An endless range is first squeezed into (-1, 1)."""
    endless = isinstance(values.low, float) or isinstance(values.high, float)

    def position(place: Place) -> Fraction:
        if isinstance(place, float):
            return Fraction(1 if place > 0 else -1)
        value = near(place)
        return value / (1 + abs(value)) if endless else value

    length = position(values.high) - position(values.low)
    return sum((position(x.high) - position(x.low) for x in union(parts)), Fraction(0)) / (
        length or 1
    )
