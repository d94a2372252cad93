import errno
import os
import subprocess
import sys

import pytest

from exactefs import InputError
from exactefs.system.output import require_writable, whole_file, write_text
from tests.support import ROOT


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "proof.jsonl"
    path.write_text("earlier")
    return path


def test_a_full_disk_keeps_the_earlier_file_and_leaves_no_draft(earlier):
    with pytest.raises(InputError, match="No space left"), whole_file(earlier) as stream:
        stream.write(b"half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["earlier"]


def test_a_kill_in_mid_write_keeps_the_earlier_file(earlier):
    script = (
        "import os, sys\nfrom exactefs.system.output import whole_file\n"
        "with whole_file(sys.argv[1]) as s:\n s.write(b'half'); s.flush(); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, earlier], cwd=ROOT).returncode == 9
    assert earlier.read_text() == "earlier"


def test_a_replaced_file_keeps_its_permissions_and_its_links(earlier):
    earlier.chmod(0o600)
    link = earlier.with_name("link")
    link.symlink_to(earlier)
    write_text(link, "new")
    assert (link.is_symlink(), earlier.read_text(), earlier.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


def test_a_pipe_is_written_in_place(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_text(tmp_path / "pipe", "through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)


def test_an_output_that_cannot_be_written_or_is_an_input_is_refused(earlier):
    for path, words in (
        (earlier.parent, "is a folder"),
        (earlier.parent / "missing" / "x", "folder does not exist"),
        (earlier / "x", "cannot be written"),
        ("", "is a folder"),
        (f"{earlier.parent}/./{earlier.name}", "also an input"),
    ):
        with pytest.raises(InputError, match=words):
            require_writable(path, [earlier])
    require_writable(earlier)
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["earlier"]
