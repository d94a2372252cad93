"""Equalities among the entries in `--where`. No random instance meets one, so each is mended."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import partial

from exactefs.explore.conjectures import drafts
from exactefs.explore.conjectures.drafts import ONE, Coordinate, Draft, DraftTask, Space
from exactefs.explore.conjectures.targets import Target
from exactefs.explore.language import NO_VALUE, InstanceFormula
from exactefs.explore.margins import Scope
from exactefs.explore.quantities import NAMES, Quantities
from proofs_check.algebra.evaluation import evaluate
from proofs_check.algebra.syntax import Expression, walk

Dial = tuple[Fraction, Callable[[Fraction], Draft]]  # a number, and the draft with another there
Entry = tuple[str, int, int]  # p, c or r, an agent and a task

_COORDINATES = {
    "p": (drafts.PROBABILITY_AT_WELFARE, drafts.PROBABILITY_AT_WAGE, drafts.PROBABILITY),
    "c": (drafts.COST,),
}


@dataclass(frozen=True)
class MendingSpace(Space):
    gaps: tuple[Expression, ...] = field(default=(), kw_only=True)  # each should be 0

    def admit(self, draft: Draft) -> Draft | None:
        """What cannot be mended is left to the search, which climbs towards the equality."""
        admitted = super().admit(draft)
        for count in range(len(self.gaps)):
            with suppress(*NO_VALUE):
                admitted = admitted and self._mended(admitted, count)
        return admitted

    def _mended(self, draft: Draft, count: int) -> Draft:
        """Close one more gap by one number, in which it is linear, and leave the others closed."""
        gap, closed = self.gaps[count], self.gaps[: count + 1]
        entries: set[Entry] = set()
        if not (width := _width(gap, draft, entries)):
            return draft
        for old, turned in _dials(draft, entries):
            probe = old / 2 or ONE / 2
            probed = super().admit(turned(probe))
            if probed and (change := _width(gap, probed) - width):
                mended = super().admit(turned(old - width * (probe - old) / change))
                if mended and not any(_width(each, mended) for each in closed):
                    return mended
        return draft


def mending(space: Space, target: Target) -> Space:
    if not isinstance(target.where, InstanceFormula):
        return space
    gaps = tuple(Expression("-", link.operands) for link in _equalities(target.where.tree))
    settings = {part.name: getattr(space, part.name) for part in fields(space)}
    return MendingSpace(**settings, gaps=gaps) if gaps else space


def _equalities(node: Expression) -> Iterator[Expression]:
    """Those that must hold, and that take no solving."""
    if node.kind == "and":
        for operand in node.operands:
            yield from _equalities(operand)
    elif node.kind == "==" and {part.name for part in walk(node)} & {*NAMES} <= {"n", "m"}:
        yield node


def _width(gap: Expression, draft: Draft, read: set[Entry] | None = None) -> Fraction:
    """The gap's value. The entries that it depends on are added to `read`."""
    scope = Scope(Quantities(drafts.to_instance(draft)))

    def look_up(node: Expression, numbers: tuple[Fraction, ...]) -> Fraction:
        value = scope.look_up(node, numbers)
        if read is not None and numbers:
            read.add((node.name, int(numbers[0]) - 1, int(numbers[-1]) - 1))
        return value

    return evaluate(gap, look_up)


def _dials(draft: Draft, entries: set[Entry]) -> Iterator[Dial]:
    """The likeliest agents first: a change to them disturbs the instance's shape the least."""

    def with_number(at: int, agent: int, coordinate: Coordinate, number: Fraction) -> Draft:
        line = coordinate.write(draft[at].lines[agent], number)
        return drafts.with_task(draft, at, draft[at].with_line(agent, line))

    def with_reward(at: int, reward: Fraction) -> Draft:
        return drafts.with_task(draft, at, DraftTask(max(reward, drafts.ZERO), draft[at].lines))

    lines = [(draft[at].lines[i], name, i, at) for name, i, at in entries if name != "r"]
    for line, name, agent, at in sorted(lines, reverse=True):
        for coordinate in _COORDINATES[name]:
            yield coordinate.read(line), partial(with_number, at, agent, coordinate)
    for at in sorted(at for name, _, at in entries if name == "r"):
        yield draft[at].reward, partial(with_reward, at)
