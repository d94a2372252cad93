"""Time one long sweep on one worker and on two. Run it on a quiet machine with two free cores.

    python -m benchmarks.sweep_scaling [--seeds 200]

Exits 1 if the files differ, or if two workers take more than 0.6 of the time of one.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

TARGET = 0.6


def timed_sweep(out: Path, seeds: int, workers: int) -> float:
    sizes = ["--agents", "3..4", "--tasks", "6..10", "--seeds", f"1..{seeds}"]
    command = [sys.executable, "-m", "exactefs", "sweep", "tiered", *sizes, "--out", str(out)]
    before, start = os.times(), monotonic()
    subprocess.run([*command, "--workers", str(workers)], check=True, capture_output=True)
    seconds, cpu = monotonic() - start, sum(os.times()[2:4]) - sum(before[2:4])
    rows = out.read_bytes().count(b"\n") - 1
    print(f"--workers {workers}: {rows:,} rows in {seconds:.1f} s ({cpu:.1f} s of CPU)", flush=True)
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=200, help="for each of ten sizes")
    seeds = parser.parse_args().seeds
    with TemporaryDirectory() as folder:
        one, two = Path(folder, "one.csv"), Path(folder, "two.csv")
        alone = timed_sweep(one, seeds, workers=1)
        ratio = timed_sweep(two, seeds, workers=2) / alone
        same = one.read_bytes() == two.read_bytes()
    print(f"ratio {ratio:.2f} (target {TARGET}); the files {'are identical' if same else 'DIFFER'}")
    return 0 if same and ratio <= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
