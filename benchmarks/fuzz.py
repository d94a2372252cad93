"""Coverage-guided fuzzing of every parser: any input must give a result or a clean error.

    pip install atheris
    python -m benchmarks.fuzz [--seconds 300] [--out FOLDER] [TARGET ...]

The time is shared among the targets, which run in turn on one core. An input that crashes, hangs
or takes too much memory is saved in the folder, and the exit status is then 1.
"""

import argparse
import gzip
import io
import re
import subprocess
import sys
import tempfile
import zipfile
from contextlib import redirect_stderr, suppress
from fractions import Fraction
from pathlib import Path

import atheris

with (
    redirect_stderr(io.StringIO()),  # atheris names every module that it instruments
    atheris.instrument_imports(include=["exactefs", "proofs_check"]),
):
    from exactefs import InputError
    from exactefs.files.claims import read_allocation, read_claim
    from exactefs.files.instances import read_instance
    from exactefs.model.numbers import exact_text, to_fraction
    from proofs_check.algebra import evaluation, syntax as expressions
    from proofs_check.certificate import check
    from proofs_check.errors import Rejected, Unsupported

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "tests" / "data" / "inputs"
FAULTS = INPUTS.parent / "faults"
TEAM = read_instance(ROOT / "examples" / "team.csv")
WORDS = "agent task probability cost reward owner allocation share subsidy revenue fairness epsilon"
WORDS += " shares subsidies format null junior audit 1,250 (%) and or not implies min max sqrt"


def read(reader, content, **options):
    sys.stdin = io.TextIOWrapper(io.BytesIO(content))
    with suppress(InputError):
        reader("-", **options)


def numbers(content):
    try:
        number = to_fraction(content.decode(errors="replace"), "number")
    except InputError:
        return
    assert to_fraction(exact_text(number), "number") == number


def instances(content):
    read(read_instance, content)


def workbooks(content):
    """Mutate the XML, since nearly every change to the archive only breaks its checksum."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, xml in zip(WORKBOOK, content.split(b"\0"), strict=False):
            archive.writestr(name, xml)
    read(read_instance, output.getvalue())


def claims(content):
    for reader in (read_claim, read_allocation):
        read(reader, content, instance=TEAM if len(content) % 2 else None)


def certificates(content):
    with suppress(Rejected, Unsupported):
        check(io.BufferedReader(io.BytesIO(content)))


def formulas(content):
    with suppress(expressions.ExpressionError):
        node = expressions.parse(content.decode(errors="replace"))
        judge = evaluation.holds if node.is_condition else evaluation.evaluate
        judge(node, lambda *_: Fraction(2, 3))


TARGETS = {
    "numbers": numbers,
    "instances": instances,
    "workbooks": workbooks,
    "claims": claims,
    "certificates": certificates,
    "expressions": formulas,
}
with zipfile.ZipFile(INPUTS / "fraction-became-date.xlsx") as book:
    WORKBOOK = {
        name: book.read(name)
        for name in book.namelist()
        if name.startswith(("xl/", "_rels/")) and "theme" not in name
    }


def seeds(target, folder):
    from exactefs.api.solve import solve
    from exactefs.files.solutions import write_solution

    if target == "numbers":
        yield from (b"1/3", b"-0.25", b"1.5e-8", b"35%", b"9e9999")
    elif target == "instances":
        yield from (path.read_bytes() for path in (*INPUTS.iterdir(), *FAULTS.iterdir()))
        yield (FAULTS.parent / "released" / "show-3x4.tex").read_bytes()
    elif target == "workbooks":
        yield b"\0".join(WORKBOOK.values())
        yield b"\0".join(WORKBOOK.values()).replace(b"46027", b"1").replace(b' s="1"', b"")
    elif target == "expressions":
        yield from (
            b"0 < x <= 1 implies x^2 <= min(x, 1/2)",
            b"not (2**-3 == 1e-2) or f(n) != 4^.5",
        )
    elif target == "claims":
        yield from (path.read_bytes() for path in (*FAULTS.glob("*.sol"), *FAULTS.glob("claim*")))
        yield b"share\n,audit,design\njunior,1,\nsenior,,1\nsubsidy\njunior,0\nrevenue,1"
        yield b"allocation\naudit,design\njunior,senior\nshare\naudit,1\ndesign,0"
        for path in (folder / "solution.json", folder / "solution.csv"):
            write_solution(solve(TEAM), path)
            yield path.read_bytes()
    else:
        for fairness in ("efs", "ef1", "efx"):
            solve(TEAM, fairness=fairness, certificate=folder / "proof")
            yield (folder / "proof").read_bytes()
        yield gzip.compress((folder / "proof").read_bytes())


def fuzz(target, seconds, out):
    """Run one target in a process of its own, since libFuzzer exits when it is done."""
    with tempfile.TemporaryDirectory() as scratch:
        corpus, words = Path(scratch, "corpus"), Path(scratch, "words")
        corpus.mkdir()
        for number, content in enumerate(seeds(target, Path(scratch))):
            (corpus / f"seed-{number}").write_bytes(content)
        words.write_text("".join(f'"{word}"\n' for word in WORDS.split()))
        options = [f"-max_total_time={seconds}", f"-artifact_prefix={out}/{target}-", "-seed=1"]
        options += [f"-dict={words}", "-timeout=5", "-rss_limit_mb=1000", "-print_final_stats=1"]
        command = [sys.executable, "-m", "benchmarks.fuzz", "--libfuzzer", target, corpus, *options]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace", cwd=ROOT)
    runs = re.search(r"number_of_executed_units: (\d+)", result.stderr)
    outcome = f"FAILED\n{result.stdout}{result.stderr[-1500:]}" if result.returncode else "clean"
    print(f"{target}: {int(runs[1]) if runs else 0:,} inputs, {outcome}", flush=True)
    return result.returncode == 0


def main():
    if sys.argv[1:2] == ["--libfuzzer"]:
        atheris.Setup(sys.argv[2:], TARGETS[sys.argv[2]])
        atheris.Fuzz()
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=int, default=300, help="for all targets together")
    parser.add_argument("--out", type=Path, default=Path(tempfile.gettempdir()))
    options = parser.parse_args()
    targets = options.targets or list(TARGETS)
    if not set(targets) <= set(TARGETS):
        parser.error(f"the targets are {', '.join(TARGETS)}")
    options.out.mkdir(parents=True, exist_ok=True)
    seconds = max(options.seconds // len(targets), 1)
    passed = [fuzz(target, seconds, options.out.resolve()) for target in targets]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
