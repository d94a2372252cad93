"""What a theorem says: its header, and its words."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.syntax_tree import Expression, free_names, require as require_kind, walk
from proofs_check.errors import Unsupported, require
from proofs_check.reader import read_list, read_object, require_within
from proofs_check.theorem.conjecture import NAMES
from proofs_check.work import spend

FAMILY = "exactefs-theorem/"
FORMAT = FAMILY + "1"
NEWER_FORMAT = re.compile(FAMILY + "([2-9]|[1-9][0-9]{1,8})")
MOST = 8  # agents, and tasks
RESTRICTIONS = {
    "identical-agents": "all agents are alike",
    "zero-costs": "every cost is 0",
    "equal-rewards": "every reward is 1",
}


class Family(NamedTuple):
    """The instances that these formulas give, wherever their parameters meet `ranges`."""

    reward: list[Expression]  # [task]
    probability: list[list[Expression]]  # [agent][task]
    cost: list[list[Expression]]
    ranges: Expression | None

    @property
    def formulas(self) -> list[Expression]:
        entries = [entry for row in (self.reward, *self.probability, *self.cost) for entry in row]
        return entries + ([self.ranges] if self.ranges else [])

    @property
    def parameters(self) -> list[str]:
        return free_names(*self.formulas)


class Statement(NamedTuple):
    conjecture: Expression
    agents: range
    tasks: range | None  # None for any number
    where: Expression | None = None
    restrictions: tuple[str, ...] = ()
    family: Family | None = None
    by_sums: bool = False  # is the proof for one task, and carried to more by the rule for sums?
    is_total: bool = False  # has the check shown that its formulas always have a value?

    @property
    def sizes(self) -> list[tuple[int, int]]:
        """Those that a proof goes through, in its order."""
        tasks = () if self.by_sums else self.tasks
        return [(n, m) for n in self.agents for m in tasks or [1]]

    @property
    def nodes(self) -> Iterator[Expression]:
        for condition in filter(None, (self.conjecture, self.where)):
            yield from walk(condition)


def read_statement(header: Any) -> Statement:
    found = header.get("format") if isinstance(header, dict) else None
    if isinstance(found, str) and NEWER_FORMAT.fullmatch(found):
        raise Unsupported(f"the format {found} is newer than {FORMAT}; upgrade exactefs")
    require(found == FORMAT, f"this is not a file of the format {FORMAT}")
    read_object(header, "format conjecture agents tasks", "where restrictions family by")
    agents = _sizes(header["agents"], "agents")
    tasks = None if header["tasks"] == "any" else _sizes(header["tasks"], "tasks")
    where = _formula(header["where"], condition=True) if "where" in header else None
    listed = read_list(header.get("restrictions", []))
    restrictions = tuple(name for name in RESTRICTIONS if name in listed)
    require(len(restrictions) == len(listed), "a restriction is unknown, or is there twice")
    by_sums = "by" in header
    require(header.get("by", "sums") == "sums", "the only rule is that for sums")
    require(by_sums or tasks, "any number of tasks needs the rule for sums")
    family = None
    if "family" in header:
        require(not by_sums, "the rule for sums takes no family")
        require(len(agents) == len(tasks or ()) == 1, "a family has one size")
        family = _family(header["family"], agents[0], header["tasks"][0])
    conjecture = _formula(header["conjecture"], condition=True)
    return Statement(conjecture, agents, tasks, where, restrictions, family, by_sums)


def _sizes(ends: Any, what: str) -> range:
    low, high = read_list(ends, 2)
    require(type(low) is type(high) is int and 1 <= low <= high, f"the range of {what} is not one")
    require_within(high, MOST, what)
    return range(low, high + 1)


def _formula(text: Any, *, condition: bool) -> Expression:
    require(isinstance(text, str), "a formula is not a string")
    tree = require_kind(parse(text), condition=condition)
    spend(10 * tree.size)
    return tree


def _family(given: Any, n: int, m: int) -> Family:
    def row(entries: Any) -> list[Expression]:
        return [_formula(entry, condition=False) for entry in read_list(entries, m)]

    read_object(given, "reward probability cost", "for")
    family = Family(
        row(given["reward"]),
        [row(entries) for entries in read_list(given["probability"], n)],
        [row(entries) for entries in read_list(given["cost"], n)],
        _formula(given["for"], condition=True) if "for" in given else None,
    )
    nodes = [node for formula in family.formulas for node in walk(formula)]
    require(
        not any(node.is_unknown for node in nodes) and set(NAMES).isdisjoint(family.parameters),
        "a family names a quantity of the instance",
    )
    return family


def worded(statement: Statement) -> str:
    """The theorem, from the trees that were checked."""
    tasks = "any number of tasks" if statement.tasks is None else _counted(statement.tasks, "task")
    given = [RESTRICTIONS[name] for name in statement.restrictions]
    given += [as_text(statement.where, floor=3)] if statement.where else []
    words = (
        f"{as_text(statement.conjecture)} holds for every instance with "
        f"{_counted(statement.agents, 'agent')} and {tasks}"
    )
    if given:
        words += f" in which {' and '.join(given)}"
    if not statement.is_total:
        words += ", wherever it has a value"
    if (family := statement.family) is None:
        return f"{words}."
    ranges = f", for {as_text(family.ranges)}" if family.ranges else ""
    lines = [f"{words}, if it has this form{ranges}:", f"  reward {_listed(family.reward)}"]
    for name, table in (("probability", family.probability), ("cost", family.cost)):
        lines.append(f"  {name} [{', '.join(map(_listed, table))}]")
    return "\n".join(lines)


def _counted(sizes: range, noun: str) -> str:
    count = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else str(sizes[0])
    return f"{count} {noun}{'s' * (sizes[-1] > 1)}"


def _listed(entries: list[Expression]) -> str:
    return f"[{', '.join(map(as_text, entries))}]"
