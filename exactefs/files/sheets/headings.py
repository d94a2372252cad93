"""The words that may head a column, a block or a sheet."""

import re
from typing import NamedTuple

SPELLINGS = {
    "agent": "agent|agents|agent name|agent id",
    "task": "task|tasks|task name|task id",
    "probability": "probability|probabilities|prob|p|success probability|success probabilities"
    "|probability of success",
    "cost": "cost|costs|c",
    "reward": "reward|rewards|r",
    "owner": "owner|owners|allocation|assigned to",
    "share": "share|shares|alpha|α",
    "subsidy": "subsidy|subsidies",
    "revenue": "(?:(?:total|expected|optimal|best|claimed|net|principal(?:['’]s)?) ){0,3}revenue"
    "|objective value",
    "fairness": "fairness",
    "epsilon": "epsilon|ε",
    "budget": "(?:subsidy )?budget",
}

_WORDS = "|".join(
    f"(?P<{name}>{spellings.replace(' ', r'[ _.-]?')})" for name, spellings in SPELLINGS.items()
)
HEADING = re.compile(
    rf"(?![\d.])(?:#++\s?)?(?:{_WORDS})\.?\s?"
    r"(?:[(\[](?P<unit>[^()\[\]]{1,20})[)\]]|(?P<sign>[%$€£]))?:?",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    name: str
    unit: str
    may_be_name: bool  # such as c or budget, which may just as well name an agent or a task


def heading_name(text: str) -> str:
    heading = to_heading(text)
    return heading.name if heading else ""


def is_word(text: str) -> bool:
    """Whether the text is a heading, and unlikely to be a name."""
    heading = to_heading(text)
    return heading is not None and not heading.may_be_name


def to_heading(text: str) -> Heading | None:
    match = HEADING.fullmatch(text)
    if match is None:
        return None
    name = next(name for name in SPELLINGS if match[name])
    unit = (match["unit"] or match["sign"] or "").strip().removeprefix("in ")
    restated = HEADING.fullmatch(unit)  # as in "cost (c)"
    return Heading(name, "" if restated else unit, match[name].lower() in ("p", "c", "r", "budget"))
