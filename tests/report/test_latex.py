import shutil
import subprocess
from fractions import Fraction

import pytest

from exactefs import Instance, ParametricInstance, compare, explain, read_instance, solve, verify
from exactefs.explore.counterexamples import refute
from exactefs.report import explore  # noqa: F401  (it registers a counterexample's tables)
from exactefs.report.describe import describe
from exactefs.report.layout.blocks import Table, Text
from exactefs.report.layout.latex import as_latex
from tests.report.samples import AWKWARD, LARGE, LONG_NUMBERS, NAMES
from tests.support import EXAMPLES, case


def compiled(engine, preamble, body, folder):
    """The log, and the text of the document without its spaces."""
    if not (shutil.which(engine) and shutil.which("pdftotext")):
        pytest.skip(f"needs {engine} and pdftotext")
    (folder / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}{preamble}"
        f"\\begin{{document}}\n{body}\\end{{document}}\n",
        encoding="utf-8",
    )
    options = {"cwd": folder, "capture_output": True, "encoding": "utf-8", "errors": "replace"}
    made = subprocess.run([engine, "-interaction=nonstopmode", "paper.tex"], **options)
    assert made.returncode == 0, made.stdout
    text = subprocess.run(["pdftotext", "-layout", "paper.pdf", "-"], **options).stdout
    return made.stdout, "".join(text.split())


def latex_of(*results):
    return "\n".join(as_latex(describe(result)) for result in results)


@pytest.fixture(scope="module")
def everything():
    solution = solve(AWKWARD)
    letters = Instance([1], [[1]] * 3, [[0]] * 3, ["*Dąbrowski--Müller", "Þór `\"'|", "(Ω) 😀"])
    return latex_of(
        *(AWKWARD, solution, explain(solution), compare(AWKWARD), verify(AWKWARD, 1), letters),
        *(solve(LONG_NUMBERS), refute("2 * efs >= opt", agents=2)),
    )


def test_everything_compiles_under_pdflatex_with_booktabs_alone(everything, tmp_path):
    _, text = compiled("pdflatex", "", everything, tmp_path)
    # Its default fonts draw an underscore as a rule, and $ as a picture.
    assert all(name in text for name in ("<b>x</b>", "[red]y", "=1+1", "b&50%", "[U+674E]"))
    assert "Refuted" in text


def test_awkward_names_come_out_as_typed_with_a_font_that_has_them(everything, tmp_path):
    fonts = subprocess.getoutput("fc-list : family")
    if "Noto Serif CJK SC" not in fonts:
        pytest.skip("needs the font Noto Serif CJK SC")
    preamble = r"\usepackage{fontspec}\setmainfont{Noto Serif CJK SC}"
    _, text = compiled("xelatex", preamble, everything, tmp_path)
    assert all(name.replace(" ", "") in text for name in [*NAMES, AWKWARD.tasks[0]])


def test_ten_agents_and_thirty_tasks_stay_inside_the_page(tmp_path):
    solution = solve(LARGE, method="approximate")
    body = latex_of(LARGE, solution, compare(LARGE, time_limit=0), case("lower-bound-10"))
    log, text = compiled("pdflatex", "", body, tmp_path)
    assert "Overfull" not in log
    assert "t30" in text


def test_a_decimal_is_called_equal_only_if_it_is():
    numbers = [Fraction(1, 4), Fraction(-1, 3), Fraction(3, 10**9), Fraction(7)]
    assert [as_latex([Text([number])]).splitlines()[2] for number in numbers] == [
        r"\noindent $\frac{1}{4} = 0.25$",
        r"\noindent $-\frac{1}{3} \approx -0.3333$",
        r"\noindent $\frac{3}{1000000000} = 3 \cdot 10^{-9}$",
        r"\noindent $7$",
    ]


def test_a_long_table_is_divided_and_loses_no_row():
    source = as_latex([Table(["name"], [[f"row{at}."] for at in range(100)])])
    assert source.count(r"\toprule") == 4
    assert all(source.count(f"row{at}.") == 1 for at in range(100))


def test_formulas_compile_inside_the_page_however_long(tmp_path):
    long = " + ".join(f"t^{power}/{9973 + power}" for power in range(1, 9))
    instance = ParametricInstance(
        [1], [[f"1/2 + {long}"], ["9/10"]], [["t/7"], ["2/5"]], parameter="0 < t <= 1"
    )
    example = read_instance(EXAMPLES / "example-delta.json")
    body = latex_of(example, solve(example), compare(example), verify(example, 0), solve(instance))
    log, text = compiled("pdflatex", r"\usepackage{amsmath}", body, tmp_path)
    assert r"\begin{cases}" in body
    assert "Overfull" not in log
    assert "Thelongformulas" in text


def test_a_heading_is_never_left_at_the_foot_of_a_page(tmp_path):
    body = r"\vspace*{15cm}" + latex_of(solve(LARGE, method="approximate"))
    compiled("pdflatex", "", body, tmp_path)
    pages = subprocess.check_output(["pdftotext", tmp_path / "paper.pdf", "-"], text=True)
    assert "owner" in next(page for page in pages.split("\f") if "Contract" in page)
