"""Every group of lemmas, once."""

from proofs_check.paper import hardness, one_task, prices

GROUPS = tuple(
    {
        group.title: group
        for groups in (
            *(one_task.LEAST_WAGE, one_task.EXAMPLE, one_task.SUBSIDIES, one_task.ROUNDS),
            *(one_task.SUMS, prices.LOWER_BOUND, prices.GROWTH, hardness.GADGET),
            *(prices.SHARP_BOUND, hardness.TWO_AGENTS, prices.CROWD),
        )
        for group in groups
    }.values()
)
