"""Make an instance small and plain while it keeps some property.

First agents and tasks go, and those that can be alike are made so. Then each pass proposes drafts,
and one is taken only if it is clearly lower in `complexity`. So shrinking ends, and never crawls
down a long number one unit at a time.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import starmap
from math import log2

from exactefs.explore.conjectures import drafts, simplifying
from exactefs.explore.conjectures.copies import Pattern, folded, merged, unfolded
from exactefs.explore.conjectures.drafts import Draft, DraftTask, Space

LEAST_PROGRESS = 9  # hundredths of a bit: enough for 1/15 to become 1/14

_PASSES = (
    simplifying.plain_rewards,
    simplifying.all_rounded,
    simplifying.rescaled,
    simplifying.narrower_gaps,
)


def complexity(draft: Draft) -> tuple[int, int, int, int]:
    """Agents, then tasks, then rewards other than 1, then the digits that would be printed.

    A number that has been read before, or is 0 or 1, counts a third: copies are easy to take in.
    """
    odd_rewards = sum(task.reward != 1 for task in draft)
    printed = [number.as_integer_ratio() for number in _printed(draft)]
    new = set(printed) - {(0, 1), (1, 1)}
    digits = sum(starmap(_digits, printed)) + 2 * sum(starmap(_digits, new))
    return (*drafts.size(draft), odd_rewards, digits // 3)


def _printed(draft: Draft) -> Iterator[Fraction]:
    for task in draft:
        yield task.reward
        unit = None if task.unit == 1 else task.unit
        for probability, cost in task.lines:
            yield probability
            yield cost * unit if unit else cost


@lru_cache(maxsize=4096)
def _digits(numerator: int, denominator: int) -> int:
    """In hundredths of a bit, with each final zero halving: 1/1000 is plainer than 1/203."""
    return round(100 * log2(_weight(numerator) + _weight(denominator)))


def _weight(whole: int) -> int:
    zeros, rest = 0, whole
    while rest >= 100 and rest % 10 == 0:
        zeros, rest = zeros + 1, rest // 10
    return whole >> zeros


class Shrinker:
    """Holds the simplest draft so far, which stays valid if `keeps` or `poll` raises."""

    def __init__(
        self, draft: Draft, space: Space, keeps: Callable[[Draft], bool], poll: Callable[[], None]
    ) -> None:
        self.draft, self.space, self.keeps, self.poll = draft, space, keeps, poll
        self.refused: set[Draft] = set()

    def drop(self) -> None:
        """Remove agents and tasks, while any can go."""
        while self._first(drafts.without_an_agent(self.draft)) or self._first(
            drafts.without_a_task(self.draft)
        ):
            pass

    def shrink(self) -> None:
        """Run every pass, until none makes progress."""
        self.drop()
        while self._first(filter(self._needs_no_mending, merged(self.draft))):
            self.drop()
        before = None
        while self.draft != before:
            before = self.draft
            self.drop()
            self._simplest(merged(self.draft))
            self._simplify(*folded(self.draft))
            if self.draft == before != folded(before)[0]:
                self._simplify(*unfolded(self.draft))
        self._first(filter(self._needs_no_mending, [_in_order(self.draft)]))

    def _needs_no_mending(self, draft: Draft) -> bool:
        """To meet an equality, the space may undo a step; it would then be made for ever."""
        return self.space.admit(draft) == draft

    def _simplify(self, core: Draft, pattern: Pattern) -> None:
        """Every pass on all tasks at once, on each task, and on each line. Copies change as one."""

        def attempt(first: int, parts: Iterable[Draft]) -> Draft:
            cores = ((*core[:first], *part, *core[first + len(part) :]) for part in parts)
            taken = self._simplest(map(pattern.spread, cores))
            return pattern.gather(self.draft) if taken else core

        for propose in _PASSES if len(core) > 1 else ():
            core = attempt(0, propose(core))
        for at in range(len(core)):
            for propose in _PASSES:
                core = attempt(at, propose(core[at : at + 1]))
            for agent in range(drafts.size(core)[0]):
                models = {*core[at].lines, *(task.lines[agent] for task in core)}
                tasks = simplifying.plainer_line(core[at], agent, models)
                core = attempt(at, ((task,) for task in tasks))

    def _simplest(self, proposals: Iterable[Draft]) -> bool:
        """Take the simplest proposal that is progress, and that keeps the property."""
        *counts, digits = complexity(self.draft)
        enough, simpler = (*counts, digits - LEAST_PROGRESS), []
        for draft in filter(None, map(self.space.admit, proposals)):
            self.poll()
            if (level := complexity(draft)) <= enough:
                simpler.append((level, draft))
        return self._first(draft for _, draft in sorted(simpler))

    def _first(self, proposals: Iterable[Draft]) -> bool:
        for draft in filter(None, map(self.space.admit, proposals)):
            self.poll()
            if draft not in self.refused:
                if self.keeps(draft):
                    self.draft = draft
                    return True
                self.refused.add(draft)
        return False


def _in_order(draft: Draft) -> Draft:
    """The agents by rising probability, as a paper would list them."""
    order = sorted(
        range(drafts.size(draft)[0]), key=lambda agent: [task.lines[agent] for task in draft]
    )
    return tuple(
        DraftTask(reward, tuple(lines[agent] for agent in order)) for reward, lines in draft
    )
