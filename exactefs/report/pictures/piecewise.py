"""The optimum against a parameter. At a jump, a filled dot marks the value that is taken."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from exactefs.model.instance import first_best
from exactefs.model.numbers import short_text
from exactefs.model.parametric.instance import ParametricInstance, parameter_of, values_of
from exactefs.model.parametric.results import (
    Optimum,
    PiecewiseComparison,
    PiecewiseSolution,
    optimum_of,
)
from exactefs.model.parametric.spans import interval_of, near
from exactefs.report.layout.mathematics import as_tex
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import GREY, Picture, magnitude
from exactefs.report.piecewise.optima import intervals_of, revenue_parts
from proofs_check.algebra.signs import Interval, Place, Root
from proofs_check.fairness import notion_of

SAMPLES = 60  # on each piece
THIN_PIECE = Fraction(1, 100)  # a first piece with less of the range needs a logarithmic axis
NARROW = Fraction(1, 10**4)  # of a window's distance from 0
MOST_KEYS = 8
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (3, 3)))


@dataclass(frozen=True)
class _Window:
    """The part of the range that is drawn, and where its values go on the page."""

    left: Fraction
    right: Fraction
    logarithmic: bool

    def clamped(self, place: Place) -> Fraction:
        if isinstance(place, float):
            return self.right if place > 0 else self.left
        return min(max(near(place), self.left), self.right)

    def x(self, value: Fraction) -> float:
        return magnitude(value) if self.logarithmic else float((value - self.origin) / self.unit[0])

    @property
    def origin(self) -> Fraction:
        """0, unless the window is so narrow that its ticks would all look alike."""
        return self.left if self.right - self.left < NARROW * abs(self.left) else Fraction(0)

    @property
    def unit(self) -> tuple[Fraction, str]:
        return canvas.unit_for(max(abs(end - self.origin) for end in (self.left, self.right)))

    def samples(self, interval: Interval) -> list[Fraction]:
        """From just inside one end to just inside the other, since an open end may be a pole."""
        low, high = self.clamped(interval.low), self.clamped(interval.high)
        hair = Fraction(1, 10**9)
        steps = [hair, *(Fraction(k, SAMPLES) for k in range(1, SAMPLES)), 1 - hair]
        values = [low + (high - low) * step for step in steps]
        if self.logarithmic:
            depth = magnitude(high / low)
            values += [low * canvas.power_of_ten(depth * k / SAMPLES) for k in range(1, SAMPLES)]
        return sorted(value for value in set(values) if low < value < high) or [low]


def _window(instance: ParametricInstance, intervals: Sequence[Interval]) -> _Window:
    whole = values_of(instance)
    ends = (end for part in (whole, *intervals) for end in (part.low, part.high))
    places = sorted({near(end) for end in ends if not isinstance(end, float)}) or [Fraction(0)]
    left, right = places[0], places[-1]
    margin = (right - left) / 2 or abs(left) or Fraction(1)
    left -= margin * (isinstance(whole.low, float) or whole.low == whole.high)
    right += margin * (isinstance(whole.high, float) or whole.low == whole.high)
    first = next((place for place in places if place > 0), right)
    if left >= 0 and first < THIN_PIECE * right and len(places) > 2:
        return _Window(left or first / 30, right, True)
    return _Window(left, right, False)


class _Plot:
    """Axes of revenue against the parameter."""

    def __init__(self, solutions: Sequence[PiecewiseSolution]) -> None:
        self.instance = instance = solutions[0].instance
        self.window = _window(instance, [x for one in solutions for x in intervals_of(one)])
        name = parameter_of(instance).name
        self.picture = Picture(canvas.WIDTH - 0.6, 3.5, [name, *instance.agents, *instance.tasks])
        self.axes: Axes = self.picture.subplots()
        whole = values_of(instance)
        values = [x for x in self.window.samples(whole) if x in whole]
        self.opt = [(value, first_best(instance.at(value))) for value in values]
        # The outermost samples may be next to a pole, and would flatten all the rest.
        inner, everywhere = (
            max((opt for _, opt in part), default=Fraction(0))
            for part in (self.opt[2:-2] or self.opt, self.opt)
        )
        self.top = (everywhere if everywhere < 3 * inner else inner) or Fraction(1)
        self.unit, mark = canvas.unit_for(self.top)
        self.lowest = min(self.y(opt) for _, opt in self.opt) if self.opt else 0.0
        self.keys: list[Any] = []
        role = "".join(
            f"{word} "
            for word in ("budget", "epsilon")
            if any(getattr(one, word) == name for one in solutions) and word != name
        ).replace("epsilon", "tolerance")
        scale = " (log scale)" if self.window.logarithmic else self.window.unit[1]
        origin = self.window.origin
        shift = f" {'−' if origin > 0 else '+'} {short_text(abs(origin))}" if origin else ""
        self.axes.set_xlabel(role + self.formula(name) + shift + scale)
        self.axes.set_ylabel("revenue" + mark)

    def formula(self, text: str) -> str:
        typeset = as_tex(text) if len(text) <= canvas.LONGEST_NAME else None
        return f"${typeset}$" if typeset else self.picture.name(text)

    def notion(self, solution: PiecewiseSolution) -> str:
        title = canvas.notion_title(solution.fairness, solution.weights)
        for words, amount in ((r"$\varepsilon$ =", solution.epsilon), ("budget", solution.budget)):
            if amount is not None and amount not in ("eps", "epsilon", "ε"):
                shown = amount if amount.replace("/", "").isdecimal() else self.formula(amount)
                title += f" ({words} {shown})"
        return title

    def y(self, revenue: Fraction) -> float:
        return float(min(max(revenue, -10 * self.top), 10 * self.top) / self.unit)

    def curve(self, part: Optimum, **look: Any) -> None:
        assert part.revenue is not None
        values = self.window.samples(part.interval)
        heights = [self.y(part.revenue.at(value)) for value in values]
        self.lowest = min(self.lowest, *heights)
        self.axes.plot([self.window.x(value) for value in values], heights, **look)

    def dots(self, parts: Sequence[Optimum], colours: Sequence[str], joints: bool) -> None:
        """At jumps and at the ends of the range; with `joints`, wherever a piece ends."""
        ends = [
            (place, height, included, colour)
            for part, colour in zip(parts, colours, strict=True)
            for place, height, included in self._ends(part)
        ]
        for place, height, included, colour in ends:
            meeting = [
                x
                for at, y, x, _ in ends
                if at == place and abs(y - height) < self.y(self.top) / 10**6
            ]
            is_joint = any(meeting) and not all(meeting)
            if is_joint and not (joints and included):
                continue
            self.axes.plot(
                self.window.x(self.window.clamped(place)),
                height,
                "o",
                color=colour,
                markerfacecolor=colour if included else "white",
                markersize=3 if is_joint else 5,
                zorder=5 + included,
                clip_on=height > self.y(self.top) * 1.05,
            )

    def _ends(self, part: Optimum) -> Iterator[tuple[Fraction | Root, float, bool]]:
        assert part.revenue is not None
        interval, values = part.interval, self.window.samples(part.interval)
        places = (interval.low, values[0]), (interval.high, values[-1])
        for (place, inside), included in zip(places, interval.includes, strict=True):
            if not isinstance(place, float) and near(place) >= self.window.left:
                yield place, self.y(part.revenue.at(inside)), included

    def shade(self, intervals: Sequence[Interval], label: str, **look: Any) -> None:
        for part in intervals:
            low, high = (self.window.x(self.window.clamped(x)) for x in (part.low, part.high))
            self.axes.axvspan(low, high, linewidth=0, zorder=0, **look)
        self.keys += [Patch(label=label, linewidth=0, **look)] if intervals else []

    def finished(self) -> Picture:
        window, axes, top = self.window, self.axes, self.y(self.top)
        low, high = window.x(window.left), window.x(window.right)
        if window.logarithmic:
            canvas.mark_powers(axes.xaxis, low, high)
        axes.set_xlim(low - (high - low) / 50, high + (high - low) / 50)
        # The axis starts at 0, unless that would leave half of the picture empty.
        fills_the_top = top / 2 < self.lowest < top * (1 - NARROW)
        bottom = self.lowest if fills_the_top else max(min(self.lowest, 0), -2 * top)
        axes.set_ylim(bottom - (top - bottom) / 20, top + (top - bottom) / 20)
        axes.grid(axis="y", color=canvas.PALE)
        axes.set_axisbelow(True)
        longest = max(
            (len(re.sub(r"\$.*?\$", "x", key.get_label())) for key in self.keys), default=1
        )
        self.picture.legend(
            handles=self.keys,
            loc="outside lower center",
            ncols=max(min(len(self.keys), 96 // (longest + 9)), 1),
            prop={"family": self.picture.families, "size": 9},
            columnspacing=1.4,
        )
        return self.picture


def _has_condition(solution: PiecewiseSolution) -> bool:
    return notion_of(solution.fairness).condition is not None


def draw_solution(solution: PiecewiseSolution) -> Picture:
    plot = _Plot([solution])
    pieces = [piece for piece in solution.pieces if piece.allocation]
    allocations = list(dict.fromkeys(piece.allocation for piece in pieces))
    told_apart = len(allocations) <= MOST_KEYS
    colours = dict(zip(allocations, cycle(canvas.COLOURS if told_apart else [canvas.BLUE])))
    if _has_condition(solution):
        xs, ys = [plot.window.x(x) for x, _ in plot.opt], [plot.y(opt) for _, opt in plot.opt]
        plot.keys += plot.axes.plot(xs, ys, "--", color=GREY, linewidth=0.8, label="OPT")
    for piece in pieces:
        plot.curve(optimum_of(piece), color=colours[piece.allocation], linewidth=1.6)
    plot.dots([*map(optimum_of, pieces)], [colours[x.allocation] for x in pieces], joints=True)
    labels = _owner_labels(allocations, plot.picture) if told_apart else []
    for allocation, label in zip(allocations, labels, strict=False):
        plot.keys.append(Line2D([], [], color=colours[allocation], label=label))
    absent = [interval_of(piece.span) for piece in solution.pieces if not piece.allocation]
    plot.shade(absent, "no contract", color=canvas.PALE)
    unknown = [*map(interval_of, solution.uncovered)]
    plot.shade(unknown, "not decided", fill=False, hatch="////", edgecolor="#c4c4c4")
    scope = f"under {plot.notion(solution)}" if _has_condition(solution) else "without fairness"
    plot.axes.set_title(f"The optimum {scope}" + ", with fixed owners" * bool(solution.fixed))
    return plot.finished()


def _owner_labels(allocations: Sequence[Mapping[str, str]], picture: Picture) -> list[str]:
    """Each allocation by the tasks that change hands, if that is short enough for a legend."""
    if len(allocations) < 2:
        return ["optimum"]
    moving = [task for task in allocations[0] if len({x[task] for x in allocations}) > 1]
    labels = [
        ", ".join(f"{picture.name(task)} to {picture.name(owners[task])}" for task in moving)
        for owners in allocations
    ]
    if max(map(len, labels)) <= 42:
        return labels
    return [f"allocation {number}" for number, _ in enumerate(labels, 1)]


def draw_comparison(comparison: PiecewiseComparison) -> Picture:
    """Notions with the same optimum throughout share one curve."""
    solutions = sorted(comparison.solutions.values(), key=_has_condition)
    plot = _Plot(solutions)
    groups: list[tuple[list[Optimum], list[PiecewiseSolution]]] = []
    for solution in solutions:
        parts = revenue_parts(solution)
        if group := next((members for same, members in groups if same == parts), None):
            group.append(solution)
        else:
            groups.append((parts, [solution]))
    # OPT lies under the others as a band, since they often run along it.
    looks: list[dict[str, Any]] = [{"color": "#cfcfcf", "linewidth": 4.5, "solid_capstyle": "butt"}]
    looks += [
        {"color": colour, "linewidth": 1.4, "linestyle": dashes}
        for colour, dashes, _ in zip(cycle(canvas.COLOURS), cycle(_DASHES), groups)
    ]
    for (parts, members), look in zip(groups, looks, strict=False):
        for part in parts:
            plot.curve(part, **look)
        if look is not looks[0]:
            plot.dots(parts, [look["color"]] * len(parts), joints=False)
        unfinished = any(one.uncovered for one in members)
        label = (", " if unfinished else " = ").join(map(plot.notion, members))
        plot.keys.append(Line2D([], [], label=label + " (unfinished)" * unfinished, **look))
    plot.axes.set_title("The optimum under each notion")
    return plot.finished()
