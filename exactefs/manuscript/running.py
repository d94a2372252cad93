"""`audit`."""

from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from exactefs.files.manuscript.claims_file import Entry, read_claims_file
from exactefs.files.source import Notes
from exactefs.manuscript.artifact import Artifact, free_folder
from exactefs.manuscript.outcomes import Outcome, Setting
from exactefs.manuscript.steps import check_step
from exactefs.model.errors import InputError
from exactefs.model.findings.claims import AuditedClaim, ClaimsAudit
from exactefs.system.clock import Clock, Stopped
from exactefs.system.output import StrPath
from proofs_check.algebra.syntax import ExpressionError
from proofs_check.errors import Rejected, Unsupported


def audit(
    claims: StrPath,
    *,
    out: StrPath | None = None,
    time_limit: float | None = None,
    notes: Notes | None = None,
    progress: Callable[[str], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> ClaimsAudit:
    """Check each claim of a TOML file: steps of algebra, optima, theorems and counterexamples.

    `claims` is the file's path. A claim that cannot be read, or that runs out of time, is
    `unknown`, and the others go on. `out` is a folder for the proofs, the list of what each must
    prove, and a copy of the checker. `time_limit` is in seconds, for each claim that sets none.

    `notes` is called with each remark on how a file was read, and `progress` with each claim's
    name as its turn comes. Once `stop()` is true, the claims that are left are `unknown`.
    """
    Clock(time_limit)  # which refuses a wrong limit
    file, folder = read_claims_file(claims, notes), None if out is None else free_folder(out)
    with TemporaryDirectory() as scratch:
        setting = Setting(file, Artifact(Path(scratch)), time_limit, notes, stop)
        found = tuple(audited(setting, progress))
        if folder is not None:
            setting.artifact.publish(folder)
    return ClaimsAudit(claims=found, out=folder)


def audited(setting: Setting, progress: Callable[[str], None] | None) -> Iterator[AuditedClaim]:
    _ = setting.manuscript  # a source that cannot be read is the whole file's fault
    for entry in setting.file.entries:
        if progress is not None:
            progress(entry.name)
        outcome = _outcome(entry, setting)
        certified = _list(entry, setting.artifact, outcome)
        file, line = outcome.place or (str(setting.file.path), entry.line)
        yield AuditedClaim(
            name=entry.name,
            status=outcome.status,
            kind=entry.kind,
            checked=tuple(outcome.checked),
            reason=outcome.reason,
            certified=certified,
            file=file,
            line=line,
            notes=tuple(dict.fromkeys(outcome.notes)),
        )


def _outcome(entry: Entry, setting: Setting) -> Outcome:
    outcome = Outcome()
    try:
        if setting.stop is not None and setting.stop():
            raise Stopped
        if entry.kind == "step":
            check_step(entry, setting, outcome)
        else:
            from exactefs.manuscript.instances import CHECKS

            CHECKS[entry.kind](entry, setting, outcome)
    except Stopped:
        outcome.status, outcome.reason = "unknown", "It was stopped before it was decided."
    except (InputError, MemoryError) as error:
        outcome.status, outcome.reason = "unknown", str(error) or "It ran out of memory."
    return outcome


def _list(entry: Entry, artifact: Artifact, outcome: Outcome) -> bool:
    """Put the claim on the artifact's list, with its proofs if the checker accepts them for it."""
    if outcome.status == "holds" and outcome.listed["proofs"]:
        try:
            artifact.add({"name": entry.name, **outcome.listed})
            return True
        except (Rejected, Unsupported, ExpressionError) as failure:
            words = f"The checker does not accept its proofs: {str(failure).rstrip('.')}."
            # A counterexample is exact without them, and so is an optimum past the checker's limit.
            if entry.kind == "counterexample" or (
                entry.kind == "optimum" and isinstance(failure, Unsupported)
            ):
                outcome.notes.append(words)
            else:
                outcome.status, outcome.reason = "unknown", words
    artifact.add({"name": entry.name, "proofs": []})
    return False
