"""Time the counterexample search, with the known families switched off.

    python -m benchmarks.search [--seeds 3] [--only refute|survive|worst|structure|readable]

Each line is a whole command with its default limits, start-up included; but `structure` ends its
search as soon as the value is reached. Exits 1 if a target is missed. On a busy machine, read the
CPU seconds.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from fractions import Fraction
from time import monotonic, process_time

import exactefs

WIDER = ["--agents", "2..3", "--tasks", "1..4"]
# The conjecture, its options, and the most agents and tasks that its counterexample may have.
FALSE = [
    ("2 * efs >= opt", [], 2, 1),
    ("efs <= 100 * ef", [], 2, 1),
    ("10 * efs >= opt", ["--agents", "3"], 3, 1),
    ("efs == per_task", [], 2, 2),
    ("efs <= ef1", WIDER, 3, 4),
    ("efx == ef1", WIDER, 3, 4),
    ("subsidy <= 3 * opt / 5", [], 3, 1),
    ("opt <= sqrt(n) * ef1", [], 2, 2),
]
TRUE = [("3 * efs >= opt", ["--agents", "2"]), ("efs >= ef", [])]
PART_OF_SUPREMUM = {2: "0.99", 3: "0.99", 4: "0.99", 5: "0.9"}
# For `worst "opt / ef1"`: the agents, the tasks, the value to reach and the time limit.
CROWDED = [(3, "1..4", "2.97", 30), (4, "1..5", "3.9", 60)]
LARGEST_DENOMINATOR = 1000

Line = tuple[str, str, bool, float, float]  # what ran, its result, target met, seconds, CPU seconds


def timed(seed: int, *arguments: str) -> tuple[dict, float, float]:
    command = [sys.executable, "-m", "exactefs", *arguments, "--no-families", "--json"]
    before, start = os.times(), monotonic()
    done = subprocess.run([*command, "--seed", str(seed)], capture_output=True, text=True)
    seconds, after = monotonic() - start, os.times()
    if not done.stdout:
        sys.exit(done.stderr)
    return json.loads(done.stdout), seconds, sum(after[2:4]) - sum(before[2:4])


def refute(seed: int) -> Iterator[Line]:
    for conjecture, options, most_agents, most_tasks in FALSE:
        answer, seconds, cpu = timed(seed, "refute", conjecture, *options)
        result, met = "not refuted", False
        if instance := answer["instance"]:
            agents, tasks = len(instance["agents"]), len(instance["tasks"])
            result = f"{agents}x{tasks} after {answer['tried']:,}"
            met = answer["minimal"] and agents <= most_agents and tasks <= most_tasks
        yield conjecture, result, met and seconds <= 30, seconds, cpu


def survive(seed: int) -> Iterator[Line]:
    for conjecture, options in TRUE:
        answer, seconds, cpu = timed(seed, "refute", conjecture, *options)
        result = "refuted" if answer["refuted"] else f"survived {answer['tried']:,}"
        yield conjecture, result, not answer["refuted"] and seconds <= 45, seconds, cpu


def worst(seed: int) -> Iterator[Line]:
    for n, target in PART_OF_SUPREMUM.items():
        answer, seconds, cpu = timed(seed, "worst", "opt / efs", "--agents", str(n), "--tasks", "1")
        supremum = (n**n - 1) // (n - 1)
        part = Fraction(answer["value"]) / supremum
        met = Fraction(target) <= part < 1 and seconds <= 60
        yield f"opt / efs, n = {n}", f"{float(part):.2%} of {supremum}", met, seconds, cpu


def structure(seed: int) -> Iterator[Line]:
    for n, tasks, target, limit in CROWDED:
        start, cpu = monotonic(), process_time()
        found = climb_to(Fraction(target), agents=n, tasks=tasks, seed=seed, time_limit=limit)
        result, met = f"{float(found.value):.4f} after {found.tried:,}", found.ended == "stop"
        yield f"opt / ef1, n = {n}", result, met, monotonic() - start, process_time() - cpu


def climb_to(target: Fraction, **options) -> exactefs.WorstCase:
    values = [Fraction(0)]
    return exactefs.worst(
        "opt / ef1",
        families=False,
        progress=lambda tally: values.append(tally.best or 0),
        stop=lambda: values[-1] >= target,
        **options,
    )


def readable(seed: int) -> Iterator[Line]:
    conjecture = "opt <= 2.5 * ef1"
    answer, seconds, cpu = timed(seed, "refute", conjecture, "--agents", "3", "--tasks", "3")
    result, met = "not refuted", False
    if instance := answer["instance"]:
        rows = [instance["reward"], *instance["probability"], *instance["cost"]]
        largest = max(Fraction(number).denominator for row in rows for number in row)
        result, met = f"denominators to {largest:,}", largest <= LARGEST_DENOMINATOR
    yield conjecture, result, met, seconds, cpu


def main() -> int:
    groups = {group.__name__: group for group in (refute, survive, worst, structure, readable)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds, from 0")
    parser.add_argument("--only", choices=groups)
    options = parser.parse_args()
    print(f"{'search':<22} {'seed':>4}  {'result':<22} {'seconds':>7} {'CPU':>6}  target")
    missed = 0
    for name in [options.only] if options.only else groups:
        for seed in range(options.seeds):
            for what, result, met, seconds, cpu in groups[name](seed):
                line = f"{what:<22} {seed:>4}  {result:<22} {seconds:>7.1f} {cpu:>6.1f}"
                print(line, " met" if met else " MISSED", flush=True)
                missed += not met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
