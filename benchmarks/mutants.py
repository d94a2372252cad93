"""Mutation testing of the trusted checkers: does some test fail for each small change?

python -m benchmarks.mutants [GROUP or FILE ...]

It works on a copy of the project, and exits 1 if a mutant survives that equivalent/GROUP.txt does
not list. A line there is a part of the mutated line, then ` # ` and why no input can tell it from
the original. Each mutant runs in a fork, so this needs a POSIX system.
"""

import ast
import compileall
import os
import resource
import shutil
import sys
import tempfile
from collections.abc import Iterator
from copy import deepcopy
from importlib import import_module
from importlib.util import cache_from_source
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
CHECKERS = " ".join(
    f"checkers/test_{name}.py" for name in ("certificate", "conditions", "contract", "statement")
)
KERNEL = " ".join(
    f"algebra/test_{name}.py"
    for name in ("terms", "claims", "laws", "kernel", "proofs", "quantifiers", "meanings")
)
# Each group's files under proofs_check, with the tests that must notice a change.
GROUPS = {
    "certificate": {
        f"{name}.py": CHECKERS
        for name in ("tasks", "certificate", "contract", "fairness", "conditions")
    },
    "parametric": {
        "algebra/univariate.py": "algebra/test_signs.py",
        "algebra/signs.py": "algebra/test_signs.py",
        **{
            f"parametric/{name}.py": "checkers/parametric"
            for name in ("contract", "bounds", "certificate")
        },
    },
    "theorem": {
        f"theorem/{name}.py": "checkers/theorem"
        for name in ("logic", "axioms", "conjecture", "supposing", "statement", "certificate")
    },
    "kernel": {
        f"algebra/{name}.py": KERNEL
        for name in ("terms", "claims", "meanings", "laws", "kernel", "proofs")
    },
}
METERING = (
    *("spend(", "allowance()", "one_pass", "size =", "count =", "length =", "self.length"),
    *("kinks = len", "kink_steps"),
)
LIBRARIES = ("flint", "highspy", "hypothesis.strategies", "numpy", "sympy", "z3")
MOST_BYTES = 4 * 2**30
OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.Add], ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult], ast.BitAnd: [ast.BitOr], ast.BitOr: [ast.BitAnd],
    ast.And: [ast.Or], ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt], ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt], ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq], ast.NotEq: [ast.Eq], ast.Is: [ast.IsNot], ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn], ast.NotIn: [ast.In],
}  # fmt: skip
NAMES = {"max": "min", "min": "max", "all": "any", "any": "all", "lcm": "max"}
FIELDS = {"chosen": "allowed", "allowed": "chosen", "one": "scale", "scale": "one"}


def variants(node: ast.AST) -> Iterator[ast.AST]:
    def but(**fields: object) -> ast.AST:
        changed = deepcopy(node)
        changed.__dict__.update(fields)
        return changed

    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (but(op=other()) for other in OPERATORS.get(type(node.op), []))
    if isinstance(node, ast.BoolOp):
        for at in range(len(node.values)):
            rest = node.values[:at] + node.values[at + 1 :]
            yield rest[0] if len(rest) == 1 else but(values=rest)
    if isinstance(node, ast.Compare):
        for at, operator in enumerate(node.ops):
            for other in OPERATORS.get(type(operator), []):
                yield but(ops=[*node.ops[:at], other(), *node.ops[at + 1 :]])
    if isinstance(node, ast.UnaryOp):
        yield node.operand
    if isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield but(value=not node.value if isinstance(node.value, bool) else node.value + 1)
    if isinstance(node, ast.Name) and node.id in NAMES:
        yield but(id=NAMES[node.id])
    if isinstance(node, ast.Attribute) and node.attr in FIELDS and isinstance(node.ctx, ast.Load):
        yield but(attr=FIELDS[node.attr])
    is_action = isinstance(node, ast.Expr) and not isinstance(node.value, ast.Constant)
    if is_action or isinstance(node, ast.AugAssign | ast.Raise | ast.Break):
        yield ast.Pass()


def only_meters(node: ast.AST) -> bool:
    """Code that counts work changes no verdict; tests/checkers/test_work.py tests it by kind."""
    if isinstance(node, ast.If):
        return "SHORT" in ast.unparse(node.test)
    if isinstance(node, ast.FunctionDef):
        return node.name in ("steps", "longest")
    is_statement = isinstance(node, ast.Expr | ast.Assign | ast.AugAssign)
    return is_statement and ast.unparse(node).startswith(METERING)


def places(parent: ast.AST) -> Iterator[tuple[ast.AST, str, int | None]]:
    for field, value in ast.iter_fields(parent):
        if field not in ("annotation", "returns", "decorator_list"):
            for at, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(child, ast.AST) and not only_meters(child):
                    yield parent, field, at
                    yield from places(child)


def mutants(source: str) -> Iterator[tuple[str, str]]:
    """Each mutant's description and source."""
    tree = ast.parse(source)
    plain = ast.unparse(tree).splitlines()
    for parent, field, at in list(places(tree)):
        holder, key = (parent.__dict__, field) if at is None else (getattr(parent, field), at)
        original = holder[key]
        for variant in variants(original):
            holder[key] = variant
            mutated = ast.unparse(tree)
            holder[key] = original
            lines = zip(plain, mutated.splitlines(), strict=False)
            old, new = next((old.strip(), new.strip()) for old, new in lines if old != new)
            yield f"without {old}" if new == "pass" else new, mutated


class Killers:
    """A pytest plugin: the tests that caught recent mutants run first."""

    def __init__(self, log: Path) -> None:
        self.log = log

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        rank = {name: at for at, name in enumerate(self.log.read_text().splitlines())}
        items.sort(key=lambda item: -rank.get(item.nodeid, -1))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            with self.log.open("a") as stream:
                print(report.nodeid, file=stream)


def run_tests(copy: Path, tests: str, seconds: int) -> float | None:
    """The processor time that the tests took, or None if one failed or they ran out of it."""
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            os.chdir(copy)
            sys.path[:] = [str(copy), *(path for path in sys.path if Path(path) != ROOT)]
            sys.dont_write_bytecode = True
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            os.environ["EXACTEFS_NO_SHRINKING"] = "1"
            flags = ["-xq", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
            paths = [f"tests/{name}" for name in tests.split()]
            os._exit(pytest.main(flags + paths, [Killers(copy / "killers.txt")]))
        finally:
            os._exit(1)
    _, status, usage = os.wait4(child, 0)
    return None if status else usage.ru_utime + usage.ru_stime


def main() -> int:
    for library in LIBRARIES:
        import_module(library)  # once, and not in each fork
    wanted, failed = set(sys.argv[1:] or GROUPS), False
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "project"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        compileall.compile_dir(copy, quiet=2)
        (copy / "killers.txt").touch()
        for group, files in GROUPS.items():
            if chosen := {name: x for name, x in files.items() if wanted & {group, name}}:
                failed |= not all_killed(copy, group, chosen)
    return int(failed)


def all_killed(copy: Path, group: str, files: dict[str, str]) -> bool:
    listing = (ROOT / "benchmarks" / "equivalent" / f"{group}.txt").read_text().splitlines()
    listed = [line.rpartition(" # ")[0].strip() for line in listing if " # " in line]
    total = equivalent = alive = 0
    for name, tests in files.items():
        path = copy / "proofs_check" / name
        source = path.read_text()
        Path(cache_from_source(str(path))).unlink()  # its date is too coarse to tell mutants apart
        usual = run_tests(copy, tests, 600)
        assert usual is not None, "the tests fail on the original"
        for description, mutated in mutants(source):
            total += 1
            path.write_text(mutated)
            if run_tests(copy, tests, int(2 * usual) + 3) is None:
                continue
            if any(part in description for part in listed):
                equivalent += 1
            else:
                alive += 1
                print(f"{name}: {description}", flush=True)
        path.write_text(source)
    killed = total - equivalent - alive
    print(f"{group}: {total} mutants, {killed} killed, {equivalent} equivalent, {alive} alive")
    return not alive


if __name__ == "__main__":
    sys.exit(main())
