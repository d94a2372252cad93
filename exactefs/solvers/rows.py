"""A notion's rows in integers. Every bound, hint and program of the search reads them here."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, lru_cache
from math import lcm
from typing import NamedTuple

from exactefs.model.fairness import Fairness, LinearRow, RowKey
from proofs_check.work import bits

MOST_SWAPPED_TERMS = 10**6  # past this, a look for twins would cost more than it can save


class WholeRow(NamedTuple):
    """`(sum of a * view(i, j) + sum of b * s(i)) / per + constant >= 0`, with one `per` for all.

    Under ef1 and efx there are two views: the viewer's own, and then the one that is relieved.
    """

    views: tuple[tuple[int, int, int], ...]  # viewer i, holder j, a
    subsidies: tuple[tuple[int, int], ...]  # agent i, b
    constant: Fraction | int  # with the tolerance


class WholeRows:
    def __init__(self, notion: Fairness, n: int) -> None:
        self.notion, self.n, self.given = notion, n, notion.rows(n)
        self.keys = list(self.given)
        rows = self.given.values()
        self.per = lcm(*{x[-1].denominator for row in rows for x in row.views + row.subsidies})
        self.whole = {key: self._whole(row) for key, row in self.given.items()}
        # The contract at the least wages gives nobody a gain, and needs no subsidy.
        self.zero_is_fair = all(row.constant >= 0 for row in self.whole.values())
        self.has_constants = any(row.constant for row in self.whole.values())
        if notion.leaves_out:
            # A quota is written as an agent's envy for itself, in which its gains cancel.
            for agent, _, rate in {row.views[0] for row in self.whole.values()}:
                views = (agent, agent, rate), (agent, agent, -rate)
                self.whole[agent, agent, None] = WholeRow(views, (), 0)

    def _whole(self, row: LinearRow) -> WholeRow:
        per, constant = self.per, row.constant
        return WholeRow(
            tuple([(i, j, a.numerator * (per // a.denominator)) for i, j, a in row.views]),
            tuple([(i, b.numerator * (per // b.denominator)) for i, b in row.subsidies]),
            constant + row.tolerance * (self.notion.epsilon or 0) if row.tolerance else constant,
        )

    @cached_property
    def longest(self) -> int:
        """The bits of the longest row."""
        rows = self.whole.values()
        return max([bits(x.constant, *[y[-1] for y in x.views + x.subsidies]) for x in rows] + [0])

    def key(self, row: tuple[object, ...]) -> RowKey:
        """The notion's row that a row of a program stands on."""
        return (row[0], row[1], None) if self.notion.leaves_out else row  # type: ignore[return-value]

    def __getitem__(self, row: tuple[object, ...]) -> WholeRow:
        return self.whole[self.key(row)]

    def alike(self, agents: Iterable[int]) -> list[frozenset[int]]:
        """The agents in groups, within which a swap maps the rows onto themselves."""
        groups: list[list[int]] = []
        for agent in agents:
            if group := next((x for x in groups if self._may_swap(x[0], agent)), None):
                group.append(agent)
            else:
                groups.append([agent])
        return [frozenset(group) for group in groups]

    def _may_swap(self, first: int, second: int) -> bool:
        if (weights := self.notion.weights) and weights[first] != weights[second]:
            return False
        if self.notion.envy:
            return True
        terms = sum([len(row.views) + len(row.subsidies) for row in self._distinct])
        return terms * self.n <= MOST_SWAPPED_TERMS and all(
            row.swapped(first, second) in self._distinct for row in self._distinct
        )

    @cached_property
    def _distinct(self) -> set[LinearRow]:
        return set(self.given.values())


whole_rows = lru_cache(maxsize=32)(WholeRows)
