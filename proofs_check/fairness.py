"""What each notion asks of a contract, as linear rows over the views and the subsidies.

`view(i, j)` is what j's tasks would bring i, `s(i)` is i's subsidy, `w(i)` its weight, and `W` the
sum of the weights. A comparison must hold for all distinct agents i and j that it names.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations
from typing import Literal, NamedTuple

from proofs_check.work import bits, common_multiple, product_steps, spend

Number = Fraction | int
# (i, j, None) is i's envy for j. Under other notions, (i, j, c) is inequality c at these agents.
RowName = tuple[int, int, int | None]


class Inequality(NamedTuple):
    """`sum of a * view(i, j) + sum of b * s(i) + constant + tolerance * epsilon >= 0`."""

    views: Mapping[tuple[int, int], Number]  # a, which is negative wherever i is not j
    subsidies: Mapping[int, Number]  # b
    constant: Number
    tolerance: Number


Rows = Mapping[RowName, Inequality]


class Notion(NamedTuple):
    condition: str | None  # None where every contract is fair
    envy: bool = False  # its rows are then made directly, with no parser
    leaves_out: Literal["some", "any"] | None = None  # which task of j is not counted

    @property
    def pays_subsidies(self) -> bool:
        return "s(" in (self.condition or "")

    @property
    def takes_epsilon(self) -> bool:
        return "epsilon" in (self.condition or "")


NOTIONS = {
    "efs": Notion("(view(i, i) + s(i))/w(i) >= (view(i, j) + s(j))/w(j)", envy=True),
    "ef": Notion("view(i, i)/w(i) >= view(i, j)/w(j)", envy=True),
    "eps-ef": Notion("view(i, i)/w(i) + epsilon >= view(i, j)/w(j)", envy=True),
    "ef1": Notion("view(i, i)/w(i) >= view(i, j)/w(j)", envy=True, leaves_out="some"),
    "efx": Notion("view(i, i)/w(i) >= view(i, j)/w(j)", envy=True, leaves_out="any"),
    "none": Notion(None),
    "eps-efs": Notion("(view(i, i) + s(i))/w(i) + epsilon >= (view(i, j) + s(j))/w(j)", envy=True),
    "prop": Notion("view(i, i)/w(i) >= sum(view(i, j), j, 1, n)/W"),
    "props": Notion("(view(i, i) + s(i))/w(i) >= sum(view(i, j) + s(j), j, 1, n)/W"),
    "eq": Notion("view(i, i)/w(i) >= view(j, j)/w(j)"),
    "eqs": Notion("(view(i, i) + s(i))/w(i) >= (view(j, j) + s(j))/w(j)"),
}
FIRST_NOTIONS = tuple(NOTIONS)[:6]  # those that versions 1 and 2 of a certificate may name


@lru_cache(maxsize=32)
def notion_of(fairness: str) -> Notion:
    """The notion with this name, or else the condition with this text, in its plain spelling."""
    if fairness in NOTIONS:
        return NOTIONS[fairness]
    from proofs_check.conditions import plain_condition

    return Notion(plain_condition(fairness))


def rows_of(notion: Notion, n: int, weights: Sequence[Fraction] | None = None) -> Rows:
    """The rows for n agents. Under ef1 and efx, they are those before a task is left out."""
    return _rows(notion, tuple(weights) if weights else (1,) * n)


@lru_cache(maxsize=32)
def _rows(notion: Notion, weights: tuple[Number, ...]) -> Rows:
    if notion.condition is None:
        return {}
    if not notion.envy:
        from proofs_check.conditions import expanded

        return {name: Inequality(*parts) for name, parts in expanded(notion.condition, weights)}
    spend(4 * len(weights) ** 2)
    own = [1 if weight == 1 else Fraction(1, weight) for weight in weights]
    envied = [-rate for rate in own]
    paid, tolerance = notion.pays_subsidies, int(notion.takes_epsilon)
    return {
        (i, j, None): Inequality(
            {(i, i): own[i], (i, j): envied[j]},
            {i: own[i], j: envied[j]} if paid else {},
            constant=0,
            tolerance=tolerance,
        )
        for i, j in permutations(range(len(weights)), 2)
    }


def treats_alike(rows: Rows, first: int, second: int) -> bool:
    """Does swapping the two agents map the rows onto themselves?"""

    def renamed(swap: Mapping[int, int]) -> set[object]:
        return {
            (
                frozenset((swap.get(i, i), swap.get(j, j), a) for (i, j), a in row.views.items()),
                frozenset((swap.get(i, i), b) for i, b in row.subsidies.items()),
                row.constant,
                row.tolerance,
            )
            for row in rows.values()
        }

    spend(sum([5 + bits(*_numbers(row)) // 20 + 3 * len(_numbers(row)) for row in rows.values()]))
    return renamed({first: second, second: first}) == renamed({})


def _total_size(numbers: Iterable[Number]) -> Fraction:
    return sum((abs(Fraction(number)) for number in numbers), Fraction(0))


def subsidy_factor(rows: Rows, n: int) -> Number:
    """If any subsidies meet the rows, then some total at most this times `OPT + epsilon + 1`.

    Some that do are a vertex, which Cramer's rule bounds once the rows are scaled to integers.
    """
    widest, farthest = 1, Fraction(0)
    for row in rows.values():
        if row.subsidies:
            spend(20 + product_steps(size := bits(*_numbers(row)), size, 10))
            scale = common_multiple(b.denominator for b in row.subsidies.values())
            widest = max(widest, int(scale * _total_size(row.subsidies.values())))
            farthest = max(farthest, scale * _total_size(_numbers(row)))
    spend(product_steps(size := n * widest.bit_length(), size))
    return n * n * farthest * int(widest ** (n - 1))


def _numbers(row: Inequality) -> tuple[Number, ...]:
    return *row.views.values(), *row.subsidies.values(), row.constant, row.tolerance
