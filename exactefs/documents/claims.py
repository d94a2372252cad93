"""An audit of claims, and a verified bound, as JSON."""

from typing import Any

from exactefs.documents.forms import always, as_json
from exactefs.model.findings.claims import AuditedClaim, BoundVerification, ClaimsAudit


@as_json.register
def _audit(result: ClaimsAudit) -> list[Any]:
    return [as_json(claim) for claim in result]


@as_json.register
def _claim(claim: AuditedClaim) -> dict[str, Any]:
    return always(claim, "name status kind checked reason certified file line notes")


@as_json.register
def _bound(result: BoundVerification) -> dict[str, Any]:
    return always(result, "verdict claim fails_for") | {"best": as_json(result.best)}
