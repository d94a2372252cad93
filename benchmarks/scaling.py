"""How exactefs scales: with tasks, with workers, at start-up, and in the polynomial methods.

python -m benchmarks.scaling [tasks] [polynomial] [notions] [startup] [workers]
"""

import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

from exactefs import Instance, compare, solve
from exactefs.model.fairness import to_fairness
from exactefs.paper import generate
from exactefs.solvers.bounds.guided import HintedBounder
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.subproblems import root_subproblem
from proofs_check.certificate import Rule, check
from proofs_check.reader import Header, Node

EXAMPLE = Path(__file__).parent.parent / "examples" / "example-3.2.json"
HARD = {"agents": 10, "tasks": 30, "seed": 1}


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def build_model(instance: Instance) -> None:
    problem = SolverProblem(instance, to_fairness("efs"))
    HintedBounder(problem, lambda: None).source.estimate(root_subproblem(problem, {}), 1e9)


def check_one_node(instance: Instance) -> None:
    problem = SolverProblem(instance, to_fairness("efs"))
    names = list(instance.agents), list(instance.tasks)
    rule = Rule(Header(*names, problem.statement(), {}, None, None, problem.opt / 2))
    weights = [(0, 1, None, 123_457), (1, 2, None, 654_323), (0, 2, None, 99_991)]
    rule.strike(Node(10**6, weights, None, [], [], None), rule.root)


def tasks() -> None:
    small, large = (generate("tiered", agents=3, tasks=count) for count in (100, 1000))
    for work in (build_model, check_one_node):
        time, memory = (
            cost(partial(work, large)) / cost(partial(work, small))
            for cost in (partial(seconds, repeats=7), peak_bytes)
        )
        print(f"{work.__name__}, 3x1,000 over 3x100: time x{time:.1f}, memory x{memory:.1f}")


def polynomial() -> None:
    for family in ("uniform", "tiered"):
        instance = generate(family, agents=100, tasks=1000)
        for method in ("min-wage", "approximate", "per-task"):
            time = seconds(partial(solve, instance, method=method))
            print(f"{method}, {family} 100x1,000: {time:.1f} s")


def notions() -> None:
    for family, count in (("tiered", 10), ("tiered", 20), ("uniform", 20)):
        instance = generate(family, agents=4, tasks=count, seed=1)
        print(f"compare, {family} 4x{count}: {seconds(partial(compare, instance)):.1f} s")


def startup() -> None:
    for words in (["-m", "exactefs", "solve", str(EXAMPLE)], ["-c", "import sympy"]):
        command = partial(subprocess.run, [sys.executable, *words], capture_output=True, check=True)
        print(f"python {' '.join(words[:3])}: {seconds(command, 15):.3f} s")


def workers() -> None:
    """Three pairs of runs, since the tree that two workers build differs from run to run."""
    instance, times = generate("tiered", **HARD), {1: [], 2: []}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "proof.jsonl"
        for count in (1, 2) * 3:
            time = seconds(partial(solve, instance, workers=count, certificate=path))
            times[count].append(time)
            with path.open("rb") as stream:
                _, status, nodes = check(stream)
            print(f"tiered {HARD}, {count} at once: {time:.1f} s, {status}, {nodes:,} nodes")
    print(f"two workers over one, in the median: {median(times[2]) / median(times[1]):.2f}")


if __name__ == "__main__":
    for part in (tasks, polynomial, notions, startup, workers):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
