"""Made-up statements, tables, answers and proofs that are easy to misread or to stall on."""

import json

from tests.support import DATA

FOLDER = DATA / "misread"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def is_acceptable(case, code, out, err):
    """Whether one of the outcomes that the case lists holds."""
    text = out + err
    words = " ".join(text.split())

    def holds(outcome):
        keys = outcome.get("json", {})
        return (
            outcome.get("exit", code) == code
            and all(part in words for part in outcome.get("says", ()))
            and not any(part in text or part in words for part in outcome.get("never_says", ()))
            and (not keys or (bool(out) and keys.items() <= json.loads(out).items()))
        )

    return code in (0, 1, 2, 3) and "Traceback" not in text and any(map(holds, case["accept"]))
