"""The made-up instance of tests/data/inputs, and the words of a refusal."""

import pytest

from exactefs import InputError, Instance
from tests.support import DATA

INPUTS = DATA / "inputs"
CLEAN = (INPUTS / "clean.csv").read_text(encoding="utf-8")
BLOCKS = (INPUTS / "blocks.csv").read_text(encoding="utf-8")
PILOT = Instance(
    reward=[12, 8, "9/2"],
    probability=[["1/10", "1/5", "3/10"], ["9/10", "17/20", "19/20"]],
    cost=[["1/10", "1/5", "1/20"], [5, 3, 2]],
    agents=["Zoë", "René"],
    tasks=["audit", "label", "review"],
)


def refusal(read, path, **options):
    """The message for a bad file, without the file's name, which must lead it."""
    with pytest.raises(InputError) as caught:
        read(path, **options)
    assert str(caught.value).startswith((f"{path}: ", f"{path}, "))
    return str(caught.value)[len(str(path)) + 2 :]


def with_notes(read, path, **options):
    """What is read, and all of its notes as one text, without the file's name."""
    notes = []
    return read(path, notes=notes.append, **options), "\n".join(notes).replace(str(path), "")
