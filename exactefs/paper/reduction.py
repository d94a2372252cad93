"""Proposition 5.1: subsidies become shares of m + n tasks that anyone does for free.

The proposition needs rewards of at most 1. So where the largest reward R is above 1, all money is
first divided by R, and the EF optimum is the EFS optimum over R, plus m + n.
"""

from fractions import Fraction
from math import ceil

from exactefs.api.kinds import of_numbers
from exactefs.model import limits
from exactefs.model.contract import Contract, from_indexed, to_indexed
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.numbers import short_text
from proofs_check.contract import IndexedContract


def money_unit(instance: Instance) -> Fraction:
    return max(*instance.reward, Fraction(1))


def reduce_to_ef(instance: Instance) -> Instance:
    """The instance whose EF contracts stand for the EFS contracts of `instance`."""
    instance = of_numbers(instance, "the reduction")
    unit, added = money_unit(instance), len(instance.tasks) + len(instance.agents)
    limits.check_size(len(instance.agents), len(instance.tasks) + added)
    prefix = "subsidy"
    while any(task.startswith(prefix) for task in instance.tasks):
        prefix = "_" + prefix
    scaled = f", after dividing rewards and costs by {short_text(unit)}" if unit > 1 else ""
    return Instance(
        [reward / unit for reward in instance.reward] + [1] * added,
        [[*row, *[1] * added] for row in instance.probability],
        [[cost / unit for cost in row] + [0] * added for row in instance.cost],
        instance.agents,
        [*instance.tasks, *(f"{prefix}{number + 1}" for number in range(added))],
        f"Proposition 5.1's reduction: {added} tasks are added{scaled}.",
    )


def to_ef_contract(instance: Instance, contract: Contract) -> Contract:
    """Turn `contract`, for `instance`, into one for `reduce_to_ef(instance)`, with no subsidy."""
    reduced, terms = reduce_to_ef(instance), to_indexed(instance, contract)
    subsidies = [subsidy / money_unit(instance) for subsidy in terms.subsidies]
    if min(subsidies) < 0:
        raise InputError("subsidies: a negative subsidy cannot be paid as a share.")
    spare = len(reduced.tasks) - len(instance.tasks) - sum(map(ceil, subsidies))
    if spare < 0:
        raise InputError(
            "subsidies: they do not fit in the m + n added tasks. "
            "Those of any contract whose revenue is not negative do."
        )
    owners, shares = list(terms.owners), list(terms.shares)
    for agent, subsidy in enumerate(subsidies):
        for paid in range(ceil(subsidy)):
            owners.append(agent)
            shares.append(min(subsidy - paid, Fraction(1)))
    nothing = Fraction(0)
    mapped = IndexedContract(
        owners + [0] * spare, shares + [nothing] * spare, [nothing] * len(subsidies)
    )
    return from_indexed(reduced, mapped)


def to_efs_contract(instance: Instance, contract: Contract) -> Contract:
    """Turn `contract`, for `reduce_to_ef(instance)`, into one for `instance`, with subsidies."""
    terms, m = to_indexed(reduce_to_ef(instance), contract), len(instance.tasks)
    paid = list(terms.subsidies)
    for owner, share in zip(terms.owners[m:], terms.shares[m:], strict=True):
        paid[owner] += share
    unit = money_unit(instance)
    subsidies = [amount * unit for amount in paid]
    return from_indexed(instance, IndexedContract(terms.owners[:m], terms.shares[:m], subsidies))
