"""The gadgets of two hardness proofs, whose optimum tells whether numbers can be split evenly."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from random import Random

from exactefs import constructions
from exactefs.model import limits
from exactefs.model.arrays import listed
from exactefs.model.contract import Contract, to_indexed
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.numbers import Number, short_text, to_fraction, whole_number

Triples = tuple[tuple[int, ...], ...]


def partition_gadget(numbers: Sequence[Number]) -> Instance:
    """The instance for 3q `numbers`, each strictly between B/4 and B/2, where qB is their sum.

    The agents are `a0` to `aq`. The tasks are `t1`, `t2`, ... for the numbers, and then `g`.
    """
    sizes = _checked(numbers)
    q = len(sizes) // 3
    target = Fraction(sum(sizes), q)
    efficient, ordinary = constructions.gadget_special_lines(Fraction(q))
    items = [constructions.gadget_item_line(Fraction(q), size, target) for size in sizes]
    rows = [[(0, 0)] * len(sizes) + [efficient]] + [[*items, ordinary]] * q
    return Instance(
        [1] * (len(sizes) + 1),
        [[probability for probability, _ in row] for row in rows],
        [[cost for _, cost in row] for row in rows],
        [f"a{agent}" for agent in range(q + 1)],
        [*(f"t{item + 1}" for item in range(len(sizes))), "g"],
        f"Theorem 5.2's gadget for the numbers {', '.join(map(short_text, sizes))}.",
    )


def two_agents(numbers: Sequence[Number]) -> Instance:
    """The instance whose optimum is 5/16 if the numbers split into two equal sums, and else less.

    `numbers` are positive. Each becomes a task, whose reward is its part of their sum. The agents
    are `strong` and `weak`.
    """
    sizes = [to_fraction(number, "numbers") for number in listed(numbers, "numbers")]
    if not sizes or min(sizes) <= 0:
        raise InputError("numbers: expected one number or more, each above 0.")
    limits.check_size(2, len(sizes))
    total = sum(sizes)
    rewards, lines = [size / total for size in sizes], constructions.two_agent_lines()
    return Instance(
        rewards,
        [[probability] * len(sizes) for probability, _ in lines],
        [[cost * reward for reward in rewards] for _, cost in lines],
        ["strong", "weak"],
        note=f"The two-agent gadget for the numbers {', '.join(map(short_text, sizes))}.",
    )


def read_partition(numbers: Sequence[Number], contract: Contract) -> Triples | None:
    """The triples that `contract` hands out, or None if they are no partition.

    It is a contract for the gadget of these `numbers`.
    """
    sizes = _checked(numbers)
    q = len(sizes) // 3
    owners = to_indexed(partition_gadget(sizes), contract).owners
    bundles = tuple(
        tuple(size for size, owner in zip(sizes, owners[:-1], strict=True) if owner == agent)
        for agent in range(1, q + 1)
    )
    return bundles if all(q * sum(bundle) == sum(sizes) for bundle in bundles) else None


def find_partition(sizes: Sequence[int]) -> Triples | None:
    """Split into triples of equal sum by trying every way, with no contract involved."""
    if not sizes:
        return ()
    first, *others = sizes
    for pair in sorted(set(combinations(others, 2))):
        if (first + sum(pair)) * len(sizes) == 3 * sum(sizes):
            rest = list(others)
            for size in pair:
                rest.remove(size)
            if (triples := find_partition(rest)) is not None:
                return ((first, *pair), *triples)
    return None


def random_numbers(triples: int, seed: int, solvable: bool) -> list[int]:
    """Seeded numbers for the gadget, with a partition or without one."""
    q = whole_number(triples, "triples", 1 if solvable else 2)
    limits.check_size(q + 1, 3 * q + 1)
    random = Random(whole_number(seed, "seed", 0))
    if solvable:
        sizes = [size for _ in range(q) for size in _summing_to(random, range(26, 50), 3, 100)]
    else:
        # Each size is 1 modulo 3 but for one 0 and one 2, and a triple must sum to 0 modulo 3.
        # So those two share a triple, and they are too large to leave room for a third.
        rest = range(76, 150, 3)
        large = [117, 119]
        sizes = [*large, *_summing_to(random, rest, 3 * q - 2, 300 * q - sum(large))]
    random.shuffle(sizes)
    return sizes


def _summing_to(random: Random, allowed: range, count: int, total: int) -> list[int]:
    sizes = [random.choice(allowed) for _ in range(count)]
    while excess := sum(sizes) - total:
        at = random.randrange(count)
        moved = sizes[at] + (-allowed.step if excess > 0 else allowed.step)
        if moved in allowed:
            sizes[at] = moved
    return sizes


def _checked(numbers: Sequence[Number]) -> list[int]:
    given = listed(numbers, "numbers")
    if not given or len(given) % 3:
        raise InputError(f"numbers: found {len(given)}, expected 3, 6, 9, ... of them.")
    q = len(given) // 3
    limits.check_size(q + 1, 3 * q + 1)
    sizes = [whole_number(number, "numbers", 1) for number in given]
    target = Fraction(sum(sizes), q)
    if target.denominator != 1:
        raise InputError(f"numbers: their sum {short_text(sum(sizes))} is no multiple of {q}.")
    for size in sizes:
        if not target / 4 < size < target / 2:
            raise InputError(
                f"numbers: {short_text(size)} is not strictly between B/4 and B/2, "
                f"where B = {short_text(target)} is the sum of each triple."
            )
    return sizes
