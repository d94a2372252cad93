"""The claims of claims.toml, each held against its stored proof.

The statements are read afresh each time, so a proof of anything else is rejected.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from exactefs.files.manuscript.claims_file import Entry
from exactefs.language.claims.reading import read_step
from exactefs.model.errors import InputError
from exactefs.model.proofs import Proof, Step
from exactefs.prover.narration import steps_of
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.manuscript.folder import Folder, check_claim, opened, read_claims
from proofs_check.manuscript.paper import stored
from proofs_check.reader import read_lines

CLAIMS = Path(__file__).parent.parent / "claims.toml"


class Replayed(NamedTuple):
    proofs: list[Proof]  # of a claim's steps, and of any statement that is not proved
    theorems: list[str]  # in the checker's words


def replayed(entry: Entry) -> Replayed:
    found, claims = Replayed([], []), list[Any]()
    for number, statement in enumerate(entry.keys["prove"]):
        proof = Proof(
            status="unknown",
            statement=statement,
            assume=tuple(entry.keys["assume"]),
            integer=(),
            witness=None,
            reason=None,
            steps=(),
            read_as=(statement, *entry.keys["assume"]),
        )
        try:
            with stored() as folder:
                listed = _listed(claims := claims or read_claims(folder), entry, number)
                if entry.kind == "theorem":
                    found.theorems.extend(_theorem(folder, listed, entry, statement))
                else:
                    found.proofs.append(_step(folder, listed, entry, proof))
        except (InputError, Rejected, Unsupported) as error:
            reason = f"Expected a proof, but the lemma {statement} is not proved: {error}."
            found.proofs.append(replace(proof, reason=reason))
    return found


def _listed(claims: list[Any], entry: Entry, number: int) -> dict[str, Any]:
    """The stored claim of that name, with only one of its proofs."""
    for listed in claims:
        if listed["name"] == entry.name and number < len(listed["proofs"]):
            return {**listed, "proofs": [listed["proofs"][number]]}
    raise Rejected("no proof of it is stored")


def _step(folder: Folder, listed: dict[str, Any], entry: Entry, proof: Proof) -> Proof:
    claimed = read_step(proof.statement, entry.assumptions, [], entry.keys["define"])
    (item,), step = listed["proofs"], json.loads(json.dumps(claimed.header))
    check_claim(folder, {**listed, "proofs": [{"file": item["file"], "step": step}]}, {})
    with opened(folder, item["file"]) as stream:
        (last,) = steps_of(read_lines(stream))
    text = f"{proof.statement}: once the definitions are filled in."
    steps = (Step(text, last.because, proof.statement),)
    return replace(proof, status="proved", integer=claimed.integer, steps=steps)


def _theorem(folder: Folder, listed: dict[str, Any], entry: Entry, statement: str) -> list[str]:
    """Its words come from the checker, so they give the sizes that are proved."""
    require(listed["proofs"][0].get("header", {}).get("conjecture") == statement, "it has changed")
    file = listed["proofs"][0]["file"]
    return [words.removeprefix(f"{file}: ") for words in check_claim(folder, listed, {})]


def definitions(entries: list[Entry]) -> Iterator[str]:
    """Those that a lemma uses, itself or through a later definition."""
    for entry in entries:
        texts, used = [*entry.keys["assume"], *entry.keys["prove"]], list[str]()
        for line in reversed(entry.keys["define"]):
            name = re.split("[( ]", line)[0]
            if any(re.search(rf"\b{name}\b", text) for text in (*texts, *used)):
                used.append(line)
        yield from reversed(used)
