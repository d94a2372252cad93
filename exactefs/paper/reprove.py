"""`python -m exactefs.paper.reprove`: audit claims.toml, and store all its proofs afresh."""

import io
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from exactefs.manuscript.running import audit
from exactefs.model.errors import InputError
from exactefs.paper.auditing import lemmas
from exactefs.system.output import whole_file
from proofs_check.manuscript import paper
from proofs_check.manuscript.folder import LIST

SECONDS_A_LEMMA = 300


def reprove() -> int:
    """The number of proofs. Unless every claim is proved, the stored ones are left as they are."""
    with TemporaryDirectory() as scratch:
        for claim in audit(lemmas.CLAIMS, out=scratch, time_limit=SECONDS_A_LEMMA):
            if not claim.certified:
                raise InputError(f"{claim.name}: {claim.status}. {claim.reason}")
        proofs, packed = sorted(Path(scratch).glob("proofs/*")), io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for path in (Path(scratch, LIST), *proofs):
                undated = zipfile.ZipInfo(path.relative_to(scratch).as_posix())
                archive.writestr(undated, path.read_bytes(), zipfile.ZIP_DEFLATED)
    with whole_file(paper.STORE) as stream:
        stream.write(packed.getvalue())
    return len(proofs)


if __name__ == "__main__":
    try:
        print(f"Wrote {reprove()} proofs to {paper.STORE}.")
    except InputError as error:
        sys.exit(str(error))
