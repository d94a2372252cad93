"""The gap that is proved on large instances, beside HiGHS and an earlier release.

python -m benchmarks.large                                  # exactefs and HiGHS, on three seeds
python -m benchmarks.large --release FOLDER                 # and the release that is unpacked there
python -m benchmarks.large --results FILE --cases to-3%     # keep each run, and do not repeat it

Each run has a process of its own. A gap is 1 - revenue/bound.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from exactefs import solve
from exactefs.paper import generate

ROOT = Path(__file__).resolve().parent.parent
MOST_BYTES = 8 * 2**30
MOST_PEER_GAINS = 10**7  # the peer's model has a variable and a row for each of agents² × tasks
BUSY = 0.9  # a run that got less of a core than this says so
SPARE_SECONDS = 120  # to build a model or check a proof, and for a solver that overruns its limit


class Case(NamedTuple):
    family: str
    agents: int
    tasks: int
    seconds: float
    gap: float | None = None  # at which to stop


CASES = {
    "tiered-50x500": Case("tiered", 50, 500, 60),
    "uniform-50x500": Case("uniform", 50, 500, 60),
    "tiered-100x1000": Case("tiered", 100, 1000, 120),
    "tiered-200x1000": Case("tiered", 200, 1000, 60),
    "to-3%": Case("tiered", 20, 200, 60, gap=0.03),
}


def megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def ours(instance, case: Case) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder) / "proof.jsonl", perf_counter()
        solution = solve(instance, time_limit=case.seconds, gap=case.gap, certificate=path)
        solved, peak = perf_counter(), megabytes()
        command = [sys.executable, "-S", "-m", "proofs_check", path]
        verdict = subprocess.run(command, capture_output=True, cwd=ROOT, check=False)
        checked = perf_counter()
    if verdict.returncode not in (0, 3):
        raise SystemExit(f"the certificate was not accepted: {verdict.stdout + verdict.stderr}")
    return {
        "revenue": float(solution.revenue),
        "bound": float(solution.bound),
        "seconds": solved - start,
        "megabytes": peak,
        "check": checked - solved,
        "opt": float(solution.opt),
        "per-task": float(solve(instance, method="per-task").revenue),
    }


def release(instance, case: Case) -> dict:
    """It has no `gap`, so its reports of progress stop it."""
    reached = []

    def watch(progress) -> None:
        if case.gap is not None and progress.revenue >= (1 - case.gap) * progress.bound:
            reached.append(True)

    start = perf_counter()
    solution = solve(instance, time_limit=case.seconds, progress=watch, stop=lambda: bool(reached))
    return {
        "revenue": float(solution.revenue),
        "bound": float(solution.bound),
        "seconds": perf_counter() - start,
        "megabytes": megabytes(),
    }


def highs(instance, case: Case) -> dict:
    from benchmarks.contenders import loaded_highs
    from benchmarks.models import build

    if case.agents**2 * case.tasks > MOST_PEER_GAINS:
        return {"failure": "not tried"}
    solver = loaded_highs(build(instance, "efs", "textbook"), case.seconds)
    solver.setOptionValue("mip_rel_gap", case.gap or 0.0)
    start = perf_counter()
    solver.run()
    info = solver.getInfo()
    return {
        "revenue": -info.objective_function_value,
        "bound": -info.mip_dual_bound,
        "seconds": perf_counter() - start,
        "megabytes": megabytes(),
    }


CONTENDERS = {"exactefs": ours, "release": release, "HiGHS": highs}


def run_here(contender: str, name: str, seed: str) -> None:
    case = CASES[name]
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    instance = generate(case.family, agents=case.agents, tasks=case.tasks, seed=int(seed))
    wall, processor = perf_counter(), os.times()[:4]
    try:
        result = CONTENDERS[contender](instance, case)
        result["core"] = (sum(os.times()[:4]) - sum(processor)) / (perf_counter() - wall)
    except MemoryError:
        result = None  # reported below, once the memory is free again
    print(json.dumps(result or {"failure": f"over {MOST_BYTES >> 30} GB"}))


def run_apart(contender: str, name: str, seed: int, source: Path) -> dict:
    command = [sys.executable, __file__, "--here", contender, name, str(seed)]
    settings = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    patience = CASES[name].seconds + SPARE_SECONDS
    try:
        return json.loads(subprocess.check_output(command, env=settings, timeout=patience))
    except subprocess.TimeoutExpired:
        return {"failure": f"no answer in {patience:.0f} s"}


def cell(result: dict) -> str:
    if "failure" in result:
        return result["failure"]
    revenue, bound = result["revenue"], result["bound"]
    gap = f"{1 - revenue / bound:.2%}" if 0 <= revenue <= bound < float("inf") else "no gap"
    text = f"{gap} ({revenue:.5g} to {bound:.5g}), {result['seconds']:.1f} s"
    text += f", {result['megabytes']:.0f} MB"
    if result["core"] < BUSY:
        text += f", on {result['core']:.0%} of a core"
    if "check" in result:
        text += "; check {check:.1f} s; per-task {per-task:.4g}, OPT {opt:.5g}".format_map(result)
    return text


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES), metavar="CASE")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--contenders", nargs="+", choices=CONTENDERS, default=list(CONTENDERS))
    parser.add_argument("--release", type=Path, metavar="FOLDER")
    parser.add_argument("--results", type=Path, metavar="FILE")
    parser.add_argument("--here", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        return run_here(*options.here)
    contenders = [name for name in options.contenders if options.release or name != "release"]
    kept = options.results and options.results.exists()
    results = json.loads(options.results.read_text()) if kept else {}
    print(f"| Instance | Seed | {' | '.join(contenders)} |\n{'|---' * (2 + len(contenders))}|")
    for name in options.cases:
        for seed in options.seeds:
            row = [name, str(seed)]
            for contender in contenders:
                if (key := f"{contender} {name} {seed}") not in results:
                    source = options.release.resolve() if contender == "release" else ROOT
                    results[key] = run_apart(contender, name, seed, source)
                    if options.results:
                        options.results.write_text(json.dumps(results, indent=1))
                row.append(cell(results[key]))
            print(f"| {' | '.join(row)} |", flush=True)
    return None


if __name__ == "__main__":
    main()
