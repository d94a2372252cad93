"""The proof tree: nodes arrive in any order, wait on disk if need be, and leave in preorder."""

from array import array
from collections.abc import Iterator, Sequence
from tempfile import SpooledTemporaryFile

from exactefs.solvers.bounds.multipliers import Multipliers
from exactefs.solvers.tree.subproblems import Branch, Division, Split, Subproblem, others_like
from proofs_check.digits import write_integer

BYTES_IN_MEMORY = 8 * 2**20

StoredNode = tuple[int, bytes, int, int]  # a node's number, its line, its first child, how many


def node_line(
    multipliers: Multipliers, step: Division | None = None, subproblem: Subproblem | None = None
) -> bytes:
    parts = []
    if multipliers.weights:
        entries = ",".join(
            [
                f"[{i},{j},{'' if k is None else f'{k},'}{write_integer(weight)}]"
                for (i, j, k), weight in multipliers.weights.items()
            ]
        )
        parts.append(f'"unit":{write_integer(multipliers.unit)},"mu":[{entries}]')
    if isinstance(step, Branch):
        parts.append(f'"branch":[{step.task},{step.agent}]')
        if subproblem is not None and (twins := others_like(subproblem.twins, step.agent)):
            parts.append(f'"twins":{twins}')
        if subproblem is not None and (copies := others_like(subproblem.copies, step.task)):
            parts.append(f'"copies":{copies}')
    elif isinstance(step, Split):
        parts.append(f'"split":[{step.viewer},{step.holder}]')
    return f"{{{','.join(parts)}}}\n".encode()


class Tree:
    """Hands out node numbers, and keeps the lines only if `recording`."""

    def __init__(self, recording: bool) -> None:
        self.recording = recording
        self.size = 0
        self._store = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        self._index = array("q")  # three a node: where its line starts, first child, children

    def reserve(self, count: int) -> int:
        """Number `count` new nodes, and return the first."""
        self.size += count
        if self.recording:
            self._index.extend([-1, 0, 0] * count)
        return self.size - count

    def record(self, number: int, line: bytes, first_child: int = 0, children: int = 0) -> None:
        if not self.recording:
            return
        start = self._store.tell()
        self._store.write(line)
        self._index[3 * number : 3 * number + 3] = array("q", (start, first_child, children))

    def entry(self, number: int) -> StoredNode:
        start, first_child, children = self._index[3 * number : 3 * number + 3]
        self._store.seek(start)
        return number, self._store.readline(), first_child, children

    def entries(self) -> list[StoredNode]:
        return [self.entry(at) for at, start in enumerate(self._index[::3]) if start >= 0]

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
