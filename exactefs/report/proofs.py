"""The prover's answers, as paragraphs and lists."""

import re
from collections.abc import Iterable, Iterator, Sequence

from exactefs.language.readings import differs
from exactefs.model.proofs import Proof, Step, numbered
from exactefs.report.describe import describe
from exactefs.report.layout.blocks import Block, Cell, Formula, Items, Text

# The prover's sentences that hold formulas, as words and formulas in turn.
_WORDINGS = (
    re.compile(r"(.*: it is )(.+)(\.)"),
    re.compile(r"(There(?:, with .+?,)? )(.+)( reads )(.+)(, which is false\.)"),
    re.compile(r"(There(?:, with .+?,)? )(.+)( is false\.)"),
)


@describe.register
def _proof_blocks(result: Proof) -> list[Block]:
    return proof_blocks(result, steps=False)


def proof_blocks(result: Proof, *, steps: bool, typed: bool = True) -> list[Block]:
    """The verdict is given on the statement as it was read, which is what was decided.

    With `typed`, each text that was written another way is shown beside its reading.
    """
    statement, *assume = result.read_as or (result.statement, *result.assume)
    statement = result.as_defined or statement
    blocks: list[Block] = [Text([f"{result.status.capitalize()}: ", Formula(statement)], True)]
    if result.integer or assume:
        blocks.append(assuming(result.integer, assume))
    if result.define:
        formulas: list[list[Cell]] = [[Formula(text)] for text in result.define]
        blocks.append(Text(["Defining ", *_between_commas(formulas), "."]))
    readings = zip((result.statement, *result.assume), (statement, *assume), strict=True)
    for text, plain in readings:
        if typed and differs(text, plain):
            blocks.append(Text([f"Read {' '.join(text.split())} as ", Formula(plain), "."]))
    if result.link and len(result.links) > 1:
        verb = "fails" if result.status == "refuted" else "is not proved"
        opening = f"Link {result.link} of {len(result.links)} is the first that {verb}: "
        blocks.append(Text([opening, Formula(result.links[result.link - 1]), "."]))
    if result.witness:
        values: list[list[Cell]] = [[Formula(x), " = ", at] for x, at in result.witness.items()]
        blocks.append(Text(["Witness: ", *_between_commas(values)]))
    if result.reason:
        blocks.append(Text(_with_formulas(result.reason)))
    blocks += [Text([f"Note: {note}"]) for note in result.notes]
    return [*blocks, *steps_blocks(result.steps if steps else ())]


def assuming(integers: Iterable[str], conditions: Iterable[str]) -> Text:
    names: list[list[Cell]] = [[Formula(name)] for name in integers]
    given = [[*names[0], " is an integer"]] if len(names) == 1 else []
    if len(names) > 1:
        given = [[*_between_commas(names[:-1]), " and ", *names[-1], " are integers"]]
    given += [[Formula(condition)] for condition in conditions]
    return Text(["Assuming ", *_between_commas(given), "."])


def _between_commas(entries: Iterable[list[Cell]]) -> list[Cell]:
    return [part for entry in entries for part in (", ", *entry)][1:]


def steps_blocks(steps: Sequence[Step], shown: Sequence[Step] = ()) -> list[Block]:
    """The steps that are not among those `shown` earlier, numbered on from there."""
    skipped = len(numbered(shown))
    items = [list(_sentence(*entry)) for entry in numbered([*shown, *steps])[skipped:]]
    return [Items(items, numbered=True, first=skipped + 1)] if items else []


def _sentence(step: Step, because: tuple[int, ...]) -> Iterator[Cell]:
    if step.formula:
        yield Formula(step.formula)
    yield from _with_formulas(step.text[len(step.formula) :])
    if because:
        yield f" [{', '.join(map(str, because))}]"


def _with_formulas(prose: str) -> list[Cell]:
    found = next(filter(None, (pattern.fullmatch(prose) for pattern in _WORDINGS)), None)
    parts = found.groups() if found else [prose]
    return [Formula(part) if at % 2 else part for at, part in enumerate(parts)]
