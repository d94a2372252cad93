import json
import sys
from xml.etree import ElementTree

import nbformat
import pytest
from nbclient import NotebookClient

from exactefs import Claim, Instance, compare, explain, solve, verify
from exactefs.model.solution import Progress
from tests.report.samples import AWKWARD, LONG_NUMBERS, LONG_REVENUE, NAMES
from tests.support import EXAMPLES, ROOT

SOLUTION = solve(AWKWARD)
RESULTS = [
    *(AWKWARD, SOLUTION, SOLUTION.contract, Claim(1, SOLUTION.contract), verify(AWKWARD, 0)),
    *(explain(SOLUTION), explain(SOLUTION).agents["$z$"]),
]


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: type(result).__name__)
def test_a_result_shows_as_tables_in_which_names_are_text(result):
    source = result._repr_html_()
    tree = ElementTree.fromstring(source.replace("<wbr>", ""))
    cells = {"".join(cell.itertext()).removesuffix(" (own)") for cell in tree.iter("td")}
    assert set(NAMES) <= cells
    assert not [*tree.iter("b"), *tree.iter("script")]
    assert "$z$" not in source  # a notebook would set it as mathematics


def test_a_shortened_number_keeps_its_whole_value():
    assert f'title="{LONG_REVENUE}"' in compare(LONG_NUMBERS)._repr_html_()


def test_a_long_table_is_cut_and_says_so():
    many = Instance([1] * 500, [[1] * 500], [[0] * 500])
    assert "The first 60 of 500 rows" in many._repr_html_()
    assert "t61" not in many._repr_html_()


def test_a_result_without_tables_falls_back_on_its_repr():
    assert Progress(revenue=None, bound=1, nodes=0, seconds=0)._repr_html_() is None


def test_the_tutorial_goes_from_an_instance_to_a_proof_a_counterexample_and_a_formula(
    tmp_path, monkeypatch
):
    kernel = tmp_path / "kernels" / "python3"  # this interpreter, whatever the user has installed
    kernel.mkdir(parents=True)
    arguments = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(
        json.dumps({"argv": arguments, "language": "python", "display_name": "test"})
    )
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(EXAMPLES / "tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    tables = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert all(
        words in tables for words in ("237/980", "suboptimal", "Refuted", "<msqrt>", "budget")
    )
    assert any("Accepted: optimal" in output.get("text", "") for output in outputs)
    assert any("image/png" in output.get("data", {}) for output in outputs)
