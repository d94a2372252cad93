"""The prover's answer as JSON."""

from dataclasses import fields

from exactefs.documents.forms import as_json, jsonable
from exactefs.model.proofs import Proof, numbered


@as_json.register
def _proof(result: Proof) -> dict[str, object]:
    steps = [
        {"step": number, "text": step.text, "because": because}
        for number, (step, because) in enumerate(numbered(result.steps), 1)
    ]
    plain = {field.name: getattr(result, field.name) for field in fields(result)}
    return {**plain, "witness": jsonable(result.witness), "steps": steps}
