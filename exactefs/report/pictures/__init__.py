"""Pictures of results.

May use the rest of report, and matplotlib, which is imported only when a picture is drawn.
"""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

from exactefs.api.kinds import of_numbers
from exactefs.model.comparisons import Comparison
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution
from exactefs.system.output import StrPath

if TYPE_CHECKING:
    from exactefs.model.parametric.results import PiecewiseComparison, PiecewiseSolution
    from exactefs.report.pictures.canvas import Picture

NO_MATPLOTLIB = 'pictures need matplotlib. In the clone, run: pip install ".[plot]"'


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def plot(
    subject: "Instance | Solution | Comparison | PiecewiseSolution | PiecewiseComparison | StrPath",
    *,
    task: str | None = None,
    quantity: str | None = None,
    decimal: bool = False,
) -> "Picture":
    """Draw a matplotlib figure, which depends on what the `subject` is.

    An instance: the gain lines of one task on its own. A solution: who envies whom before
    subsidies. A comparison: the revenue under each notion. The path of a sweep's CSV file: a
    quantity against the size. A piecewise solution or comparison: the optimum against the
    parameter.

    `task` names the task of the gain lines, by default the first. `quantity` names the sweep's
    column, by default `price`. With `decimal`, even short fractions are labelled as decimals.
    """
    if not can_draw():
        raise InputError(NO_MATPLOTLIB)
    from exactefs.model.parametric.instance import ParametricInstance
    from exactefs.model.parametric.results import PiecewiseComparison, PiecewiseSolution
    from exactefs.report.pictures import canvas, envy, gains, notions, piecewise, sweeps

    if task is not None and not isinstance(subject, Instance | ParametricInstance):
        raise InputError("a task can be chosen only for the gain lines of an instance.")
    if quantity is not None and not isinstance(subject, str | os.PathLike):
        raise InputError("a quantity can be chosen only for a sweep.")
    with canvas.house_style():
        if isinstance(subject, Instance | ParametricInstance):
            return gains.draw(of_numbers(subject, "the gains picture"), task, decimal)
        if isinstance(subject, Solution):
            return envy.draw(subject, decimal)
        if isinstance(subject, Comparison):
            return notions.draw(subject, decimal)
        if isinstance(subject, str | os.PathLike):
            return sweeps.draw(subject, quantity or "price")
        if isinstance(subject, PiecewiseSolution):
            return piecewise.draw_solution(subject)
        if isinstance(subject, PiecewiseComparison):
            return piecewise.draw_comparison(subject)
    raise InputError(
        "expected an Instance, a Solution, a Comparison or the path of a sweep, "
        f"found a {type(subject).__name__}."
    )
