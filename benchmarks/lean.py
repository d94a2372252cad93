"""Time and peak memory of Lean on whole exports, beside the estimate that `export` goes by.

    python -m benchmarks.lean [--large]

Exits 1 unless Lean accepts each file. Needs `lean`, and Linux.
"""

import os
import re
import subprocess
import sys
import tempfile
import time

from exactefs import export
from exactefs.lean.texts import price_of_fairness
from exactefs.paper import generate

SMALL = [(3, 4, "efs"), (3, 4, "ef1"), (3, 4, "efx"), (3, 4, "props")]
LARGE = [(4, 6, "efx"), (5, 10, "efs"), (4, 6, "ef1")]


def measure(name: str, text: str, notes: list[str]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".lean", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        start = time.monotonic()
        with subprocess.Popen(["lean", file.name], stdout=subprocess.DEVNULL) as lean:
            _, status, usage = os.wait4(lean.pid, 0)
    leaves = len(re.findall(r"\.leaf \d", text))
    print(
        f"{name:22} {'rejected' if status else 'accepted'} {leaves:5} leaves"
        f" {time.monotonic() - start:6.1f} s {usage.ru_utime + usage.ru_stime:6.1f} s of CPU"
        f" {usage.ru_maxrss / 2**20:4.1f} GB",
        *notes,
        flush=True,
    )
    return status == 0


def main() -> int:
    accepted, cases = [], {}
    if not (large := "--large" in sys.argv):
        accepted.append(measure("price of fairness", price_of_fairness(), []))
        cases["Example 3.2"] = generate("example"), "efs"
        cases["lower-bound, 5 agents"] = generate("lower-bound", agents=5), "efs"
    for n, m, fairness in LARGE if large else SMALL:
        cases[f"tiered {n}x{m} {fairness}"] = generate("tiered", agents=n, tasks=m), fairness
    for name, (instance, fairness) in cases.items():
        notes: list[str] = []
        text = export(instance, to="lean", fairness=fairness, notes=notes.append)
        accepted.append(measure(name, text, notes))
    return 0 if all(accepted) else 1


if __name__ == "__main__":
    sys.exit(main())
