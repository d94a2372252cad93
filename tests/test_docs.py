"""Every example in the manual runs, and shows what it says."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """The environment of a folder with the examples, where both commands are this checkout's."""
    programs, folder = tmp_path / "bin", tmp_path / "work"
    programs.mkdir()
    for name, words in (("python", ""), ("exactefs", "-m exactefs")):
        (programs / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {words} "$@"\n')
        (programs / name).chmod(0o755)
    shutil.copytree(EXAMPLES, folder / "examples")
    monkeypatch.chdir(folder)
    path = f"{programs}{os.pathsep}{os.environ['PATH']}"
    return os.environ | {"PATH": path, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "COLUMNS": "80"}


def run_console(block, environment):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, expected = re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", example).groups()
        stated = re.search(r"# exit (\d+)$", command)
        done = subprocess.run(
            ["bash", "-c", command], env=environment, capture_output=True, encoding="utf-8"
        )
        seen = f"$ {command}\n{done.stdout}{done.stderr}"
        assert done.returncode == (int(stated[1]) if stated else 0), seen
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), seen


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash")
@each_page
def test_the_examples_show_their_real_output(page, shell):
    names = {}
    for kind, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert kind in ("console", "pycon", "sh", "text"), f"a {kind} block would go untested"
        if kind == "console":
            run_console(block, shell)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs


@each_page
def test_links_lead_to_pages_and_headings_that_exist(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for link in re.findall(r"\]\((?!http)([^)]+)\)", re.sub(r"`[^`]*`", "", text)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
