"""`export`: choosing the format, and saying at the top of the file what it holds."""

from collections.abc import Iterator
from itertools import count, repeat
from textwrap import wrap
from typing import Any

from exactefs.api.kinds import of_numbers
from exactefs.files.source import Notes
from exactefs.model.errors import LimitError, unknown
from exactefs.model.fairness import Fairness, to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import Number, short_text
from exactefs.system.output import StrPath, require_writable, write_text

FORMATS = ("lp", "mps", "mps-min", "smt2", "lean")
_READERS = {
    "mps": [
        "This maximises by OBJSENSE, which CBC ignores, for a wrong optimum, and GLPK refuses.",
        "For those, export --to mps-min, which every reader takes.",
    ],
    "mps-min": ["This minimises the negated revenue: the best revenue is minus its optimum."],
}
_LINE = 250  # a condition may be longer than the line that some readers allow
GAINS = 1_000_000  # a model has one for each agent, rival and task


def export(
    instance: Instance,
    *,
    to: str,
    fairness: str = "efs",
    epsilon: Number | None = None,
    budget: Number | None = None,
    weights: Any = None,
    drop_unprofitable: bool = False,
    out: StrPath | None = None,
    notes: Notes | None = None,
) -> str:
    """Return a model of `instance` whose optimum is the best fair revenue.

    `to` is `lp`, `mps`, `smt2`, or `mps-min`, which minimises the negated revenue so that every
    reader of MPS takes it. With `lean` the instance is solved, and the text is a proof of its
    optimum that Lean 4 checks. `fairness`, `epsilon`, `budget`, `weights` and `drop_unprofitable`
    are as in `solve`. With `out`, the text is written there too. `notes` is called if a row had
    to be rounded, as the model's first lines then say, or if Lean will take long.
    """
    if to not in FORMATS:
        raise unknown("format", to, FORMATS)
    instance = of_numbers(instance, "a model")
    notion = to_fairness(fairness, epsilon, budget, weights, instance.agents)
    if out is not None:
        require_writable(out)
    instance = profitable(instance, drop_unprofitable)
    if to == "lean":
        from exactefs.lean.optimum import optimum_text

        legend = [
            *(f"agent {at} is {_inert(name)}" for at, name in enumerate(instance.agents)),
            *(f"task {at} is {_inert(name)}" for at, name in enumerate(instance.tasks)),
        ]
        text = optimum_text(instance, notion, legend, notes)
    else:
        text = "".join(f"{line}\n" for line in _lines(instance, notion, to, notes))
    if out is not None:
        write_text(out, text)
    return text


def _lines(instance: Instance, notion: Fairness, to: str, notes: Notes | None) -> Iterator[str]:
    from exactefs.files.exports import doubles, lp_mps, program, smt

    gains = len(instance.agents) ** (1 + notion.compares) * len(instance.tasks)
    if gains > GAINS:
        raise LimitError(
            f"the model would have {gains:,} gains (agents × agents × tasks), "
            f"which is past the limit of {GAINS:,}."
        )
    tolerance = "" if notion.epsilon is None else f" at epsilon = {short_text(notion.epsilon)}"
    cap = "" if notion.budget is None else f" and a budget of {short_text(notion.budget)}"
    title = f"The best revenue with fairness {notion.name}{tolerance}{cap}. Written by exactefs."
    weights = [f" of weight {short_text(x)}" for x in notion.weights or ()] or repeat("")
    names = [
        *(
            f"a{number} is agent {_inert(name)}{weight}"
            for number, name, weight in zip(count(1), instance.agents, weights)
        ),
        *(f"t{number} is task {_inert(name)}" for number, name in enumerate(instance.tasks, 1)),
    ]
    if to == "smt2":
        header = [
            *wrap(title, _LINE),
            "Exact: every number is a ratio of integers.",
            *names,
            *smt.LEGEND,
        ]
        return smt.smt_lines(instance, notion, header)
    model = program.build_program(instance, notion)
    rows = [doubles.in_doubles(constraint) for constraint in model.constraints]
    accuracy = "Exact: every row is scaled to numbers that a double holds."
    if rounded := [row.name for row in rows if not row.is_exact]:
        accuracy = (
            f"Rounded to doubles: {len(rounded):,} of {len(rows):,} rows, first {rounded[0]}. "
            "The optimum may differ; smt2 is exact."
        )
        if notes is not None:
            notes(accuracy)
    header = [*wrap(title, _LINE), accuracy, *_READERS.get(to, ()), *names, *program.LEGEND]
    if to == "lp":
        return lp_mps.lp_lines(model, rows, header)
    return lp_mps.mps_lines(model, rows, header, minimises=to == "mps-min")


def _inert(name: str) -> str:
    """A name that stays on its comment line, and within the 255 bytes that some readers allow."""
    shown = "".join(
        letter if letter.isprintable() else letter.encode("unicode_escape").decode()
        for letter in name[:51]
    )
    return f'"{shown[:50]}..."' if len(shown) > 50 else f'"{shown}"'
