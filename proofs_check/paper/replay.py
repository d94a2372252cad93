"""Build every lemma from the constructions, and have the kernel replay its stored proof.

A stored proof holds steps alone. The statement that they must prove is made here each time, so a
proof of anything else is rejected.
"""

import gzip
import json
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from proofs_check.algebra.proofs import FORMAT, check_proof
from proofs_check.algebra.syntax import ExpressionError
from proofs_check.errors import Rejected, Unsupported
from proofs_check.paper.groups import GROUPS
from proofs_check.paper.lemmas import Lemmas

STORE = Path(__file__).with_name("proofs.jsonl.gz")

Store = Mapping[tuple[str, str], list[Any]]  # steps, by a group's title and a statement


def read_store() -> Store:
    try:
        with gzip.open(STORE) as stream:
            entries = [json.loads(line) for line in stream]
        return {(entry["group"], entry["statement"]): [*entry["steps"]] for entry in entries}
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError) as error:
        raise Rejected(f"the stored proofs, {STORE}, cannot be read: {error}") from None


def replay(group: Lemmas, statement: str, store: Store) -> list[Any]:
    """The lines of the lemma's proof, once the kernel has accepted them."""
    try:
        lemma = group.written_out(statement)
        if not group.example_fits():
            raise Rejected(f"{group.example} does not meet its assumptions")
        if (group.title, statement) not in store:
            raise Rejected("no proof of it is stored")
        header = {"format": FORMAT, **lemma._asdict()}
        lines = [json.loads(json.dumps(header)), *store[group.title, statement]]
        check_proof(lines)
    except (ExpressionError, Rejected, Unsupported) as error:
        raise Rejected(f"the lemma {statement} is not proved: {error}") from None
    return lines


def replay_paper() -> Iterator[str]:
    """A line for each group of lemmas once it is proved, then the total. May raise `Rejected`."""
    store = read_store()
    for group in GROUPS:
        for statement in group.statements:
            replay(group, statement, store)
        yield f"{len(group.statements):3} proved: {group.title}"
    count = sum(len(group.statements) for group in GROUPS)
    yield f"All {count} lemmas are proved. They are the algebra; what joins them is prose."
