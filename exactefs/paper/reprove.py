"""`python -m exactefs.paper.reprove`: search for every lemma's proof, and store them all afresh."""

import gzip
import json
import sys

from exactefs.model.errors import InputError
from exactefs.prover.decisions import decide
from exactefs.system.output import whole_file
from proofs_check.paper import replay
from proofs_check.paper.groups import GROUPS

SECONDS_A_LEMMA = 300


def reprove() -> int:
    """The number of proofs. Unless every lemma is proved, the stored ones are left as they are."""
    entries = []
    for group in GROUPS:
        for statement in group.statements:
            decision = decide(*group.written_out(statement), time_limit=SECONDS_A_LEMMA)
            if decision.status != "proved":
                raise InputError(f"{statement}: {decision.status}. {decision.reason}")
            entry = {"group": group.title, "statement": statement, "steps": decision.lines[1:]}
            entries.append(json.dumps(entry, separators=(",", ":")) + "\n")
    with whole_file(replay.STORE) as stream:
        stream.write(gzip.compress("".join(entries).encode(), mtime=0))
    return len(entries)


if __name__ == "__main__":
    try:
        print(f"Wrote {reprove()} proofs to {replay.STORE}.")
    except InputError as error:
        sys.exit(str(error))
