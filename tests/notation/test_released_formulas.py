import subprocess
import sys

import pytest

from exactefs import prove
from proofs_check.algebra.syntax import ExpressionError
from proofs_check.algebra.syntax_text import as_text
from proofs_check.released.formulas import parse_released
from tests.support import DATA, ROOT


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("x² + β² ≥ 2βx", "x^2 + β^2 >= 2*β*x"),
        ("a > 0 implies b > 0 implies c > 0", "a > 0 implies (b > 0 implies c > 0)"),
        ("x^10 + 2e-1 > x₁*my_rate", "x^10 + 0.2 > x₁*my_rate"),
        ("||x|-|y|| + 2|a||b|", "abs(abs(x) - abs(y)) + 2*abs(a)*abs(b)"),
        (r"\sum_{k=1}^n (2k-1) + 1 = \frac12 n^2", "sum(2*k - 1, k, 1, n) + 1 == 1/2*n^2"),
        (
            r"W_{i+1} < \left|W_i\right| \implies 2\frac{x}{2} > 0",
            "W_{i+1} < abs(W_i) implies 2*(x/2) > 0",
        ),
    ],
)
def test_what_the_release_read_rightly_is_still_read(pasted, plain):
    assert as_text(parse_released(pasted)) == plain


@pytest.mark.parametrize(
    "text",
    [
        *(
            r"\sum_{i=1}^3 p_{ik}",
            "sum(xₖ, k, 1, 3)",
            r"\sum_{i=1}^n i + i",
            r"\prod_{i=1}^n i \cdot c",
        ),
        *(r"\log^2 x", "log^2 x", r"\ln(x)^2", "(p-c)^+ - s", r"(x)^- y \le 0", "e/(2e-1)"),
        *(r"\frac{1}{2e-1}", r"\alpha'_i", "p_{i,k}r_k", r"\Delta p", "Δ p", r"2\frac{1}{2}"),
        *(r"\frac{d}{dx} x", r"a > 0 \implies b > 0 \implies c > 0", r"\frac 12 (a+b)"),
        *(r"\binom n23", r"\sqrt 23", r"x^23 \le 1", r"\left|2\left|x\right|-1\right|", "|2|x|-1|"),
        *(r"{a+b}^2 \ge 0", r"ab^2 \ge 0", "n2^n", r"x^{(t)} \ge 0", r"n!=n \cdot k", "p _1"),
        *(r"\mathrm{2x}", "k\N{HANGUL FILLER}", "\N{CYRILLIC SMALL LETTER A}", "𝑥", "xᵏ"),
    ],
)
def test_what_the_release_misread_is_refused(text):
    with pytest.raises(ExpressionError, match="misread"):
        parse_released(text)


def modules_that_replay(path):
    code = (
        "import runpy, sys\n"
        "try: runpy.run_module('proofs_check', run_name='__main__')\n"
        "except SystemExit as stop: print(stop.code, *sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-S", "-c", code, path]
    code, *modules = subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True
    ).stderr.split()
    assert code == "0"
    return [
        m for m in modules if m.startswith(("proofs_check.released", "exactefs", "unicodedata"))
    ]


def test_only_a_released_proof_loads_code_that_knows_notation(tmp_path):
    prove(r"\sum_{i=1}^n β_i^2 \ge 0", certificate=tmp_path / "proof.jsonl")
    assert modules_that_replay(tmp_path / "proof.jsonl") == []
    assert "proofs_check.released.latex" in modules_that_replay(DATA / "formats" / "proof-1.jsonl")
