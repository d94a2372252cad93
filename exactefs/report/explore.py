"""Counterexamples, worst cases, theorems and sweeps, as paragraphs and tables."""

from collections.abc import Iterable
from decimal import ROUND_FLOOR, Context
from fractions import Fraction

from exactefs.model.findings.searches import (
    ConjectureProof,
    Refutation,
    SearchResult,
    Sweep,
    WorstCase,
)
from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import decimal_text
from exactefs.report.describe import describe
from exactefs.report.layout.blocks import Block, Cell, Items, Table, Text, counted

LISTED_ERRORS = 10
SHOWN_DIGITS = 6
HIDDEN_WELFARE = Fraction(1, 100)  # of the expected reward

_ENDINGS = {
    "counterexample": "",
    "instances": "",
    "time-limit": ", until the time limit",
    "stop": ", until it was interrupted",
}
_SHRUNK = {
    True: "Shrunk until no agent or task could go, and no plainer number was found.",
    False: "Shrinking was cut short, so a smaller counterexample may exist.",
}
_STATUSES = {
    "undecided": "a value was not proved in time. A longer --time-limit tries these again.",
    "feasible": "an optimum is known only to within the gap in the column note.",
    "undefined": "an expression has no exact value; see the column note.",
    "error": "the instance was refused.",
}


@describe.register
def _refutation(result: Refutation) -> list[Block]:
    claim = _restricted(result.conjecture, result)
    if result.instance is not None:
        return [
            Text([f"Refuted: {claim}"], strong=True),
            *_witness(result.instance, result),
            Text([f"{_effort(result)} {_SHRUNK[result.minimal]}"]),
            *_files(result),
        ]
    if not result.judged:
        return _undecided(claim, result)
    blocks: list[Block] = [
        Text([f"No counterexample found: {claim}"], strong=True),
        Text([f"{_effort(result)} This is not a proof."]),
    ]
    if result.closest is not None:
        blocks += [Text(["The closest instance:"]), *_witness(result.closest, result)]
    return blocks


@describe.register
def _worst_case(result: WorstCase) -> list[Block]:
    if result.instance is None or result.value is None:
        return _undecided(_restricted(result.expression, result), result)
    value: list[Cell] = [result.value]
    caveat = "The value is exact, but a larger one may exist."
    if result.rounded:
        value = ["about ", decimal_text(result.value, 15)]
        caveat = "The value is no plain fraction, so it is rounded. A larger one may exist."
    found = Text([f"Largest found: {result.expression} = ", *value], strong=True)
    return [
        found,
        *([Text([f"Among the instances where {result.where}."])] if result.where else []),
        *_bound(result, result.value),
        *_witness(result.instance, result),
        Text([_effort(result) if result.status else f"{_effort(result)} {caveat}"]),
        *_files(result),
    ]


def _bound(result: WorstCase, value: Fraction) -> list[Block]:
    if result.status is None:
        return []
    least = f"The supremum is at least {_rounded_down(value)}"
    if result.bound is None or result.theorem is None:
        ending = (
            "It looks unbounded: each bound that was tried was refuted, the last ones a thousand "
            "times the value before. That is no proof."
            if result.status == "unbounded"
            else "No bound was proved."
        )
        return [Text([f"{least}. {ending}"], strong=True)]
    ends: list[Cell] = [f"{least}, and proved at most ", result.bound, "."]
    if value == result.bound:
        ends = ["That is the maximum: it is proved to be at most ", result.bound, "."]
    return [Text(ends, strong=True), *_theorem(result.theorem)]


def _rounded_down(value: Fraction) -> str:
    digits = Context(SHOWN_DIGITS, ROUND_FLOOR).divide(value.numerator, value.denominator)
    return decimal_text(Fraction(digits), SHOWN_DIGITS)


@describe.register
def _conjecture_proof(result: ConjectureProof) -> list[Block]:
    claim = _restricted(result.statement, result)
    blocks: list[Block] = [Text([f"{result.status.capitalize()}: {claim}"], strong=True)]
    if result.theorem is not None:
        blocks += _theorem(result.theorem)
    if result.witness:
        values = [x for name, at in result.witness.items() for x in (", ", f"{name} = ", at)]
        blocks.append(Text(["Witness: ", *values[1:]]))
    if result.instance is not None:
        blocks += _witness(result.instance, result)
        if result.witness is None or not result.minimal:
            blocks.append(Text([_SHRUNK[result.minimal]]))
    if result.reason is not None:
        blocks.append(Text([result.reason]))
    if result.theorem is None and (result.proved or result.status == "unknown"):
        sizes = f"It is proved at {_sizes(result.proved)} (agents x tasks)."
        blocks.append(Text([sizes if result.proved else "No size was proved."]))
    if result.empty:
        cause = "no instance meets the restrictions and gives the conjecture a value"
        blocks.append(Text([f"Note: at {_sizes(result.empty)}, {cause}."]))
    return [*blocks, *_files(result)]


def _theorem(words: str) -> list[Block]:
    """The checker's words. A family's entries follow the first line."""
    first, *entries = words.split("\n")
    listed: list[Block] = [Items([[entry.strip()] for entry in entries])] if entries else []
    return [Text([f"The checker has replayed the proof: {first}"]), *listed]


def _sizes(sizes: Iterable[tuple[int, int | str]]) -> str:
    return ", ".join(f"{agents} x {tasks}" for agents, tasks in sizes)


def _restricted(statement: str, result: SearchResult | ConjectureProof) -> str:
    return f"{statement}, where {result.where}" if result.where else statement


def _witness(instance: Instance, result: SearchResult | ConjectureProof) -> list[Block]:
    values = [Table(["quantity", "value"], list(result.values.items()))] if result.values else []
    return [*describe(instance), *_wages_and_welfares(instance), *values]


def _wages_and_welfares(instance: Instance) -> list[Table]:
    """Shown only if some cost is so near its expected reward that the two look alike."""
    rows: list[list[Cell]] = []
    hidden, values = False, expected_rewards(instance)
    for k, task in enumerate(instance.tasks):
        for i, agent in enumerate(instance.agents):
            value, cost = values[i][k], instance.cost[i][k]
            hidden |= 0 < abs(value - cost) < value * HIDDEN_WELFARE
            rows.append(["" if i else task, agent, cost / value if value else "", value - cost])
    title = "The same by wage, c/(p r), and welfare, p r - c"
    return [Table(["task", "agent", "wage", "welfare"], rows, title)] if hidden else []


def _effort(result: SearchResult) -> str:
    tried = f"Tried {counted(result.tried, 'instance')} with seed {result.seed}"
    skipped = [
        f"{count:,} {why}"
        for count, why in (
            (result.excluded, "that did not meet the condition"),
            (result.undefined, "with no exact value"),
        )
        if count
    ]
    ending = f" Skipped {' and '.join(skipped)}." if skipped else ""
    return f"{tried}{_ENDINGS[result.ended]}.{ending}"


def _undecided(statement: str, result: SearchResult) -> list[Block]:
    why = f" The cause: {result.reason}" if result.reason else ""
    return [
        Text([f"Undecided: {statement}"], strong=True),
        Text([f"No instance could be judged. {_effort(result)}{why}"]),
    ]


def _files(result: SearchResult | ConjectureProof) -> list[Block]:
    paths = [[path.as_posix()] for path in result.files]
    return [Text(["Written:"]), Items(paths)] if paths else []


@describe.register
def _sweep(result: Sweep) -> list[Block]:
    earlier = f", {result.resumed:,} of them from an earlier run" if result.resumed else ""
    rows = counted(result.total, "row")
    if result.rows < result.total:
        rows, earlier = f"{result.rows:,} of {rows}", f"{earlier}. The same command resumes"
    blocks: list[Block] = [Text([f"{result.out}: {rows}{earlier}."], strong=True)]
    for status, meaning in _STATUSES.items():
        if status in result.statuses:
            blocks.append(Text([f"In {counted(result.statuses[status], 'row')}, {meaning}"]))
    if result.errors:
        blocks.append(Items([[error] for error in result.errors[:LISTED_ERRORS]]))
    return blocks
