"""How large an input may be."""

from exactefs.model.errors import LimitError

AGENTS = 200
TASKS = 10_000
PAIRS = 200_000
FILE_BYTES = 64 * 2**20
INSTANCE_DIGITS = 10_000
RESULT_DIGITS = 1_000_000
ALLOCATIONS = 1_000_000


def check_size(agents: int, tasks: int) -> None:
    for count, limit, what in (
        (agents, AGENTS, "agents"),
        (tasks, TASKS, "tasks"),
        (agents * tasks, PAIRS, "agent-task pairs"),
    ):
        if count > limit:
            raise LimitError(f"{count:,} {what} is past the limit of {limit:,}.")
