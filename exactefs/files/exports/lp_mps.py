"""A program as text, in the LP format of CPLEX and in free MPS."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from exactefs.files.exports.doubles import WrittenRow
from exactefs.files.exports.program import MixedProgram

_WIDTH = 100


def lp_lines(
    program: MixedProgram, rows: Sequence[WrittenRow], header: Iterable[str]
) -> Iterator[str]:
    yield from (f"\\ {line}" for line in header)
    yield "Maximize"
    objective = {name: str(sign) for name, sign in program.objective.items()}
    yield from _wrapped(["revenue:", *_signed(objective)])
    yield "Subject To"
    for row in rows:
        yield from _wrapped([f"{row.name}:", *_signed(row.terms), f"{row.sense} {row.bound}"])
    yield "Binary"
    yield from _wrapped(program.binaries)
    yield "End"


def _signed(terms: Mapping[str, str]) -> Iterator[str]:
    for name, number in terms.items():
        sign, size = "-" if number.startswith("-") else "+", number.lstrip("-")
        yield f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"


def _wrapped(pieces: Iterable[str]) -> Iterator[str]:
    """Some readers cap the length of a line."""
    line = ""
    for piece in pieces:
        if len(line) + len(piece) >= _WIDTH:
            yield line
            line = "  "
        line += f" {piece}"
    yield line


def mps_lines(
    program: MixedProgram, rows: Sequence[WrittenRow], header: Iterable[str], minimises: bool
) -> Iterator[str]:
    def shown(number: str) -> str:
        """CBC refuses a long decimal. The shortest one that gives the same double will do."""
        return repr(float(number)).removesuffix(".0") if minimises else number

    yield from (f"* {line}" for line in header)
    # Without FREE, CBC takes some lines for fixed-width ones.
    yield from ["NAME exactefs FREE"] if minimises else ["NAME exactefs", "OBJSENSE", "    MAX"]
    goal, factor = ("minus_revenue", -1) if minimises else ("revenue", 1)
    yield from ("ROWS", f" N {goal}")
    kinds = {"<=": "L", "=": "E", ">=": "G"}
    yield from (f" {kinds[row.sense]} {row.name}" for row in rows)
    columns = {name: [f"{goal} {factor * sign}"] for name, sign in program.objective.items()}
    for row in rows:
        for name, number in row.terms.items():
            columns.setdefault(name, []).append(f"{row.name} {shown(number)}")
    yield from ("COLUMNS", "    MARKER 'MARKER' 'INTORG'")
    for name in program.binaries:
        yield from (f"    {name} {entry}" for entry in columns.pop(name))
    yield "    MARKER 'MARKER' 'INTEND'"
    yield from (f"    {name} {entry}" for name, entries in columns.items() for entry in entries)
    yield "RHS"
    yield from (f"    RHS {row.name} {shown(row.bound)}" for row in rows if row.bound != "0")
    yield "BOUNDS"
    yield from (f" UP BOUND {name} 1" for name in program.binaries)
    yield "ENDATA"
