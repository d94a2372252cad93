"""The revenue under each notion, and of each polynomial method."""

from fractions import Fraction

from matplotlib.ticker import PercentFormatter

from exactefs.model.comparisons import Comparison
from exactefs.report.comparisons import outcome, unfinished, with_contracts
from exactefs.report.layout.decimals import interval
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import BLUE, GREY, INK, Picture
from proofs_check.fairness import notion_of

_COLOURS = {"optimum": BLUE, "best found": "#56b4e9", "polynomial method": "#b4b4b4"}


def draw(comparison: Comparison, decimal: bool) -> Picture:
    rows, stopped = with_contracts(comparison), unfinished(comparison)
    notions = [name for name, row in rows.items() if name == row.fairness]
    notions.sort(key=lambda name: (-outcome(rows[name])[1], notion_of(name).condition is not None))
    methods = [name for name in rows if name not in notions]
    places = {name: at + 0.6 * (name in methods) for at, name in enumerate(notions + methods)}

    def part(revenue: Fraction) -> float:
        return float(revenue / comparison.opt) if comparison.opt else 0.0

    picture = Picture(canvas.WIDTH, 3.3)
    axes = picture.subplots()
    legend = {}
    values = []
    finished = [outcome(row)[1] for name, row in rows.items() if name not in stopped]
    label = canvas.labeller([comparison.opt, *finished], decimal=decimal or bool(stopped))
    for name, place in places.items():
        _, revenue, bound = outcome(rows[name])
        kind = (
            "polynomial method"
            if name in methods
            else "best found"
            if name in stopped
            else "optimum"
        )
        legend[kind] = axes.barh(place, part(revenue), 0.66, color=_COLOURS[kind])[0]
        if name not in stopped:
            values.append(label(revenue))
            continue
        legend["up to the proved bound"] = axes.barh(
            place,
            part(bound - revenue),
            0.66,
            part(revenue),
            color="white",
            edgecolor=_COLOURS[kind],
            hatch="////",
            linewidth=0.5,
        )[0]
        values.append(" to ".join(map(canvas.decimal_label, interval(revenue, bound))))
    titles = [canvas.notion_label(rows[name]) for name in notions]
    axes.set_yticks(list(places.values()), titles + methods)
    axes.invert_yaxis()
    beside = axes.secondary_yaxis("right")
    beside.set_yticks(list(places.values()), values, color=INK, fontsize=9)
    beside.spines[:].set_visible(False)
    for part_of_axes in (axes, beside):
        part_of_axes.tick_params(axis="y", length=0)
    axes.axvline(1, color=GREY, linewidth=0.7, linestyle="--")
    axes.set(xlim=(0, 1.01), xlabel=f"revenue, as a part of OPT = {label(comparison.opt)}")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    picture.legend(
        legend.values(),
        legend,
        loc="outside upper center",
        ncols=len(legend),
        columnspacing=1.2,
        handlelength=1.4,
    )
    return picture
