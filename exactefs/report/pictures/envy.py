"""Who envies whom before subsidies, beside the subsidies that end it."""

from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba

from exactefs.explanation import explain
from exactefs.model.numbers import decimal_text
from exactefs.model.solution import Solution
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import INK, PALE, Picture
from exactefs.report.solutions import notion_name

FEW = 3  # agents whose cells can hold an exact fraction
MOST_NUMBERS = 12  # agents whose cells can hold a number
MOST_NAMES = 30
_SHADES = LinearSegmentedColormap.from_list("envy", ["#fbd9bd", canvas.ORANGE, "#8c3300"])


def envy_before_subsidies(solution: Solution) -> list[list[Fraction]]:
    """By viewer and rival: the worth of the rival's tasks, less that of the viewer's own."""
    views = explain(solution).agents.values()
    return [[v.worth[rival.agent] - rival.subsidy - v.gain for rival in views] for v in views]


def draw(solution: Solution) -> Picture:
    envy = envy_before_subsidies(solution)
    assert solution.contract is not None
    agents = solution.instance.agents
    subsidies = [solution.contract.subsidies[agent] for agent in agents]
    side = min(1.2 + 0.4 * len(agents), 4.2)
    longest = min(max(map(len, agents)), canvas.LONGEST_NAME)
    upright = longest * len(agents) <= 12 * side
    margin = 0.07 * longest
    paid = 1.7 if any(subsidies) else 0
    width, height = max(side + paid + 0.9 + margin, 3.6), side + 1.0 + (0 if upright else margin)
    picture = Picture(width, height, agents)
    if paid:
        grid, bars = picture.subplots(1, 2, sharey=True, width_ratios=[side, paid])
        _draw_subsidies(bars, subsidies)
    else:
        grid = picture.subplots()
    notion = notion_name(solution.fairness, solution.epsilon)
    anybody = any(amount > 0 for row in envy for amount in row)
    title = "Envy before subsidies" if paid else "Envy" if anybody else "No envy"
    picture.suptitle(f"{title}, under {notion}", fontsize=11)
    _draw_grid(grid, envy)
    named = range(0, len(agents), -(-len(agents) // MOST_NAMES))
    labels = [picture.name(agents[at]) for at in named]
    font = {"family": picture.families, "fontsize": 10 if len(agents) <= 20 else 8}
    grid.set_xticks(named, labels, rotation=0 if upright else 90, **font)
    grid.set_yticks(named, labels, **font)
    grid.set_ylim(len(agents) - 0.5, -0.5)
    picture.align_xlabels()
    return picture


def _draw_grid(axes: Axes, envy: list[list[Fraction]]) -> None:
    count = len(envy)
    most = max(map(max, envy))
    unit, mark = canvas.unit_for(most) if count > FEW else (Fraction(1), "")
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
            if amount > 0 or (amount == 0 and viewer != rival):
                shown = amount / unit
                axes.text(
                    rival,
                    viewer,
                    canvas.number_label(shown, 3) if count <= FEW else _brief(shown),
                    ha="center",
                    va="center",
                    fontsize=9 if count <= FEW else 8 if count <= 10 else 7,
                    color="white" if amount > most / 2 else INK if amount else canvas.GREY,
                )
    if count > MOST_NUMBERS and most:
        mark = f" (darkest: {canvas.number_label(most, 3)})"
    axes.set(xlabel=f"envies this rival by{mark}", ylabel="this agent")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _brief(amount: Fraction) -> str:
    """At most six characters, which is all that a small cell holds."""
    if 0 < amount < Fraction(1, 1000):
        return f"$10^{{{round(canvas.magnitude(amount))}}}$"
    return decimal_text(amount, 2 if amount < 100 else 5)


def _draw_subsidies(axes: Axes, subsidies: list[Fraction]) -> None:
    unit, mark = canvas.unit_for(max(subsidies))
    lengths = [float(subsidy / unit) for subsidy in subsidies]
    drawn = axes.barh(range(len(lengths)), lengths, height=0.55, color=canvas.BLUE)
    axes.tick_params(axis="y", length=0)
    if len(lengths) > MOST_NAMES:
        axes.set_xlabel(f"and is paid{mark}")
        return
    labels = [canvas.number_label(subsidy, 3) for subsidy in subsidies]
    axes.bar_label(drawn, labels, padding=3, fontsize=9 if len(lengths) <= 20 else 7)
    axes.set(xlabel="and is paid", xlim=(0, 1.7 * max(lengths)), xticks=[])
    axes.spines["bottom"].set_visible(False)
