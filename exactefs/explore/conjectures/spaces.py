"""The sizes and restrictions that a user asks for, and their own instance to start from."""

import os
from itertools import compress

from exactefs.api.kinds import of_numbers
from exactefs.explore.conjectures.copies import grown
from exactefs.explore.conjectures.drafts import Draft, Space, size, to_draft
from exactefs.explore.ranges import RangeLike, to_range
from exactefs.files.instances import read_instance
from exactefs.model.errors import InputError, LimitError
from exactefs.model.instance import Instance, UnprofitableError, profitable
from exactefs.system.output import StrPath

MOST = {"agents": 30, "tasks": 100}


class _Usual(str):
    """A range that the user did not choose, so it may stretch to hold their instance."""


USUAL_AGENTS: RangeLike = _Usual("2..3")
USUAL_TASKS: RangeLike = _Usual("1..2")


def to_space(
    agents: RangeLike, tasks: RangeLike, start: Instance | StrPath | None, *restrictions: bool
) -> tuple[Space, tuple[Draft, ...]]:
    """The space, and the start in it: as it is, or grown to the least size in each way."""
    if start is None:
        return Space(_sizes(agents, "agents"), _sizes(tasks, "tasks"), *restrictions), ()
    draft = _read(start)
    n, m = size(draft)
    space = Space(_sizes(agents, "agents", n), _sizes(tasks, "tasks", m), *restrictions)
    space = space.stretched_to(draft)
    if tuple(map(space.admit_task, draft)) != draft:
        names = compress(("identical agents", "zero costs", "every reward 1"), restrictions)
        raise InputError(f"start: the search is for {' and '.join(names)}, unlike this instance.")
    return space, tuple(grown(draft, max(n, space.agents[0]), max(m, space.tasks[0])))


def _read(start: Instance | StrPath) -> Draft:
    instance = read_instance(start) if isinstance(start, str | os.PathLike) else start
    try:
        return to_draft(profitable(of_numbers(instance, "start")))
    except UnprofitableError as error:
        cause = str(error).partition(" (Assumption")[0]
        raise InputError(f"start: {cause}. Leave such tasks out of the instance.") from None


def _sizes(span: RangeLike, what: str, at_start: int | None = None) -> range:
    sizes, most = to_range(span, what), MOST[what]
    if sizes[-1] > most:
        raise LimitError(f"{what}: {sizes[-1]:,} is past a search's limit of {most}.")
    if at_start is None:
        return sizes
    if at_start > most:
        raise LimitError(f"start: {at_start:,} {what} is past a search's limit of {most}.")
    if isinstance(span, _Usual):
        return range(min(sizes.start, at_start), max(sizes.stop, at_start + 1))
    if at_start > sizes[-1]:
        raise InputError(
            f"start: the instance has {at_start} {what}, and --{what} allows at most {sizes[-1]}."
        )
    return sizes
