"""Time `prove --agents` on the listed conjectures, and the checker on each proof.

    python -m benchmarks.theorems

Each line is a whole command, start-up included. Exits 1 if an answer is wrong or takes over 60 s.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

ROOT = Path(__file__).parent.parent
MOST_SECONDS = 60


def timed(*arguments: object) -> tuple[int, float]:
    start = monotonic()
    done = subprocess.run([sys.executable, *map(str, arguments)], cwd=ROOT, capture_output=True)
    return done.returncode, monotonic() - start


def main() -> int:
    missed = 0
    for row in json.loads((ROOT / "tests" / "data" / "theorems.json").read_text()):
        with TemporaryDirectory() as folder:
            proof = Path(folder) / "proof.jsonl"
            sizes = "--agents", row["agents"], "--tasks", row["tasks"]
            code, seconds = timed(
                "-m", "exactefs", "prove", row["conjecture"], *sizes, "--certificate", proof
            )
            met = code == (0 if row["true"] else 1) and seconds <= MOST_SECONDS
            words = f"exit {code} in {seconds:.1f} s"
            if proof.exists():
                code, checking = timed("-S", "-m", "proofs_check", proof)
                met &= code == 0 and checking < seconds
                words += f"; {proof.stat().st_size / 1000:.0f} kB, checked in {checking:.1f} s"
        missed += not met
        size = f"{row['agents']} x {row['tasks']}"
        print(f"{row['conjecture']:22}{size:9}{words}{'' if met else '  MISSED'}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
