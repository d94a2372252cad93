"""Play the adversary against the certificate checker at length, then against unsound variants.

    python -m benchmarks.adversary [--seconds 120] [--seed 1000] [--out FOLDER]

Exits 1 if a tree closes below the optimum, if none closes at it, or if a variant goes unbeaten.
"""

import argparse
import sys
from collections import Counter
from itertools import count
from pathlib import Path
from time import process_time

from tests.checkers.adversary import SETTINGS, false_proof, game, true_proof
from tests.checkers.adversary_faults import FAULTS, TRIES, beaten_at
from tests.checkers.forgery import as_bytes

# These have the most kinds of move or of row; the others get 1.
TIME_SHARES = {"ef1": 6, "efx": 4, "weighted-ef1": 3, "weighted-efx": 2, "weighted-condition": 4}
VARIANT_SEEDS = 150


def play(setting: str, first_seed: int, seconds: float, out: Path) -> bool:
    moves: Counter[str] = Counter()
    deadline, games, unsound, unproved = process_time() + seconds, 0, 0, 0
    for seed in count(first_seed):
        played, games = game(setting, seed, large=seed % 5 == 0), games + 1
        if lines := false_proof(played, TRIES, moves):
            unsound += 1
            (path := out / f"false-{setting}-{seed}.jsonl").write_bytes(as_bytes(lines))
            print(f"{path}: accepted, though the optimum is {played.optimum}")
        if true_proof(played, moves) is None:
            unproved += 1
            print(f"{setting}, seed {seed}: no tree closed at the optimum {played.optimum}")
        if process_time() > deadline:
            break
    print(f"{setting}: {games:,} problems, {unsound} closed below, {unproved} open at the optimum")
    print("    nodes with " + ", ".join(f"{key} {n:,}" for key, n in moves.items()), flush=True)
    return not unsound and not unproved


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=120, help="of CPU, against the checker")
    parser.add_argument("--seed", type=int, default=1000, help="the first")
    parser.add_argument("--out", type=Path, default=Path(), help="where a false proof is saved")
    options = parser.parse_args()
    shares = {setting: TIME_SHARES.get(setting, 1) for setting in SETTINGS}
    passed = [
        play(setting, options.seed, options.seconds * share / sum(shares.values()), options.out)
        for setting, share in shares.items()
    ]
    fresh = range(options.seed, options.seed + VARIANT_SEEDS)
    for name, fault in FAULTS.items():
        if beaten := beaten_at(name, fresh):
            result = f"beaten on problem {fresh.index(beaten[0]) + 1}"
        elif beaten := beaten_at(name, [fault.seed]):
            result = f"beaten on its recorded problem, but on none of these {len(fresh)}"
        print(f"{name}: {result if beaten else 'NOT BEATEN'}", flush=True)
        passed.append(beaten is not None)
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
