"""The proof tree: nodes arrive in any order, wait on disk if need be, and leave in preorder."""

from array import array
from collections.abc import Iterator, Sequence
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

from exactefs.solvers.bounds.capped import CappedRow, common_denominator
from exactefs.solvers.bounds.multipliers import NO_MULTIPLIERS, Multipliers
from exactefs.solvers.tree.subproblems import Branch, Division, Leave, Subproblem, others_like
from proofs_check.digits import write_integer

BYTES_IN_MEMORY = 8 * 2**20

StoredNode = tuple[int, bytes, int, int]  # a node's number, its line, its first child, how many


class Split(NamedTuple):
    """The viewer leaves out task 0, 1, ... of the holder; or the holder owns nothing."""

    viewer: int
    holder: int


def node_line(
    multipliers: Multipliers = NO_MULTIPLIERS,
    step: Division | Split | None = None,
    subproblem: Subproblem | None = None,
) -> bytes:
    parts = _multiplier_parts(multipliers) if multipliers.weights else []
    if step is not None:
        parts.append(f'"{type(step).__name__.lower()}":[{",".join(map(str, step))}]')
    if subproblem is not None:
        if isinstance(step, Branch) and (twins := others_like(subproblem.twins, step.agent)):
            parts.append(f'"twins":{twins}')
        if isinstance(step, Branch | Leave) and (
            copies := others_like(subproblem.copies, step.task)
        ):
            parts.append(f'"copies":{copies}')
    return f"{{{','.join(parts)}}}\n".encode()


def strike_lines(multipliers: Multipliers, vacant: Branch) -> bytes:
    """Lines to put before a node's own, for strikes by other multipliers than its own.

    They branch on an owner who is ruled out already, so the second child is the same node again.
    """
    return node_line(multipliers, vacant) + node_line()


def _multiplier_parts(multipliers: Multipliers) -> list[str]:
    plain, capped, quotas, per = [], [], [], common_denominator(multipliers.weights)
    for row, weight in multipliers.weights.items():
        if isinstance(row, CappedRow):
            # The checker knows what the steps above have settled, perhaps more than the row does.
            size = row.size[0] * (per // row.size[1])
            if row.each:
                quotas.append(f"[{row.holder},{write_integer(weight * row.each * size)}]")
                continue
            ladder = "".join([f",[{k},{write_integer(level * size)}]" for k, level in row.ladder])
            cap = write_integer(row.cap * size)
            capped.append(f"[{row.viewer},{row.holder},{write_integer(weight)},{cap}{ladder}]")
        else:
            i, j, k = row
            plain.append(f"[{i},{j},{'' if k is None else f'{k},'}{write_integer(weight)}]")
    parts = [f'"unit":{write_integer(multipliers.unit)}']
    if plain:
        parts.append(f'"mu":[{",".join(plain)}]')
    if capped or quotas:
        parts.append(f'"per":{write_integer(per)},"capped":[{",".join(capped)}]')
    if quotas:
        parts.append(f'"quotas":[{",".join(quotas)}]')
    return parts


class Tree:
    """Hands out node numbers, and keeps the lines only if `recording`."""

    def __init__(self, recording: bool) -> None:
        self.recording = recording
        self.size = 0
        self.version = 1  # the lowest of the format that can hold these lines
        self._store = SpooledTemporaryFile(BYTES_IN_MEMORY) if recording else BytesIO()  # noqa: SIM115
        self._index = array("q")  # four a node: its lines' start and size, first child, children

    def reserve(self, count: int) -> int:
        """Number `count` new nodes, and return the first."""
        self.size += count
        if self.recording:
            self._index.extend([-1, 0, 0, 0] * count)
        return self.size - count

    def record(self, number: int, line: bytes, first_child: int = 0, children: int = 0) -> None:
        if not self.recording:
            return
        if b'"capped"' in line or b'"leave"' in line or b'"bundle"' in line:
            self.version = 2
        start = self._store.tell()
        self._store.write(line)
        self._index[4 * number : 4 * number + 4] = array(
            "q", (start, len(line), first_child, children)
        )

    def entry(self, number: int) -> StoredNode:
        start, size, first_child, children = self._index[4 * number : 4 * number + 4]
        self._store.seek(start)
        return number, self._store.read(size), first_child, children

    def entries(self) -> list[StoredNode]:
        return [self.entry(at) for at, start in enumerate(self._index[::4]) if start >= 0]

    def graft(self, roots: Sequence[int], size: int, entries: Sequence[StoredNode]) -> list[int]:
        """Take in a forest whose first nodes stand for `roots`; return its nodes' new numbers."""
        first = self.reserve(size - len(roots))
        numbers = [*roots, *range(first, self.size)]
        for number, line, first_child, children in entries:
            self.record(numbers[number], line, numbers[first_child], children)
        return numbers

    def preorder(self) -> Iterator[bytes]:
        pending = [0]
        while pending:
            _, line, first_child, children = self.entry(pending.pop())
            pending.extend(reversed(range(first_child, first_child + children)))
            yield line

    def close(self) -> None:
        self._store.close()
