"""Mutation testing of the trusted checkers: does some test fail for each small change?

python -m benchmarks.mutants

It works on a copy of the project, and exits 1 if a mutant survives that is not listed below.
"""

import ast
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path

ROOT = Path(__file__).parent.parent
TESTS = {
    "contract.py": ["test_contract.py", "test_certificate.py"],
    "certificate.py": ["test_certificate.py", "test_reader.py", "test_soundness.py"],
}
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

# Mutants that no input can tell from the original, each with the reason.
EQUIVALENT = {
    "gain if gain >= 0 else ZERO": "both sides are 0 at 0",
    "if wage >= share:": "a rival whose wage is the current share gains 0 there",
    "if slope < 0:": "along a slope of 0 the value stays the same",
    "self.one if slope >= 0 else share": "a slope of 0 makes the share irrelevant",
    "case.allowed, strict=False": "both lists have an entry for each task",
    "best, strict=False": "both lists have an entry for each task",
    "best, values, strict=False": "all three lists have an entry for each task",
}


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
            for other in OPERATORS[type(operator)]:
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


def places(parent: ast.AST) -> Iterator[tuple[ast.AST, str, int | None]]:
    for field, value in ast.iter_fields(parent):
        if field not in ("annotation", "returns"):
            for at, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(child, ast.AST):
                    yield parent, field, at
                    yield from places(child)


def mutants(source: str) -> Iterator[tuple[str, str]]:
    """Each mutant's description and source."""
    tree = ast.parse(source)
    for parent, field, at in list(places(tree)):
        holder, key = (parent.__dict__, field) if at is None else (getattr(parent, field), at)
        original = holder[key]
        for variant in variants(original):
            holder[key] = variant
            mutated = ast.unparse(tree)
            holder[key] = original
            lines = zip(ast.unparse(tree).splitlines(), mutated.splitlines(), strict=True)
            old, new = next((old.strip(), new.strip()) for old, new in lines if old != new)
            yield f"without {old}" if new == "pass" else new, mutated


def survives(copy: Path, tests: list[str]) -> bool:
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "-p", "no:cacheprovider"]
    try:
        paths = [f"tests/checkers/{name}" for name in tests]
        return not subprocess.run(
            command + paths, cwd=copy, capture_output=True, timeout=120
        ).returncode
    except subprocess.TimeoutExpired:
        return False


def main() -> int:
    total = equivalent = alive = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "project"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*"))
        shutil.rmtree(copy / "proofs_check" / "__pycache__", ignore_errors=True)
        for name, tests in TESTS.items():
            path = copy / "proofs_check" / name
            source = path.read_text()
            assert survives(copy, tests), "the tests fail on the original"
            for description, mutated in mutants(source):
                total += 1
                path.write_text(mutated)
                if not survives(copy, tests):
                    continue
                if any(part in description for part in EQUIVALENT):
                    equivalent += 1
                else:
                    alive += 1
                    print(f"{name}: {description}", flush=True)
            path.write_text(source)
    killed = total - equivalent - alive
    print(f"{total} mutants: {killed} killed, {equivalent} equivalent, {alive} alive")
    return int(alive > 0)


if __name__ == "__main__":
    sys.exit(main())
