"""The paper's results on instances. Each check raises `Failed`, or says what it has covered."""

from fractions import Fraction
from itertools import combinations_with_replacement, compress, product
from random import Random

from exactefs import constructions
from exactefs.api.solve import solve
from exactefs.model.contract import from_indexed, to_indexed
from exactefs.model.fairness import to_fairness
from exactefs.model.instance import Instance, expected_rewards, first_best
from exactefs.model.parametric.formulas import Parameter
from exactefs.model.parametric.instance import ParametricInstance
from exactefs.paper import algorithms, extremes, partition, reduction
from exactefs.paper.auditing.evidence import (
    breaches,
    certified,
    earned,
    expect,
    expect_optima,
    fairly_earned,
    mixed_samples,
    one_task_samples,
    outcome,
    seeded,
)
from exactefs.paper.open_families import as_formula, open_family
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.repair import repair
from proofs_check.contract import IndexedContract
from proofs_check.parametric.formulas import formula_text


def least_wage() -> str:
    samples = mixed_samples()
    for instance in samples:
        _, contract = outcome(algorithms.min_wage(instance))
        fairly_earned(instance, contract, "ef")
    return f"The contract is EFS, with no subsidy, on {len(samples)} instances."


def unbounded_gain() -> str:
    instance, delta = open_family("example", 2, "delta"), Parameter("delta").symbol
    subsidised, plain = constructions.example_optima(delta)
    expect_optima(instance, "ef", plain)
    expect_optima(instance, "efs", subsidised, plain)
    shown = formula_text(as_formula(subsidised, "delta"), "delta")
    return (
        f"Both optima are certified for all {instance.parameter}: EF earns 9*delta, and EFS "
        f"{shown} until that falls to 9*delta."
    )


def second_largest_gain() -> str:
    samples = one_task_samples()
    for instance in samples:
        (owner,), (share,), subsidies = to_indexed(instance, certified(instance)[1])
        rows = zip(expected_rewards(instance), instance.cost, strict=True)
        gains = [max(share * value - cost, Fraction(0)) for (value,), (cost,) in rows]
        expect(gains[owner] == max(gains), "the owner gains most", instance)
        second = max(gains[:owner] + gains[owner + 1 :], default=0)
        wanted = [0 if agent == owner else second for agent in range(len(gains))]
        expect(list(subsidies) == wanted, "the others get the second-largest gain", instance)
    return f"The certified optimum has this form on {len(samples)} one-task instances."


def few_rounds() -> str:
    samples = one_task_samples()
    for instance in samples:
        played = algorithms.rounds(instance).rounds
        expect(len(played) <= len(instance.agents), "there are at most n rounds", instance)
        _require_guarantee(instance)
    return f"At most n rounds, and the guarantee, on {len(samples)} one-task instances."


def guarantee() -> str:
    samples = mixed_samples()
    for instance in samples:
        _require_guarantee(instance)
    return f"The contract is EFS and meets the guarantee on {len(samples)} instances."


def _require_guarantee(instance: Instance) -> None:
    n, (_, contract) = len(instance.agents), outcome(algorithms.approximate(instance))
    enough = fairly_earned(instance, contract) * (n + 1) ** n >= first_best(instance)
    expect(enough, "Algorithm 1 earns at least OPT/(n+1)^n", instance)


def lower_bound_price() -> str:
    for n in range(2, 11):
        instance = extremes.lower_bound(n)
        price = first_best(instance) / certified(instance)[0]
        expect(
            price == constructions.lower_bound_price(Fraction(n)),
            "the price is as stated",
            instance,
        )
    return "The optimum is certified for n = 2 to 10."


def shifted_optimum() -> str:
    plain = [*seeded((2, 1), (2, 2), (3, 2)), extremes.example()]
    large = Instance([40], [["1/100"], ["1/2"]], [["1/25"], [10]], note="A reward above 1.")
    for instance in [*plain, large]:
        reduced, unit = reduction.reduce_to_ef(instance), reduction.money_unit(instance)
        (efs, with_subsidies), (ef, without) = certified(instance), certified(reduced, "ef")
        shift = len(instance.tasks) + len(instance.agents)
        expect(ef == efs / unit + shift, "the optima differ by m + n", instance)
        forward = fairly_earned(reduced, reduction.to_ef_contract(instance, with_subsidies), "ef")
        back = fairly_earned(instance, reduction.to_efs_contract(instance, without))
        expect((forward, back) == (ef, efs), "optimal contracts map to optimal ones", instance)
    return (
        f"On {len(plain) + 1} instances the certified optima differ by m + n, and optimal "
        "contracts map both ways. Rewards above 1 are scaled first."
    )


def gadget() -> str:
    found = {True: 0, False: 0}
    for triples, seed in ((2, 0), (2, 1), (2, 2), (3, 0)):
        for solvable in (True, False):
            numbers = partition.random_numbers(triples, seed, solvable)
            instance = partition.partition_gadget(numbers)
            exists = partition.find_partition(numbers) is not None
            revenue, contract = certified(instance)
            expect((revenue >= Fraction(1, 2)) == exists, "1/2 marks a partition", instance)
            read = partition.read_partition(numbers, contract) is not None
            expect(read == exists, "the contract gives the partition", instance)
            found[exists] += 1
    return (
        f"The optimum is certified for {found[True]} gadgets with a partition and "
        f"{found[False]} without, on 6 or 9 numbers."
    )


def enumeration() -> str:
    samples = seeded((2, 3), (3, 2), (3, 3))
    for instance in samples:
        revenue, _ = outcome(solve(instance, method="enumerate"))
        expect(
            revenue == certified(instance)[0], "one LP an allocation finds the optimum", instance
        )
    return f"One LP an allocation gives the certified optimum on {len(samples)} instances."


def sharp_price() -> str:
    for n in range(2, 6):
        optimum = constructions.sharp_optimum(Fraction(n), Parameter("t").symbol)
        expect_optima(open_family("sharp", n, "t"), "efs", optimum)
    samples = [instance for instance in mixed_samples() if len(instance.agents) > 1]
    for instance in samples:
        price = constructions.sharp_price(Fraction(len(instance.agents)))
        revenue = fairly_earned(instance, outcome(algorithms.per_task(instance))[1])
        expect(revenue * price >= first_best(instance), "per-task meets the bound", instance)
    return (
        "The family's optimum is certified for n = 2 to 5 and all 0 < t <= 1/(n+1), and "
        f"per-task meets the bound on {len(samples)} instances."
    )


def two_agents() -> str:
    found, optimum = {True: 0, False: 0}, constructions.two_agent_optimum()
    for numbers in combinations_with_replacement((1, 2, 5), 4):
        instance = partition.two_agents(numbers)
        halves = (compress(numbers, chosen) for chosen in product((0, 1), repeat=len(numbers)))
        exists = any(2 * sum(half) == sum(numbers) for half in halves)
        revenue = certified(instance)[0]
        marks = revenue == optimum if exists else revenue < optimum
        expect(marks, "5/16 marks a partition", instance)
        found[exists] += 1
    return (
        f"The optimum is certified for {found[True]} gadgets with a partition and "
        f"{found[False]} without, on 4 numbers."
    )


def _crowd_under_ef1(n: int) -> None:
    optimum = constructions.crowd_ef1_optimum(Fraction(n), Parameter("t").symbol)
    expect_optima(open_family("crowd", n, "t"), "ef1", optimum)


def crowd() -> str:
    for n in range(2, 5):
        _crowd_under_ef1(n)
        instance = extremes.crowd(n, Fraction(1, 1000))
        enough = certified(instance)[0] >= first_best(instance) - Fraction(n * n, 1000)
        expect(enough, "EFS earns at least OPT - n^2*t", instance)
    return (
        "For n = 2 to 4, the EF1 optimum is certified for all 0 < t <= 1/4, and the EFS optimum "
        "at t = 1/1000."
    )


def half_under_ef1() -> str:
    samples = seeded((2, 5), (2, 8))
    for instance in samples:
        expect(
            2 * certified(instance, "ef1")[0] >= first_best(instance), "EF1 keeps half", instance
        )
    _crowd_under_ef1(2)
    return (
        f"The bound is certified on {len(samples)} instances of 5 or 8 tasks. On crowd, where OPT "
        "is 1/2, the EF1 optimum 1/4 + t is certified for all 0 < t <= 1/4."
    )


def unbounded_under_efx() -> str:
    family = ParametricInstance(
        [1, 1], [["t", 0], [1, "t"]], [[0, 1], ["1/2", 0]], parameter="0 < t <= 1/4"
    )
    expect_optima(family, "efx", "2*t")
    expect_optima(family, "none", "1/2 + t")
    return "The EFX optimum 2*t and OPT = 1/2 + t are certified for all 0 < t <= 1/4."


def repairs() -> str:
    samples, draw, moved = seeded((2, 3), (3, 4), (4, 6)), Random(0), 0
    for instance, lift in product(samples, (Fraction(1, 10), Fraction(1, 2), Fraction(1))):
        problem, n = SolverProblem(instance, to_fairness("efs")), len(instance.agents)
        owners, shares = [], []
        for values, costs in zip(
            zip(*expected_rewards(instance), strict=True),
            zip(*instance.cost, strict=True),
            strict=True,
        ):
            owners.append(owner := draw.choice([i for i in range(n) if values[i] >= costs[i]]))
            wage = costs[owner] / values[owner]
            shares.append(wage + (1 - wage) * Fraction(draw.randrange(5), 10))
        unfair = from_indexed(instance, IndexedContract(owners, shares, [Fraction(0)] * n))
        envy = max((breach.amount for breach in breaches(instance, unfair)), default=Fraction(0))
        loss = n * envy / lift + n**2 * (envy + lift * first_best(instance))
        mended = repair(problem, owners, shares, lift)
        revenue = fairly_earned(instance, from_indexed(instance, mended))
        expect(revenue >= earned(instance, unfair) - loss, "the repair loses no more", instance)
        moved += list(mended.owners) != owners
    return (
        f"The repair gives an EFS contract within its bound for {3 * len(samples)} random "
        f"contracts, in {moved} of which tasks change hands."
    )
