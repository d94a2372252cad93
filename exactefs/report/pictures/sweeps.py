"""A quantity from a sweep's CSV file, against the size of the instance."""

from codecs import BOM_UTF8
from collections import defaultdict
from fractions import Fraction
from itertools import cycle, zip_longest
from pathlib import Path
from statistics import median
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from exactefs.files.text.csv_text import csv_cells, safe_cell
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError, unknown
from exactefs.model.numbers import to_fraction
from exactefs.report.layout.blocks import counted
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import Picture, magnitude
from exactefs.system.output import StrPath

DECIMAL = "_decimal"  # ends the name of the column that a sweep writes beside each exact one
WIDE_RANGE = 100  # values that differ by more than this factor get a logarithmic axis


class SweepPoint(NamedTuple):
    family: str
    agents: int
    tasks: int
    value: Fraction | None  # None where it is infinite, undefined or undecided


def read_points(path: StrPath, quantity: str) -> list[SweepPoint]:
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
        if len(data) > limits.FILE_BYTES:
            raise LimitError(f"{path}: the file is past the limit of 64 MiB.")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    header, *lines = map(csv_cells, data.removeprefix(BOM_UTF8).splitlines() or [b""])
    quantities = [name.removesuffix(DECIMAL) for name in header if name.endswith(DECIMAL)]
    if not quantities or not {"agents", "tasks"} <= set(header):
        raise InputError(f"{path}: this is not the CSV file of a sweep.")
    if safe_cell(quantity) not in quantities:
        raise unknown("quantity", quantity, quantities, str(path))
    column = safe_cell(quantity) + DECIMAL

    def point(line: int, row: dict[str, str]) -> SweepPoint:
        def number(name: str) -> Fraction:
            return to_fraction(row[name], f"{path}, line {line}, {name}", limits.RESULT_DIGITS)

        if row[column] in ("", "inf"):
            return SweepPoint("", 0, 0, None)
        agents, tasks = int(number("agents")), int(number("tasks"))
        if not (0 < agents <= limits.AGENTS and 0 < tasks <= limits.TASKS):
            raise InputError(f"{path}, line {line}: no instance has this many agents and tasks.")
        return SweepPoint(row.get("family", ""), agents, tasks, number(column))

    rows = (dict(zip_longest(header, cells, fillvalue="")) for cells in lines)
    return [point(line, row) for line, row in enumerate(rows, 2) if any(row.values())]


def draw(path: StrPath, quantity: str) -> Picture:
    points = read_points(path, quantity)
    values = [point.value for point in points if point.value is not None]
    if not values:
        raise InputError(f"{path}: no row has a finite value of {quantity}.")
    shown = [point for point in points if point.value is not None]
    by_agents = len({p.agents for p in shown}) >= len({p.tasks for p in shown})
    series: dict[tuple[str, int], dict[int, list[Fraction]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for point, value in zip(shown, values, strict=True):
        size, other = (point.agents, point.tasks) if by_agents else (point.tasks, point.agents)
        series[point.family, other][size].append(value)
    logarithmic = min(values) > 0 and max(values) > WIDE_RANGE * min(values)
    unit, mark = canvas.unit_for(max(map(abs, values)))

    def y(value: Fraction) -> float:
        return magnitude(value) if logarithmic else float(value / unit)

    picture = Picture(
        canvas.WIDTH - 0.6, 3.3 + 0.06 * len(series), [quantity, *(family for family, _ in series)]
    )
    axes = picture.subplots()
    legend = {}
    looks = zip(sorted(series), cycle(canvas.COLOURS), cycle("osD^v"), strict=False)
    for (family, other), colour, marker in looks:
        heights = {
            size: [y(v) for v in found] for size, found in sorted(series[family, other].items())
        }
        label = counted(other, "task" if by_agents else "agent")
        legend[f"{picture.name(family)}, {label}" if family else label] = _draw_series(
            axes, heights, colour, marker
        )
    if any(len(found) > 1 for sizes in series.values() for found in sizes.values()):
        axes.set_title("Dots are instances; lines join the medians", fontsize=9)
    if left_out := len(points) - len(shown):
        axes.set_title(
            f"{counted(left_out, 'row')} with no finite value left out", fontsize=9, loc="right"
        )
    if logarithmic:
        canvas.mark_powers(axes.yaxis, *axes.get_ylim())
    else:
        axes.ticklabel_format(axis="y", useOffset=False)
    name = "price of fairness, OPT / EFS" if quantity == "price" else picture.name(quantity)
    axes.set_ylabel(name + (" (log scale)" if logarithmic else mark), family=picture.families)
    axes.set_xlabel("agents" if by_agents else "tasks")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="y", color=canvas.PALE)
    font = {"family": picture.families, "size": 9}
    picture.legend(legend.values(), legend, loc="outside lower center", ncols=3, prop=font)
    return picture


def _draw_series(axes: Axes, heights: dict[int, list[float]], colour: str, marker: str) -> Line2D:
    dots = [(size, height) for size, found in heights.items() for height in found]
    axes.plot(*zip(*dots, strict=True), ".", color=colour, alpha=0.35, markeredgewidth=0)
    medians = [median(found) for found in heights.values()]
    return axes.plot(list(heights), medians, color=colour, marker=marker, markersize=4)[0]
