"""Time to solve and to check each instance with a parameter, in seconds of processor time.

python -m benchmarks.parametric [FOLDER]

The folder's expected.json gives each file's notion and its optimum at some values. The exit code is
1 if a value differs, a range is not covered, or checking takes longer than solving.
"""

import json
import sys
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

from exactefs import read_instance, solve
from proofs_check.checking import check_file

SHIPPED = Path(__file__).parent.parent / "tests" / "data" / "parametric"


def main() -> int:
    folder, failed = Path(sys.argv[1]) if sys.argv[1:] else SHIPPED, False
    solve(read_instance(SHIPPED / "blend-2x4.json"))  # to load the libraries
    print("| Instance | Notion | Pieces | Solve | Check | Proof kB |\n|---|---|---|---|---|---|")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        instance, notion = read_instance(folder / f"{name}.json"), expected["fairness"]
        with TemporaryDirectory() as scratch:
            proof, start = Path(scratch, "proof.jsonl"), process_time()
            solution = solve(instance, notion, certificate=proof)
            solving = process_time() - start
            with proof.open("rb") as stream:
                uncovered = check_file(stream).uncovered
            checking, size = process_time() - start - solving, proof.stat().st_size / 1000
        right = all(
            solution.at(x).revenue == Fraction(y) for x, y in expected["optimum_at"].items()
        )
        failed |= bool(uncovered) or not right or checking > solving
        cells = [
            name,
            notion,
            len(solution.pieces),
            f"{solving:.2g}",
            f"{checking:.2g}",
            f"{size:.0f}",
        ]
        print(f"| {' | '.join(map(str, cells))} |" + " **wrong**" * (not right), flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
