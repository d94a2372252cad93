"""What the checks share: certified optima, the contract check, and samples."""

from fractions import Fraction
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from exactefs.api.solve import solve
from exactefs.constructions import Amount
from exactefs.model.contract import Contract, to_indexed
from exactefs.model.instance import Instance
from exactefs.model.parametric.instance import ParametricInstance, parametric_problem, values_of
from exactefs.model.solution import Solution
from exactefs.paper.extremes import example, lower_bound, sharp
from exactefs.paper.families import random_instance
from exactefs.paper.open_families import as_formula
from proofs_check import contract as checker
from proofs_check.checking import check_file
from proofs_check.errors import Rejected


class Failed(Exception):
    """A check did not come out as documented."""


def expect(holds: bool, what: str, instance: Instance | ParametricInstance | None = None) -> None:
    if not holds:
        raise Failed(f"Expected that {what}. {instance.note if instance else ''}".strip())


def _problem(instance: Instance, fairness: str) -> checker.Problem:
    return checker.Problem(instance.reward, instance.probability, instance.cost, fairness)


def _solved_and_checked(instance: Any, fairness: str) -> tuple[Any, Any]:
    """The solution, of either kind, and what the independent checker makes of its certificate."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "certificate.jsonl")
        solution = solve(instance, fairness, method="branch", certificate=path)
        try:
            with path.open("rb") as stream:
                return solution, check_file(stream)
        except Rejected as rejection:
            raise Failed(f"A certificate was rejected: {rejection}. {instance.note}") from None


def certified(instance: Instance, fairness: str = "efs") -> tuple[Fraction, Contract]:
    """The optimum and its contract, once the independent checker has accepted the certificate."""
    solution, proved = _solved_and_checked(instance, fairness)
    (revenue, contract), header = outcome(solution), proved.header
    stated, asked = header.problem, _problem(instance, fairness)
    same = stated.fairness == fairness and _entries(stated) == _entries(asked)
    complete = proved.status == "optimal" and not header.fixed and header.revenue == revenue
    expect(same and complete, "an optimum is certified", instance)
    return revenue, contract


def _entries(problem: checker.Problem) -> list[list[Fraction]]:
    return [list(row) for row in (problem.reward, *problem.probability, *problem.cost)]


def expect_optima(family: ParametricInstance, fairness: str, *formulas: Amount) -> None:
    """The checker proves that these are the optimum, from left to right over the whole range."""
    _, proved = _solved_and_checked(family, fairness)
    header, asked = proved.header, parametric_problem(family, fairness)
    same = (header.problem, header.values) == (asked, values_of(family))
    expect(same and not (proved.uncovered or header.fixed), "a range is certified", family)
    found = [x for x, _ in groupby(formula for _, formula in proved.optima) if x is not None]
    wanted = [as_formula(formula, header.parameter) for formula in formulas]
    expect(found == wanted, f"{fairness} earns {' and then '.join(map(str, formulas))}", family)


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
