"""The lemmas of the paper: the folder of their claims file, kept here as one archive."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from proofs_check.errors import Rejected, require
from proofs_check.manuscript.folder import checked_claims

STORE = Path(__file__).with_name("paper.zip")


@contextmanager
def stored() -> Iterator[zipfile.Path]:
    try:
        with zipfile.ZipFile(STORE) as archive:
            yield zipfile.Path(archive)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile) as error:
        raise Rejected(f"the stored proofs, {STORE}, cannot be read: {error}") from None


def replay_paper() -> Iterator[str]:
    """A line for each group of lemmas once it is proved, then the total. May raise `Rejected`."""
    count = 0
    with stored() as folder:
        for title, statements in checked_claims(folder):
            require(statements, f"no proof of {title!a} is stored")
            count += len(statements)
            yield f"{len(statements):3} proved: {title}"
    yield f"All {count} lemmas are proved. They are the algebra; what joins them is prose."
