"""An instance of numbers as JSON."""

from typing import Any

from exactefs.documents.forms import always, as_json
from exactefs.model.instance import Instance

ENTRIES = "agents tasks reward probability cost"


@as_json.register
def _instance(instance: Instance) -> dict[str, Any]:
    note = {"note": instance.note} if instance.note else {}
    return {"format": "exactefs-instance/1", **note, **always(instance, ENTRIES)}
