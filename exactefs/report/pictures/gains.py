"""One task: every agent's gain against the share, and below it the principal's revenue.

All points are computed exactly, and become floats only as positions on the page.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle, pairwise

from matplotlib.axes import Axes

from exactefs.model.errors import unknown
from exactefs.model.instance import Instance, expected_rewards, profitable, restricted
from exactefs.report.layout.blocks import InDecimal
from exactefs.report.pictures import canvas
from exactefs.report.pictures.canvas import GREY, INK, Picture, magnitude, power_of_ten
from exactefs.solvers.problem import Lines
from exactefs.solvers.task_by_task import best_offer, envelope

MOST_LABELS = 14
THIN_LEAD = Fraction(1, 100)  # thinner parts of the envelope, at either end, need stretching
DEEP_GAINS = 2.5  # gains that span more powers of ten need a logarithmic axis
_LEADER = {
    "arrowstyle": "-",
    "color": "#c4c4c4",
    "linewidth": 0.4,
    "shrinkB": 3,
    "relpos": (0, 0.5),
}


@dataclass(frozen=True)
class Lead:
    """The shares at which one agent gains most."""

    agent: int
    start: Fraction
    end: Fraction


@dataclass(frozen=True)
class Scales:
    """Where a share and a gain go on the page."""

    stretched: bool  # the share axis is log(share / (1 - share)), which opens up both ends
    left: Fraction
    right: Fraction
    lowest_gain: Fraction | None  # set where the gain axis is logarithmic
    unit: Fraction

    def x(self, share: Fraction) -> float:
        share = min(max(share, self.left), self.right)
        return magnitude(share / (1 - share)) if self.stretched else float(share)

    def y(self, gain: Fraction) -> float:
        if self.lowest_gain is None:
            return float(gain / self.unit)
        return magnitude(max(gain, self.lowest_gain / 10))

    def samples(self, start: Fraction, end: Fraction) -> list[Fraction]:
        """Shares from start to end, crowded at both, where a logarithmic axis bends a line."""
        start, end = max(start, self.left), min(end, self.right)
        near = [power_of_ten(step / 12) for step in range(-30, 31)]
        far = [power_of_ten(sign * 1.25**step) for step in range(5, 27) for sign in (1, -1)]
        inside = (start + (end - start) * odds / (1 + odds) for odds in sorted(near + far))
        return [start, *inside, end]


def _gain(task: Lines, agent: int, share: Fraction) -> Fraction:
    return max(share * task.value[agent] - task.cost[agent], Fraction(0)) / task.scale


def revenue_at(task: Lines, owner: int, share: Fraction) -> Fraction:
    """Lemma 4.2: each other agent is paid the largest gain among them."""
    gains = task.gains(share)
    gains[owner] = 0
    paid = Fraction((len(gains) - 1) * max(gains), share.denominator)
    return ((1 - share) * task.value[owner] - paid) / task.scale


def _scales(task: Lines, leads: list[Lead], unit: Fraction) -> Scales:
    kinks = [lead.start for lead in leads if 0 < lead.start < 1]
    edges = [Fraction(0), *kinks, Fraction(1)]
    stretched = any(
        high - low < THIN_LEAD and min(high, 1 - low) < 2 * THIN_LEAD
        for low, high in pairwise(edges)
    )
    left, right = Fraction(0), Fraction(1)
    if stretched:
        low, high = (magnitude(kink / (1 - kink)) for kink in (kinks[0], kinks[-1]))
        margin = 0.6 + (high - low) / 20
        before, after = power_of_ten(low - margin), power_of_ten(high + 2 * margin)
        left, right = before / (1 + before), after / (1 + after)
    heights = [gain for lead in leads if (gain := _gain(task, lead.agent, lead.end))]
    depth = magnitude(heights[-1] / heights[0]) if heights else 0
    deep = depth > DEEP_GAINS or (stretched and depth > 1)
    lowest = heights[0] / power_of_ten(1 + depth / 15) if deep else None
    return Scales(stretched, left, right, lowest, unit)


def draw(instance: Instance, name: str | None, decimal: bool) -> Picture:
    name = instance.tasks[0] if name is None else name
    if name not in instance.tasks:
        raise unknown("task", name, instance.tasks)
    alone = restricted(instance, range(len(instance.agents)), [instance.tasks.index(name)])
    profitable(alone)
    task = Lines([row[0] for row in expected_rewards(alone)], [row[0] for row in alone.cost])
    offers = envelope(task)
    ends = [*(share for _, share in offers[1:]), Fraction(1)]
    leads = [Lead(*offer, end) for offer, end in zip(offers, ends, strict=True)]
    colours = dict(zip((lead.agent for lead in leads), cycle(canvas.COLOURS), strict=False))
    opt = Fraction(max(task.welfare), task.scale)
    unit, mark = canvas.unit_for(opt)
    scales = _scales(task, leads, unit)

    owner, share = best_offer(task)
    picture = Picture(canvas.WIDTH, 5.0, [name, *instance.agents])
    above, below = picture.subplots(2, sharex=True, height_ratios=[5, 3])
    # Names stay out of titles with mathematics, which is set in one font only.
    alone_words = " on its own" if len(instance.tasks) > 1 else ""
    winner = picture.name(instance.agents[owner])
    title = f"Task {picture.name(name)}{alone_words}: best given to {winner}"
    above.set_title(title, family=picture.families)
    above.set_ylabel("agent's gain" + (mark if scales.lowest_gain is None else " (log scale)"))
    _draw_gains(above, task, leads, scales, colours)
    for agent, height in _label_heights(above, task, scales, colours):
        above.annotate(
            picture.name(instance.agents[agent]),
            (1, scales.y(_gain(task, agent, scales.right))),
            (1.035, height),
            xycoords=("axes fraction", "data"),
            arrowprops=_LEADER,
            va="center",
            color=colours.get(agent, "#666666"),
            family=picture.families,
            fontsize=9,
            annotation_clip=False,
        )
    _draw_revenue(below, task, leads, scales, colours)
    below.set_title(_summary(revenue_at(task, owner, share), share, opt, decimal), fontsize=10)
    _mark_shares(below, scales)
    for axes in (above, below):
        axes.axvline(scales.x(share), color=INK, linewidth=0.6, linestyle=":")
    picture.align_ylabels()
    return picture


def _draw_gains(
    axes: Axes, task: Lines, leads: list[Lead], scales: Scales, colours: dict[int, str]
) -> None:
    opt = Fraction(max(task.welfare), task.scale)

    def curve(agent: int, start: Fraction, end: Fraction) -> tuple[list[float], list[float]]:
        shares = scales.samples(start, end)
        return [scales.x(b) for b in shares], [scales.y(_gain(task, agent, b)) for b in shares]

    upper = [curve(lead.agent, lead.start, lead.end) for lead in leads]
    axes.plot(
        *([value for part in upper for value in part[axis]] for axis in (0, 1)),
        color="#d9d9d9",
        linewidth=5,
        solid_capstyle="butt",
        label="upper envelope",
    )
    for agent in task.able:
        leading = agent in colours
        axes.plot(
            *curve(agent, task.wage(agent), Fraction(1)),
            color=colours.get(agent, GREY),
            linewidth=1.3 if leading else 0.6,
            zorder=3 if leading else 2,
        )
    if scales.lowest_gain is None:
        top = scales.y(opt) or 1
        axes.set_ylim(-0.02 * top, 1.05 * top)
    else:
        low, high = magnitude(scales.lowest_gain), magnitude(opt)
        canvas.mark_powers(axes.yaxis, low, high)
        axes.set_ylim(low, high + (high - low) / 20)
    axes.legend(loc="upper left", frameon=True, edgecolor="none", framealpha=1)


def _label_heights(
    axes: Axes, task: Lines, scales: Scales, colours: dict[int, str]
) -> Iterator[tuple[int, float]]:
    """Agents to name at the right edge, leaders first, and heights at which no two overlap."""
    low, high = axes.get_ylim()
    ends = {agent: scales.y(_gain(task, agent, scales.right)) for agent in task.able}
    named = [agent for agent in task.able if ends[agent] >= low]
    if len(named) > MOST_LABELS:
        named = list(colours)[:: -(-len(colours) // MOST_LABELS)]
    named.sort(key=ends.__getitem__)
    room = (high - low) / (MOST_LABELS + 3)
    heights: list[float] = []
    for agent in named:
        heights.append(max(ends[agent], heights[-1] + room if heights else low))
    for at, (agent, height) in enumerate(zip(named, heights, strict=True)):
        yield agent, min(height, high - room * (len(named) - at - 0.5))


def _draw_revenue(
    axes: Axes, task: Lines, leads: list[Lead], scales: Scales, colours: dict[int, str]
) -> None:
    opt = Fraction(max(task.welfare), task.scale)
    owner, share = best_offer(task)
    best = revenue_at(task, owner, share)
    top = (opt if opt <= 4 * best else best) or Fraction(1)
    unit, mark = canvas.unit_for(top)

    def y(revenue: Fraction) -> float:
        return float(max(revenue, -100 * top) / unit)

    for lead in leads:
        shares = scales.samples(lead.start, lead.end)
        axes.plot(
            [scales.x(b) for b in shares],
            [y(revenue_at(task, lead.agent, b)) for b in shares],
            color=colours[lead.agent],
            linewidth=1.3,
            marker="o",
            markersize=3.5,
            markevery=[0],
        )
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=1)
    if top == opt:
        axes.axhline(y(opt), color=GREY, linewidth=0.7, linestyle="--", zorder=1)
        axes.text(
            1.035, y(opt), "OPT", va="center", fontsize=9, transform=axes.get_yaxis_transform()
        )
    axes.plot(scales.x(share), y(best), "*", color=INK, markersize=10, clip_on=False, zorder=4)
    axes.set_ylim(-0.3 * y(top), 1.15 * y(top))
    axes.set_ylabel(f"EFS revenue{mark}")


def _summary(best: Fraction, share: Fraction, opt: Fraction, decimal: bool) -> str:
    near_one = 0 < 1 - share < Fraction(1, 1000)
    shown = 1 - share if near_one else share
    label = canvas.labeller([best, shown, opt], decimal=decimal)
    return f"Optimum {label(best)} at share {'1 − ' * near_one}{label(shown)}; OPT is {label(opt)}"


def _mark_shares(axes: Axes, scales: Scales) -> None:
    low, high = scales.x(scales.left), scales.x(scales.right)
    axes.set_xlabel("share (logit scale)" if scales.stretched else "share")
    if scales.stretched:
        powers = canvas.powers_between(low, high, most=6)
        shares = [_tick(power) for power in powers]
        axes.set_xticks(
            [magnitude(share / (1 - share)) for share, _ in shares], [text for _, text in shares]
        )
    axes.set_xlim(low, high)


def _tick(power: int) -> tuple[Fraction, str]:
    small = Fraction(1, 10 ** abs(power)) if power else Fraction(1, 2)
    share = 1 - small if power > 0 else small
    if abs(power) < 4:
        return share, canvas.decimal_label(InDecimal(share, 3))
    return share, f"${'1-' * (power > 0)}10^{{-{abs(power)}}}$"
