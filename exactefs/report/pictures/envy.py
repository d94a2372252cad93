"""Who envies whom before subsidies, beside the subsidies that end it."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.patches import Patch, Rectangle

from exactefs.api.explain import explain
from exactefs.model.solution import Solution
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import INK, PALE, Picture
from proofs_check.fairness import notion_of

FEW = 4  # agents whose cells can hold an exact fraction
MOST_NUMBERS = 10  # agents whose cells can hold a number
MOST_NAMES = 30
_SHADES = LinearSegmentedColormap.from_list("envy", ["#fbd9bd", "#f0a066", "#b84a00"])


def draw(solution: Solution, decimal: bool) -> Picture:
    views = list(explain(solution).agents.values())
    agents, subsidies = solution.instance.agents, [view.subsidy for view in views]
    # By viewer and rival: the worth of the rival's tasks, less that of the viewer's own.
    envy = [[v.worth[rival.agent] - rival.subsidy - v.gain for rival in views] for v in views]
    count = len(agents)
    across, down = min(0.9 + 0.5 * count, 4.6), min(0.8 + 0.33 * count, 4.2)
    longest = min(max(map(len, agents)), canvas.LONGEST_NAME)
    upright = longest * count <= 12 * across
    margin = 0.07 * longest
    paid = 1.4 if any(subsidies) else 0
    width, height = max(across + paid + 0.6 + margin, 4), down + 1.2 + (0 if upright else margin)
    picture = Picture(width, height, agents)
    amounts = {*subsidies, *(amount for row in envy for amount in row)}
    label = canvas.labeller(amounts, 3 if count <= 6 else 2, decimal or count > FEW)
    if paid:
        grid, bars = picture.subplots(1, 2, sharey=True, width_ratios=[across, paid])
        _draw_subsidies(bars, subsidies, label)
    else:
        grid = picture.subplots()
    notion = canvas.notion_label(solution)
    contract = "the optimum" if solution.status == "optimal" else "a contract"
    scope = f"under {notion}" if notion_of(solution.fairness).condition else "without fairness"
    picture.suptitle(f"Envy{' before subsidies' * bool(paid)}, in {contract} {scope}", fontsize=11)
    _draw_grid(grid, envy, label)
    tight = [(i, agents.index(rival)) for i, view in enumerate(views) for rival in view.tight]
    keys = [Patch(color=_SHADES(0.5), label="envy")] if max(map(max, envy)) > 0 else []
    keys.append(Patch(color=PALE, label="no envy"))
    if tight and count <= MOST_NAMES:
        frame: dict[str, Any] = {"fill": False, "edgecolor": INK, "linewidth": min(6 / count, 1)}
        for viewer, rival in tight:
            grid.add_patch(Rectangle((rival - 0.46, viewer - 0.44), 0.92, 0.88, **frame))
        keys.append(Patch(**frame, label="tight after subsidies" if paid else "tight"))
    picture.legend(
        handles=keys, loc="outside lower center", ncols=3, handlelength=1.2, columnspacing=1.2
    )
    named = range(0, count, -(-count // MOST_NAMES))
    names = [picture.name(agents[at]) for at in named]
    font = {"family": picture.families, "fontsize": 10 if count <= 20 else 8}
    grid.set_xticks(named, names, rotation=0 if upright else 90, **font)
    grid.set_yticks(named, names, **font)
    grid.set_ylim(count - 0.5, -0.5)
    picture.align_xlabels()
    return picture


def _draw_grid(axes: Axes, envy: list[list[Fraction]], label: Callable[[Fraction], str]) -> None:
    count = len(envy)
    most = max(map(max, envy))
    cells = [
        [
            _SHADES(float(amount / most)) if amount > 0 else to_rgba("white" if i == j else PALE)
            for j, amount in enumerate(row)
        ]
        for i, row in enumerate(envy)
    ]
    edges = [at - 0.5 for at in range(count + 1)]
    axes.pcolormesh(
        edges,
        edges,
        cells,
        edgecolors="white",
        linewidth=min(15 / count, 1.5),
        rasterized=count > 40,
    )
    for viewer, row in enumerate(envy if count <= MOST_NUMBERS else []):
        for rival, amount in enumerate(row):
            if viewer != rival:
                axes.text(
                    rival,
                    viewer,
                    label(amount),
                    ha="center",
                    va="center_baseline",
                    fontsize=9 if count <= FEW else 8 if count <= 8 else 6,
                    color="#555555" if amount <= 0 else "white" if amount > most * 3 / 4 else INK,
                )
    mark = f" (darkest: {label(most)})" if count > MOST_NUMBERS and most else ""
    axes.set(xlabel=f"envies this rival by{mark}", ylabel="this agent")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _draw_subsidies(
    axes: Axes, subsidies: list[Fraction], label: Callable[[Fraction], str]
) -> None:
    unit, mark = canvas.unit_for(max(subsidies))
    lengths = [float(subsidy / unit) for subsidy in subsidies]
    drawn = axes.barh(range(len(lengths)), lengths, height=0.55, color=canvas.BLUE)
    axes.tick_params(axis="y", length=0)
    if len(lengths) > MOST_NAMES:
        axes.set_xlabel(f"and is paid{mark}")
        return
    labels = list(map(label, subsidies))
    axes.bar_label(drawn, labels, padding=3, fontsize=9 if len(lengths) <= 20 else 7)
    axes.set(xlabel="and is paid", xlim=(0, 1.8 * max(lengths)), xticks=[])
    axes.spines["bottom"].set_visible(False)
