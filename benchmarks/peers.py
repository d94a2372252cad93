"""exactefs beside HiGHS, SCIP and Z3, each on one thread with zero gap.

python -m benchmarks.peers                    # the standard families, from a seed
python -m benchmarks.peers --folder FOLDER    # its .json files; a name ending in -ef means ef
python -m benchmarks.peers --clock cpu        # by CPU time, for a machine that is not idle
python -m benchmarks.peers --peers SCIP-exact # the program scip, version 10, with its proof

A folder's expected.json may give each name its {"revenue": "a/b"}, or its {"ef1": x, "efx": y},
which also chooses those notions.
"""

import argparse
import json
import multiprocessing
import os
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from random import Random
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.contenders import CLOCKS, Timing, measure
from benchmarks.models import Notion
from exactefs import Instance, read_instance
from exactefs.paper import generate, two_agents

SIZES = {
    "uniform": ["4x20", "5x30", "8x20", "10x30", "4x100", "5x300"],
    "tiered": ["4x10", "4x20", "5x12", "5x30", "6x20", "8x20", "3x100", "4x20-ef", "5x12-ef"],
}
UP_TO_ONE_SIZES = {"tiered": ["3x12", "4x10", "3x30", "4x20", "5x12"], "uniform": ["5x30", "8x20"]}
OTHER_SIZES = {"tiered": ["4x10", "4x20", "5x12", "5x30", "3x100"], "uniform": ["5x30", "8x20"]}
UP_TO_ONE = ("ef1", "efx")
SETS = ["main", "up-to-one", "weighted", "props", "two-agents", "tiny", "lower-bound"]
Z3_FACTOR = 110  # Z3 gets this many times our time, enough to tell whether we are 100 times faster
TOLERANCE = 1e-6  # relative, for a floating-point value to count as right


class Entry(NamedTuple):
    name: str
    instance: Instance
    notion: Notion = Notion()
    optimum: Fraction | float | None = None  # where it is known beforehand


def drawn(sizes: dict[str, list[str]], seed: int) -> Iterator[tuple[str, Instance]]:
    for family, listed in sizes.items():
        for size in listed:
            agents, tasks = map(int, size.removesuffix("-ef").split("x"))
            yield f"{family}-{size}", generate(family, agents=agents, tasks=tasks, seed=seed)


def named_notion(name: str) -> Notion:
    return Notion("ef" if name.endswith("-ef") else "efs")


def from_seed(kind: str, seed: int) -> Iterator[Entry]:
    if kind == "main":
        for name, instance in drawn(SIZES, seed):
            yield Entry(name, instance, named_notion(name))
        for answer in ("yes", "no"):
            yield Entry(
                f"partition-3-{answer}", generate(f"partition-{answer}", agents=4, seed=seed)
            )
    elif kind == "up-to-one":
        for name, instance in drawn(UP_TO_ONE_SIZES, seed):
            yield from (Entry(f"{name}-{notion}", instance, Notion(notion)) for notion in UP_TO_ONE)
    elif kind in ("weighted", "props"):
        notion = Notion("efs", weighted=True) if kind == "weighted" else Notion("props")
        for name, instance in drawn(OTHER_SIZES, seed):
            yield Entry(f"{name}-{kind}", instance, notion)
    elif kind == "two-agents":
        random = Random(seed)
        for count in (8, 12, 16):
            numbers = [2 * random.randint(1, 500) for _ in range(count - 1)]
            # The last number evens out two halves. With 1 added, the sum is odd.
            last = abs(sum(numbers[::2]) - sum(numbers[1::2])) or 2
            yield Entry(f"two-agents-{count}-yes", two_agents([*numbers, last]))
            yield Entry(f"two-agents-{count}-no", two_agents([*numbers, last + 1]))
    elif kind == "tiny":
        for at in range(seed, seed + 10):
            for name, instance in drawn({family: ["2x2"] for family in SIZES}, at):
                yield Entry(f"{name}-{at}", instance)
    else:
        yield from (
            Entry(f"lower-bound-{n}", generate("lower-bound", agents=n)) for n in range(4, 16)
        )


def from_folder(folder: Path) -> Iterator[Entry]:
    listed = folder / "expected.json"
    known = json.loads(listed.read_text()) if listed.exists() else {}
    for path in sorted(folder.glob("*.json")):
        if path != listed and not path.stem.startswith("frontier"):
            name, instance, optima = path.stem, read_instance(path), known.get(path.stem, {})
            if notions := [notion for notion in UP_TO_ONE if notion in optima]:
                yield from (Entry(f"{name}-{x}", instance, Notion(x), optima[x]) for x in notions)
            else:
                revenue = optima.get("revenue")
                yield Entry(name, instance, named_notion(name), revenue and Fraction(revenue))


def isolated(name: str, entry: Entry, limit: float, clock: str, style: str = "") -> Timing:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        arguments = name, entry.instance, entry.notion, limit, style, CLOCKS[clock]
        try:
            return pool.apply_async(measure, arguments).get(1.2 * limit + 60)
        except multiprocessing.TimeoutError:
            return Timing(limit, False, None)


def best_model(name: str, entry: Entry, limit: float, clock: str) -> Timing:
    kink = isolated(name, entry, limit, clock, "kink")
    # A solver's own limit is on the wall clock, which on a busy machine runs ahead of the CPU's.
    enough = (1.2 if clock == "wall" else 3) * kink.seconds + 1
    textbook = isolated(name, entry, min(limit, enough), clock, "textbook")
    return textbook if textbook.finished and textbook.seconds < kink.seconds else kink


def cell(timing: Timing, optimum: Fraction | float) -> str:
    if not timing.finished:
        return f"over {timing.seconds:.0f}"
    nodes = "" if timing.nodes is None else f"{timing.nodes:,}"
    details = filter(None, [timing.style[:1], nodes, f"{timing.megabytes:.0f} MB"])
    text = f"{timing.seconds:.3g} ({', '.join(details)})"
    if timing.value is None:
        return f"{text} **no value**"
    error = timing.value - optimum
    if abs(error) > (TOLERANCE * optimum if isinstance(error, float) else 0):
        return f"{text} **wrong: {float(timing.value):.3g}**"
    return text


def table(entries: Iterator[Entry], limit: float, peers: list[str], clock: str) -> None:
    print(f"| Instance | Optimum | exactefs | Check | Proof kB | {' | '.join(peers)} |")
    print("|---" * (5 + len(peers)) + "|")
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    checking = []
    for entry in entries:
        ours = isolated("exactefs", entry, limit, clock)
        optimum = ours.value if entry.optimum is None else entry.optimum
        row = [entry.name, f"{float(optimum):.4g}", cell(ours, optimum)]
        row += [f"{ours.check_seconds:.2g}", f"{ours.certificate_bytes / 1000:.1f}"]
        checking.append(ours.check_seconds / ours.seconds)
        for peer in peers:
            if peer == "Z3":
                timing = isolated(peer, entry, max(Z3_FACTOR * ours.seconds, 5), clock)
            else:
                timing = best_model(peer, entry, limit, clock)
            row.append(cell(timing, optimum))
            ratios[peer].append(timing.seconds / ours.seconds)
        print(f"| {' | '.join(row)} |", flush=True)
    print(f"\nChecking over solving: geometric mean {geometric_mean(checking):.2f}.")
    for peer, found in ratios.items():
        mean, least = geometric_mean(found), min(found)
        print(f"{peer} over exactefs: geometric mean {mean:.1f}, least {least:.2f}.")
    print()


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the processes that measure
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--folder", type=Path, help="in place of the set main")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--clock", choices=CLOCKS, default="wall")
    parser.add_argument("--peers", nargs="*", default=["HiGHS", "SCIP", "Z3"])
    parser.add_argument("--sets", nargs="*", choices=SETS)
    options = parser.parse_args()
    for kind in options.sets or (["main"] if options.folder else SETS):
        own = kind == "main" and options.folder
        entries = from_folder(options.folder) if own else from_seed(kind, options.seed)
        table(entries, options.time_limit, options.peers, options.clock)


if __name__ == "__main__":
    main()
