import json
from typing import NamedTuple

import pytest

from exactefs.cli.app import build_app


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def words(self):
        """The output, whatever its line breaks and alignment."""
        return " ".join(self.out.split())

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command in this process, in an empty folder, on a screen of 80 columns."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("EXACTEFS_TRACEBACK", "1")

    def invoke(name, *arguments):
        with pytest.raises(SystemExit) as ended:
            build_app([name])([name, *map(str, arguments)], prog_name="exactefs")
        return Outcome(ended.value.code, *capsys.readouterr())

    return invoke


@pytest.fixture
def file(tmp_path):
    """Save JSON in that folder, and return the file's name."""

    def save(name, **document):
        (tmp_path / name).write_text(json.dumps(document))
        return name

    return save
