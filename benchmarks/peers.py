"""exactefs beside HiGHS, SCIP and Z3, each on one thread with zero gap.

python -m benchmarks.peers                    # the standard families, from a seed
python -m benchmarks.peers --folder FOLDER    # its .json files; a name ending in -ef means ef
"""

import argparse
import json
import multiprocessing
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

from benchmarks.contenders import Timing, measure
from exactefs import Instance, read_instance
from exactefs.paper import generate

SIZES = {
    "uniform": ["4x20", "5x30", "8x20", "10x30", "4x100", "5x300"],
    "tiered": ["4x10", "4x20", "5x12", "5x30", "6x20", "8x20", "3x100", "4x20-ef", "5x12-ef"],
}
Z3_FACTOR = 110  # Z3 gets this many times our time, enough to tell whether we are 100 times faster
TOLERANCE = 1e-6  # relative, for a floating-point value to count as right

Named = tuple[str, Instance]


def from_seed(seed: int) -> Iterator[Named]:
    for family, sizes in SIZES.items():
        for size in sizes:
            agents, tasks = map(int, size.removesuffix("-ef").split("x"))
            yield f"{family}-{size}", generate(family, agents=agents, tasks=tasks, seed=seed)
    for answer in ("yes", "no"):
        yield f"partition-3-{answer}", generate(f"partition-{answer}", agents=4, seed=seed)


def from_folder(folder: Path) -> Iterator[Named]:
    for path in sorted(folder.glob("*.json")):
        if path.stem != "expected" and not path.stem.startswith("frontier"):
            yield path.stem, read_instance(path)


def isolated(name: str, instance: Instance, fairness: str, limit: float, style: str = "") -> Timing:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        job = pool.apply_async(measure, (name, instance, fairness, limit, style))
        try:
            return job.get(1.2 * limit + 60)
        except multiprocessing.TimeoutError:
            return Timing(limit, False, None)


def best_model(name: str, instance: Instance, fairness: str, limit: float) -> Timing:
    kink = isolated(name, instance, fairness, limit, "kink")
    textbook = isolated(name, instance, fairness, min(limit, 1.2 * kink.seconds + 1), "textbook")
    return textbook if textbook.finished and textbook.seconds < kink.seconds else kink


def cell(timing: Timing, exact: Fraction) -> str:
    if not timing.finished:
        return f"over {timing.seconds:.0f}"
    nodes = "" if timing.nodes is None else f"{timing.nodes:,}"
    details = filter(None, [timing.style[:1], nodes, f"{timing.megabytes:.0f} MB"])
    text = f"{timing.seconds:.3g} ({', '.join(details)})"
    if timing.value is None:
        return f"{text} **no value**"
    if abs(timing.value - exact) > (TOLERANCE * exact if isinstance(timing.value, float) else 0):
        return f"{text} **wrong: {float(timing.value):.3g}**"
    return text


def table(instances: Iterator[Named], limit: float, peers: list[str], known: dict) -> None:
    print(f"| Instance | Optimum | exactefs | Check | Proof kB | {' | '.join(peers)} |")
    print("|---" * (5 + len(peers)) + "|")
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    checking = []
    for name, instance in instances:
        fairness = "ef" if name.endswith("-ef") else "efs"
        ours = isolated("exactefs", instance, fairness, limit)
        exact = Fraction(known[name]["revenue"] if name in known else ours.value)
        row = [name, f"{float(exact):.4g}", cell(ours, exact), f"{ours.check_seconds:.2g}"]
        row.append(f"{ours.certificate_bytes / 1000:.1f}")
        checking.append(ours.check_seconds / ours.seconds)
        for peer in peers:
            if peer == "Z3":
                timing = isolated(peer, instance, fairness, max(Z3_FACTOR * ours.seconds, 5))
            else:
                timing = best_model(peer, instance, fairness, limit)
            row.append(cell(timing, exact))
            if peer != "Z3" or timing.seconds > 1:
                ratios[peer].append(timing.seconds / ours.seconds)
        print(f"| {' | '.join(row)} |", flush=True)
    print(f"\nChecking over solving: geometric mean {geometric_mean(checking):.2f}.")
    for peer, found in ratios.items():
        if found:
            mean, least = geometric_mean(found), min(found)
            print(f"{peer} over exactefs: geometric mean {mean:.1f}, least {least:.2f}.")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--peers", nargs="*", default=["HiGHS", "SCIP", "Z3"])
    parser.add_argument("--sets", nargs="*", default=["main", "tiny", "lower-bound"])
    options = parser.parse_args()
    folder, seeds = options.folder, range(options.seed, options.seed + 10)
    listed = folder and folder / "expected.json"
    known = json.loads(listed.read_text()) if listed and listed.exists() else {}
    sets = {
        "main": from_folder(folder) if folder else from_seed(options.seed),
        "tiny": (
            (f"{family}-2x2-{seed}", generate(family, agents=2, tasks=2, seed=seed))
            for family in SIZES
            for seed in seeds
        ),
        "lower-bound": (
            (f"lower-bound-{n}", generate("lower-bound", agents=n)) for n in (4, 6, 8, 10)
        ),
    }
    for name in options.sets:
        table(sets[name], options.time_limit, options.peers, known)


if __name__ == "__main__":
    main()
