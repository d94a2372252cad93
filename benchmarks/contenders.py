"""One timed solve by one solver. A peer's clock starts only once its model is built."""

import re
import resource
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from statistics import median
from time import perf_counter, process_time
from typing import Any

import numpy as np

from benchmarks.models import Model, Notion, build, lp_text
from exactefs import Instance, solve
from proofs_check.certificate import check

WARM_UP = Instance([1, 1, 1], [["1/4"] * 3, ["1/2"] * 3, [1, "3/4", "2/3"], [0] * 3],
                   [["1/100"] * 3, ["1/10"] * 3, ["1/2"] * 3, [0] * 3])  # fmt: skip
REPEAT_SECONDS = 1.0
MOST_REPEATS = 51
CLOCKS = {"wall": perf_counter, "cpu": process_time}

Clock = Callable[[], float]


@dataclass(frozen=True)
class Timing:
    seconds: float
    finished: bool
    value: Fraction | float | None
    nodes: int | None = None
    style: str = ""
    megabytes: float = 0.0
    certificate_bytes: int = 0
    check_seconds: float = 0.0


def ours(instance: Instance, notion: Notion, limit: float, style: str, clock: Clock) -> Timing:
    fresh = Instance(instance.reward, instance.probability, instance.cost)  # nothing cached
    weights = {"weights": notion.weights(instance)} if notion.weighted else {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "proof.jsonl"
        start = clock()
        solution = solve(fresh, notion.name, certificate=path, time_limit=limit, **weights)
        solved = clock()
        with path.open("rb") as stream:
            proved = check(stream)
        checked = clock()
        assert (proved.status, proved.header.revenue) == (solution.status, solution.revenue)
        return Timing(
            solved - start,
            solution.status == "optimal",
            solution.revenue,
            solution.nodes,
            certificate_bytes=path.stat().st_size,
            check_seconds=checked - solved,
        )


def loaded_highs(model: Model, limit: float) -> Any:
    """HiGHS with the model, whose objective it minimises with the sign changed."""
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for option, setting in {**options, "time_limit": float(limit)}.items():
        solver.setOptionValue(option, setting)
    count, binary = len(model.objective), np.array(model.binary, np.int32)
    tops = np.full(count, np.inf)
    tops[binary] = 1
    solver.addCols(count, -np.array(model.objective), np.zeros(count), tops, 0, [], [], [])
    solver.changeColsIntegrality(len(binary), binary, np.ones(len(binary), np.uint8))
    lefts = [right if sense == "==" else -np.inf for _, sense, right in model.rows]
    rights = [right for *_, right in model.rows]
    starts = np.cumsum([0] + [len(row) for row, *_ in model.rows])
    places = np.fromiter((at for row, *_ in model.rows for at in row), np.int32)
    rates = np.fromiter((rate for row, *_ in model.rows for rate in row.values()), float)
    solver.addRows(len(rights), lefts, rights, len(rates), starts[:-1], places, rates)
    return solver


def highs(instance: Instance, notion: Notion, limit: float, style: str, clock: Clock) -> Timing:
    import highspy

    solver = loaded_highs(build(instance, notion, style), limit)
    start = clock()
    solver.run()
    seconds, info = clock() - start, solver.getInfo()
    status = solver.getModelStatus()
    value = -info.objective_function_value if status == highspy.HighsModelStatus.kOptimal else None
    finished = status != highspy.HighsModelStatus.kTimeLimit
    return Timing(seconds, finished, value, info.mip_node_count, style)


def scip(instance: Instance, notion: Notion, limit: float, style: str, clock: Clock) -> Timing:
    import pyscipopt

    model, solver = build(instance, notion, style), pyscipopt.Model()
    solver.hideOutput()
    solver.setParams({"limits/time": limit, "limits/gap": 0.0, "lp/threads": 1})
    binary = set(model.binary)
    variables = [
        solver.addVar(vtype="B" if at in binary else "C", obj=revenue)
        for at, revenue in enumerate(model.objective)
    ]
    solver.setMaximize()
    for row, sense, right in model.rows:
        left = pyscipopt.quicksum(rate * variables[at] for at, rate in row.items())
        solver.addCons(left == right if sense == "==" else left <= right)
    start = clock()
    solver.optimize()
    seconds, status = clock() - start, solver.getStatus()
    value = solver.getObjVal() if status == "optimal" else None
    return Timing(seconds, status != "timelimit", value, solver.getNTotalNodes(), style)


def exact_scip(
    instance: Instance, notion: Notion, limit: float, style: str, clock: Clock
) -> Timing:
    """The program `scip`, in rational arithmetic and writing its proof, by its own wall clock."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.lp").write_text(lp_text(build(instance, notion, style, Fraction)))
        commands = (
            "set exact enable TRUE set certificate filename proof.vipr "
            "set presolving emphasis off "  # or the proof would be about the presolved model
            f"set limits time {limit} read model.lp optimize display solution quit"
        )
        said = subprocess.check_output(["scip", "-c", commands], cwd=folder, text=True)
        size = sum(path.stat().st_size for path in Path(folder).glob("proof.vipr*"))
    seconds, nodes = (re.search(rf"Solving {x}.*?: *([\d.]+)", said)[1] for x in ("Time", "Nodes"))
    finished = "optimal solution found" in said
    value = Fraction(re.search(r"objective value: *(\S+)", said)[1]) if finished else None
    # It prints hundredths of a second, so half of one is the least that can be told.
    return Timing(max(float(seconds), 0.005), finished, value, int(nodes), style, 0, size)


def z3(instance: Instance, notion: Notion, limit: float, style: str, clock: Clock) -> Timing:
    import z3

    from tests.oracle import optimiser

    solver, objective = optimiser(instance, notion.name, weights=notion.weights(instance))
    solver.set(timeout=int(limit * 1000))
    start = clock()
    finished = solver.check() == z3.sat
    seconds = clock() - start
    return Timing(seconds, finished, Fraction(str(objective.value())) if finished else None)


Contender = Callable[[Instance, Notion, float, str, Clock], Timing]
CONTENDERS: dict[str, Contender] = {
    "exactefs": ours,
    "HiGHS": highs,
    "SCIP": scip,
    "SCIP-exact": exact_scip,
    "Z3": z3,
}


def measure(
    name: str, instance: Instance, notion: Notion, limit: float, style: str, clock: Clock
) -> Timing:
    """The median of a few runs, after a warm-up. Peak memory needs a new process."""
    contender = CONTENDERS[name]
    contender(WARM_UP, notion, 1, style, clock)
    runs: list[Timing] = []
    while len(runs) < MOST_REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        runs.append(contender(instance, notion, limit, style, clock))
    whose = resource.RUSAGE_CHILDREN if contender is exact_scip else resource.RUSAGE_SELF
    return replace(
        runs[0],
        seconds=median(run.seconds for run in runs),
        check_seconds=median(run.check_seconds for run in runs),
        megabytes=resource.getrusage(whose).ru_maxrss / 1024,
    )
