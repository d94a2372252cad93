"""What the checks share: certified optima, the contract check, and samples."""

from fractions import Fraction
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from exactefs.api.solve import solve
from exactefs.model.contract import Contract, to_indexed
from exactefs.model.instance import Instance
from exactefs.model.parametric.instance import ParametricInstance, parametric_problem, values_of
from exactefs.model.solution import Solution
from exactefs.paper.extremes import example, lower_bound, sharp
from exactefs.paper.families import random_instance
from exactefs.solvers.parametric.covering import solve_range
from proofs_check import contract as checker
from proofs_check.algebra.univariate import Ratio
from proofs_check.errors import Rejected
from proofs_check.parametric.certificate import check_range
from proofs_check.reader import read_lines


class Failed(Exception):
    """A check did not come out as documented."""


def expect(holds: bool, what: str, instance: Instance | ParametricInstance | None = None) -> None:
    if not holds:
        raise Failed(f"Expected that {what}. {instance.note if instance else ''}".strip())


def _problem(instance: Instance, fairness: str) -> checker.Problem:
    return checker.Problem(instance.reward, instance.probability, instance.cost, fairness)


def certified(instance: Instance, fairness: str = "efs") -> tuple[Fraction, Contract]:
    """The optimum and its contract, once the independent checker has accepted the certificate."""
    from proofs_check.certificate import check

    with TemporaryDirectory() as folder:
        path = Path(folder, "certificate.jsonl")
        revenue, contract = outcome(solve(instance, fairness, method="branch", certificate=path))
        try:
            with path.open("rb") as stream:
                proved = check(stream)
        except Rejected as rejection:
            raise Failed(f"A certificate was rejected: {rejection}. {instance.note}") from None
    header = proved.header
    about_it = list(
        map(list, [header.problem.reward, *header.problem.probability, *header.problem.cost])
    )
    same = about_it == list(map(list, [instance.reward, *instance.probability, *instance.cost]))
    complete = proved.status == "optimal" and not header.fixed and header.revenue == revenue
    expect(
        same and complete and header.problem.fairness == fairness,
        "an optimum is certified",
        instance,
    )
    return revenue, contract


def certified_throughout(instance: ParametricInstance, fairness: str = "efs") -> list[Ratio]:
    """The optimum's formulas from left to right, once the checker has proved them everywhere."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "certificate.jsonl")
        solve_range(instance, fairness, certificate=path)
        try:
            with path.open("rb") as stream:
                proved = check_range(read_lines(stream))
        except Rejected as rejection:
            raise Failed(f"A certificate was rejected: {rejection}. {instance.note}") from None
    header, asked = proved.header, parametric_problem(instance, fairness)
    same = (header.problem, header.values) == (asked, values_of(instance))
    expect(same and not (proved.uncovered or header.fixed), "a range is certified", instance)
    return [
        formula
        for formula, _ in groupby(formula for _, formula in proved.optima)
        if formula is not None
    ]


def outcome(solution: Solution) -> tuple[Fraction, Contract]:
    if solution.revenue is None or solution.contract is None:
        raise Failed(f"Expected a contract from {solution.method}. {solution.instance.note}")
    return solution.revenue, solution.contract


def breaches(instance: Instance, contract: Contract, fairness: str = "efs") -> list[checker.Breach]:
    return list(checker.breaches(_problem(instance, fairness), to_indexed(instance, contract)))


def earned(instance: Instance, contract: Contract) -> Fraction:
    return checker.revenue(_problem(instance, "efs"), to_indexed(instance, contract))


def fairly_earned(instance: Instance, contract: Contract, fairness: str = "efs") -> Fraction:
    expect(not breaches(instance, contract, fairness), f"a contract is {fairness}", instance)
    return earned(instance, contract)


def seeded(*sizes: tuple[int, int]) -> list[Instance]:
    """Three seeds of both random families, at each number of agents and tasks."""
    return [
        random_instance(family, agents, tasks, seed)
        for family in ("uniform", "tiered")
        for agents, tasks in sizes
        for seed in range(3)
    ]


def one_task_samples() -> list[Instance]:
    built = [make(agents) for make in (lower_bound, sharp) for agents in range(2, 6)]
    return [*seeded((1, 1), (2, 1), (3, 1), (5, 1)), example(), *built]


def mixed_samples() -> list[Instance]:
    return [*one_task_samples(), *seeded((2, 3), (3, 4), (6, 20))]
