"""Check the folder that `exactefs audit --out` writes. docs/claims.md specifies its list."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Any, NamedTuple, cast

from proofs_check.algebra.proofs import Theorem, worded
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.syntax_tree import Expression, ExpressionError, TooLarge
from proofs_check.certificate import Proved
from proofs_check.checking import Accepted, Expected, check_with_header, held_against
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.manuscript.optima import require_false, require_optimum
from proofs_check.manuscript.steps import Claimed, follows, require_example
from proofs_check.parametric.certificate import ProvedRange
from proofs_check.reader import read_lines, read_list, read_number, read_object
from proofs_check.statement import OPTIMAL, REJECTED, WEAKER, Ruling
from proofs_check.work import metered, spend

FORMAT, LIST = "exactefs-audit/1", "claims.jsonl"
_FILE_NAME = re.compile(r"proofs/[0-9A-Za-z_-]++\.jsonl(?:\.gz)?")

Folder = Path | zipfile.Path


class Checked(NamedTuple):
    name: str
    statements: list[str]  # what the proofs show; none if the claim has no certificate


def check_folder(folder: Folder) -> Ruling:
    try:
        claims = list(checked_claims(folder))
    except Rejected as failure:
        return Ruling(REJECTED, f"Rejected: {failure}.", "")
    lines = []
    for name, statements in claims:
        lines += [f"- {name!a}:", *(f"  {x}" for x in statements or ["It has no certificate."])]
    if bare := sum(not claim.statements for claim in claims):
        headline = f"Accepted, but {bare} of the {len(claims)} claims have no certificate."
        return Ruling(WEAKER, headline, "\n".join(lines))
    return Ruling(OPTIMAL, f"Accepted: all {len(claims)} claims are proved.", "\n".join(lines))


def checked_claims(folder: Folder) -> Iterator[Checked]:
    steps: dict[str, Claimed] = {}
    for entry in read_claims(folder):
        name = entry["name"]
        try:
            yield Checked(name, check_claim(folder, entry, steps))
        except (Unsupported, TooLarge) as failure:
            raise Unsupported(f"the claim {name!a}: {str(failure).rstrip('.')}") from None
        except (Rejected, ExpressionError) as failure:
            raise Rejected(f"the claim {name!a}: {str(failure).rstrip('.')}") from None


@metered()
def read_claims(folder: Folder) -> list[Any]:
    if not (folder / LIST).is_file():
        raise Unsupported(f"this folder has no {LIST}, so it is no audit's. Name a proof's file")
    with opened(folder, LIST) as stream:
        header, *entries = list(read_lines(stream)) or [None]
    found = read_object(header, "format claims")["format"]
    if found != FORMAT and re.fullmatch(r"exactefs-audit/[0-9]{1,9}", str(found)):
        raise Unsupported(f"the format {found} is newer than {FORMAT}; upgrade exactefs")
    require(found == FORMAT, f"{LIST} is not of the format {FORMAT}")
    require(entries and header["claims"] == len(entries), f"{LIST} is empty or cut off")
    for entry in entries:
        name = read_object(entry, "name proofs", "example false")["name"]
        require(isinstance(name, str), "a claim's name is no text")
    return entries


def check_claim(folder: Folder, entry: Any, steps: dict[str, Claimed]) -> list[str]:
    """The words for what is proved. `steps` holds the earlier steps by file, and gains these."""
    statements, optima = [], {}
    for proof in read_list(entry["proofs"]):
        read_object(proof, "file", "step uses header optimum quantity")
        name = proof["file"]
        require(isinstance(name, str) and _FILE_NAME.fullmatch(name), "a file is misnamed")
        with opened(folder, name) as stream:
            header, accepted = check_with_header(stream)
        with metered():
            if "step" in proof:
                steps[name] = _step(read_object(proof, "file step", "uses"), accepted, entry, steps)
                statements.append(worded(Theorem(*steps[name], 0)))
                continue
            require(header == proof.get("header"), f"{name} proves something else")
            statements += _others(proof, accepted)
        if "quantity" in proof:
            require(isinstance(accepted, Proved), f"{name} proves no optimum")
            optima[str(proof["quantity"])] = cast(Proved, accepted)
    if "false" in entry:
        with metered():
            require_false(conjecture := _parsed(entry["false"]), optima)
            statements.append(f"So on that instance, {as_text(conjecture)} is false.")
    return statements


def _step(proof: Any, accepted: Accepted, entry: Any, steps: dict[str, Claimed]) -> Claimed:
    given = read_object(proof["step"], "statement assume integer")
    assume, integer = (
        tuple(as_text(_parsed(text)) for text in read_list(given[key]))
        for key in ("assume", "integer")
    )
    require(all(name.isidentifier() for name in integer), "an integer needs a name")
    claim = Claimed(as_text(_parsed(given["statement"])), assume, integer)
    used = read_list(proof.get("uses", []))
    require(all(isinstance(x, str) and x in steps for x in used), "it uses no earlier proof")
    spend(sum(20 * len(str((claim, steps[name]))) for name in used))
    is_it = (
        isinstance(accepted, Theorem)
        and not accepted.avoids_zeroth_power
        and follows(claim, Claimed(*accepted[:3]), [steps[name] for name in used])
    )
    require(is_it, f"{proof['file']} proves something else")
    if "example" in entry:
        require(isinstance(entry["example"], dict), "the example is no object")
        require_example(claim, {name: read_number(x) for name, x in entry["example"].items()})
    return claim


def _others(proof: Any, accepted: Accepted) -> list[str]:
    """The words for a theorem or an optimum, and for what is claimed of an optimum's value."""
    statements = held_against(accepted, Expected()).statement.split("\n")
    statements[0] = f"{proof['file']}: {statements[0]}"
    if "optimum" in proof:
        require(isinstance(accepted, Proved | ProvedRange), f"{proof['file']} proves no optimum")
        require_optimum(cast(Proved | ProvedRange, accepted), claim := _parsed(proof["optimum"]))
        statements.append(f"So {as_text(claim)}.")
    elif isinstance(accepted, Proved | ProvedRange):
        is_whole = (
            accepted.status == "optimal" if isinstance(accepted, Proved) else not accepted.uncovered
        )
        require(is_whole and not accepted.header.fixed, f"{proof['file']} proves no optimum")
    return statements


def _parsed(text: Any) -> Expression:
    require(isinstance(text, str), "expected a formula")
    spend(20 * len(text))
    try:
        return parse(text)
    except TooLarge:
        raise
    except ExpressionError:
        raise Rejected("a formula is not in the plain form") from None


@contextmanager
def opened(folder: Folder, name: str) -> Iterator[BufferedReader]:
    require((folder / name).is_file(), f"{name} is missing")
    with (folder / name).open("rb") as stream:
        yield cast(BufferedReader, stream)
