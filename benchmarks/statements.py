"""How many of a list of statements the prover decides, and how quickly.

    python -m benchmarks.statements [LIST.json]

A list holds objects with `statement`, `assume` and `true`, and perhaps `integer`, `define` and
`released`, an earlier version's answer. Times are processor seconds in one process, the kernel's
replay included. Exits 1 if a verdict is wrong, an earlier one is lost, or a target is missed.
"""

import argparse
import json
import os
import sys
from pathlib import Path
from statistics import median
from time import process_time

from exactefs import InputError, prove

OWN_LIST = Path(__file__).parent.parent / "tests" / "data" / "statements.json"
SHARE_PROVED, MEDIAN_SECONDS, MOST_SECONDS = 0.85, 0.5, 10


def answer(row: dict) -> tuple[str, float]:
    start = process_time()
    try:
        options = {key: row.get(key, ()) for key in ("assume", "integer", "define")}
        status = prove(row["statement"], **options).status
    except InputError:
        status = "refused"
    return status, process_time() - start


def main() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does: idle ones spin
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("list", nargs="?", type=Path, default=OWN_LIST)
    rows = json.loads(parser.parse_args().list.read_text(encoding="utf-8"))
    proofs, refuted, faults, slowest = [], 0, 0, 0.0
    for row in rows:
        status, seconds = answer(row)
        right, wrong = ("proved", "refuted") if row["true"] else ("refuted", "proved")
        slowest = max(slowest, seconds)
        if status == right:
            proofs += [seconds] * row["true"]
            refuted += not row["true"]
            continue
        fault = "WRONG " if status == wrong else "LOST " if row.get("released") == right else ""
        faults += bool(fault)
        print(f"{fault}{status} in {seconds:.1f} s: {row['statement'][:100]}", flush=True)
    true = sum(row["true"] for row in rows)
    middle = median(proofs or [0])
    print(f"proved {len(proofs)} of {true} true, and refuted {refuted} of {len(rows) - true} false")
    print(f"median proof {middle:.2f} s; slowest answer {slowest:.1f} s")
    met = len(proofs) >= SHARE_PROVED * true and middle < MEDIAN_SECONDS and slowest < MOST_SECONDS
    return int(faults > 0 or not met)


if __name__ == "__main__":
    sys.exit(main())
