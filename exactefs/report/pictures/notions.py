"""The revenue under each notion, and of each polynomial method."""

from fractions import Fraction

from matplotlib.ticker import PercentFormatter

from exactefs.model.comparisons import Comparison
from exactefs.report.comparisons import outcome, unfinished
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import BLUE, GREY, INK, Picture, number_label


def draw(comparison: Comparison) -> Picture:
    rows, stopped = comparison.solutions, unfinished(comparison)
    notions = [name for name, row in rows.items() if name == row.fairness]
    notions.sort(key=lambda name: (-outcome(rows[name])[1], name != "none"))
    methods = [name for name in rows if name not in notions]
    places = {name: at + 0.6 * (name in methods) for at, name in enumerate(notions + methods)}

    def part(revenue: Fraction) -> float:
        return float(revenue / comparison.opt) if comparison.opt else 0.0

    picture = Picture(canvas.WIDTH, 3.3)
    axes = picture.subplots()
    legend = {}
    values = []
    for name, place in places.items():
        _, revenue, bound = outcome(rows[name])
        kind = "polynomial method" if name in methods else "best found" if stopped else "optimum"
        colour = "#b4b4b4" if name in methods else BLUE
        legend[kind] = axes.barh(place, part(revenue), 0.66, color=colour)[0]
        values.append(number_label(revenue))
        if name in stopped:
            legend["up to the proved bound"] = axes.barh(
                place,
                part(bound - revenue),
                0.66,
                part(revenue),
                color="white",
                edgecolor=BLUE,
                hatch="////",
                linewidth=0.5,
            )[0]
            values[-1] += f" to {number_label(bound)}"
    epsilon = rf"eps-ef ($\varepsilon$ = {number_label(comparison.epsilon)})"
    axes.set_yticks(list(places.values()), [epsilon if n == "eps-ef" else n for n in places])
    axes.invert_yaxis()
    beside = axes.secondary_yaxis("right")
    beside.set_yticks(list(places.values()), values, color=INK, fontsize=9)
    beside.spines[:].set_visible(False)
    for part_of_axes in (axes, beside):
        part_of_axes.tick_params(axis="y", length=0)
    axes.axvline(1, color=GREY, linewidth=0.7, linestyle="--")
    axes.set(xlim=(0, 1.01), xlabel=f"revenue, as a part of OPT = {number_label(comparison.opt)}")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    picture.legend(legend.values(), legend, loc="outside upper center", ncols=len(legend))
    return picture
