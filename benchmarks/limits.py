"""Time and peak memory of each refusal of an input past a limit, as a whole command.

    python -m benchmarks.limits

Exits 1 unless each is refused within 2 s and 500 MB, and each file that is made to stall a checker
or a solver is dealt with inside its own caps. Run it from a clone, on Linux.
"""

import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests import misread
from tests.files.oversize import (
    HEADER,
    MEMORY_CAP,
    OVERSIZE,
    Oversize,
    command_for as reading_command,
    filled,
    long_csv,
    long_workbook,
)

SECONDS = 2


def certificate(reward: str = "1", agents: int = 1) -> bytes:
    rows = [["1"]] * agents
    names = [f"a{number}" for number in range(agents)]
    instance = {"agents": names, "tasks": ["t"], "reward": [reward], "probability": rows}
    header = {"format": "exactefs-certificate/1", "fairness": "efs", "bound": "1"}
    return json.dumps({**header, "instance": {**instance, "cost": rows}}).encode() + b"\n"


def crowded_csv() -> bytes:
    """Just within the limits on rows and cells, so that the whole file is held."""
    rows = (",".join(f"é{row}-{at}" for at in range(14)) + "\n" for row in range(215_000))
    return (HEADER.decode().strip() + ",x" * 9 + "\n" + "".join(rows)).encode()


def proof(content, words: str) -> Oversize:
    return Oversize("certificate.jsonl", content, words)


FILES = {
    **OVERSIZE,
    "200,200 pairs in a workbook": Oversize(
        "instance.xlsx", lambda: long_workbook(200, 1001), "200,000"
    ),
    "1e999999999 in the last of 200,000 rows": Oversize(
        "instance.csv", lambda: long_csv(200, 1000).rstrip() + b"e999999999", "10,000 digits"
    ),
    "215,000 agents in 3 million different cells": Oversize(
        "instance.csv", crowded_csv, "limit of 200"
    ),
    "a certificate with 201 agents": proof(lambda: certificate(agents=201), "limit of 200"),
    "a certificate with 10,001 digits": proof(lambda: certificate("7" * 10_001), "10,000 digits"),
    "a certificate with 1e999999999": proof(lambda: certificate("1e999999999"), "a number"),
    "a certificate nested 100,000 deep": proof(lambda: b"[" * 10**5 + b"]" * 10**5, "JSON"),
    "a certificate of 64 MiB of lists": proof(lambda: filled(b"[", b"[],", b"[]]"), "limit"),
    "a certificate of 64 MiB of brackets": proof(
        lambda: b"[" + (b"[" * 100 + b"]" * 100 + b",") * 330_000 + b"[]]", "limit"
    ),
    "a certificate line that unpacks to 3 GiB": proof(
        lambda: gzip.compress(b"7" * 2**24) * 192, "limit"
    ),
}
EXPRESSIONS = {
    "9^9^9^9 in a statement": ["prove", "9^9^9^9 > 0"],
    "9^9^9^9 in a conjecture": ["refute", "efs <= 9^9^9^9"],
    "1e999999999 in a statement": ["prove", "1e999999999 > 0"],
    "a statement nested 10,000 deep": ["prove", "(" * 10**4 + "1" + ")" * 10**4 + " > 0"],
}


def write_input(name: str, path: Path) -> None:
    path.write_bytes(FILES[name].content())


def commands(folder: Path) -> Iterator[tuple[str, list[str], str]]:
    # Inputs are made in another process, since a child's peak memory starts at its parent's.
    with ProcessPoolExecutor(1) as maker:
        for name, case in FILES.items():
            path = folder / case.file
            maker.submit(write_input, name, path).result()
            is_proof = path.stem == "certificate"
            yield name, ["check", str(path)] if is_proof else reading_command(path), case.words
    for name, arguments in EXPRESSIONS.items():
        yield name, arguments, ""


def cap_resources() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (4 * MEMORY_CAP, 4 * MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def measure(arguments: list[str], folder: Path | None = None) -> tuple[int, str, float, int]:
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "exactefs", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        cwd=folder,
        preexec_fn=cap_resources,
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, output, time.perf_counter() - start, usage.ru_maxrss * 1024


def main() -> int:
    misses = 0
    print("| Input | Exit | Seconds | MB | Result |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments, words in commands(Path(folder)):
            code, output, seconds, memory = measure(arguments)
            # A malformed certificate is rejected, with exit 1.
            is_refusal = code == 2 or (code == 1 and arguments[0] == "check")
            if not is_refusal or words not in output or "Traceback" in output:
                result = f"wrong message: {output[-120:]!r}"
            else:
                result = "ok" if seconds <= SECONDS and memory <= MEMORY_CAP else "over"
            misses += result != "ok"
            print(
                f"| {name} | {code} | {seconds:.2f} | {memory / 1e6:.0f} | {result} |", flush=True
            )
    for case in (case for case in misread.CASES if "seconds" in case):
        code, output, seconds, memory = measure(case["run"], misread.FOLDER)
        within = seconds <= case["seconds"] and memory <= case.get("megabytes", 1000) * 10**6
        right = misread.is_acceptable(case, code, "", output) and "out of memory" not in output
        result = "wrong outcome" if not right else "ok" if within else "over"
        misses += result != "ok"
        name = " ".join(case["run"])
        print(f"| {name} | {code} | {seconds:.2f} | {memory / 1e6:.0f} | {result} |", flush=True)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
