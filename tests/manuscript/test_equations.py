import re

import pytest

from exactefs import InputError, audit
from exactefs.files.manuscript.equations import Manuscript

SOURCE = r"""\newcommand{\sq}[1]{(#1)^2}
\begin{document}
\section{Squares}\label{sec}
% \begin{equation}\label{one} 1 = 2 \end{equation}
\begin{equation}\label{one} \sq{a+b} \ge 4ab \end{equation}
\input{more}
\begin{align}
  x &= 1 \label{first} \\
  \sq{x+1} &= x^2 + 2x + 1 \nonumber \\
    &\ge 4x \label{second} \\
  y &= 2 \label{third}
\end{align}
\begin{equation} 1 = 1 \label{twice} \end{equation}
\begin{equation} 2 = 2 \label{twice} \end{equation}
\end{document}
"""
MORE = r"""Some words.
\begin{align*}
  \sq{a-b} &= a^2 - 2ab + b^2 \label{chain} \\
     &\le a^2 + b^2.
\end{align*}
"""


@pytest.fixture
def source(tmp_path):
    (tmp_path / "more.tex").write_text(MORE)
    (tmp_path / "main.tex").write_bytes(SOURCE.replace("\n", "\r\n").encode())
    return tmp_path / "main.tex"


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ("one", r"(a+b)^2\ge4ab"),
        ("first", "x=1"),
        ("second", r"(x+1)^2=x^2+2x+1\\\ge4x"),
        ("third", "y=2"),
    ],
)
def test_a_label_takes_its_own_rows_with_the_macros_expanded(source, label, text):
    found = Manuscript(source).equation(label).text
    assert re.sub(r"\\label\{\w+\}|\\nonumber|[\s&]", "", found) == text


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("sec", "line 3: 'sec' labels no"),
        ("twice", "line 14: .* second time"),
        ("on", "mean 'one'"),
    ],
)
def test_a_label_that_is_not_one_equation_s_is_refused(source, label, words):
    with pytest.raises(InputError, match=words):
        Manuscript(source).equation(label)


def test_a_false_link_is_placed_in_the_file_that_holds_it(source):
    claims = source.with_name("claims.toml")
    steps = ("label = ['one', 'second']", "label = 'chain'", r"prove = '\sq{t} \ge 0'")
    claims.write_text("\n[[claim]]\n".join(["source = 'main.tex'", *steps]))
    true, false, typed = audit(claims)
    assert (true.status, false.status, typed.status) == ("holds", "fails", "holds")
    assert (false.file, false.line) == (str(source.with_name("more.tex")), 4)


def test_a_source_that_takes_itself_in_is_refused(tmp_path):
    (tmp_path / "loop.tex").write_text(r"\input{loop}")
    with pytest.raises(InputError, match="or itself"):
        Manuscript(tmp_path / "loop.tex")


@pytest.mark.parametrize(
    "rows",
    [
        r"& 1 - \nonumber \\ & x^2 \ge 0 \label{it}",
        r"1 - \\ x^2 &\ge 0 \label{it}",
        r"0 &\le 1 - \\ x^2 &\le x^2 + 1 \label{it}",
        r"x^2 + 2 &\ge 2 \label{it} \\ & \left(1 + x^2\right)",
        r"x^2 + 2 &\ge 2 \label{it} \\ & (1 + x^2) \ge 0",
        r"x^2 &\ge 0 \label{it} \\ & + 1",
    ],
)
def test_a_false_equation_is_not_cut_into_true_rows(tmp_path, rows):
    (tmp_path / "a.tex").write_text(rf"\begin{{align}} {rows} \\ y &= y \label{{y}} \end{{align}}")
    (tmp_path / "claims.toml").write_text("source = 'a.tex'\n[[claim]]\nlabel = 'it'")
    assert audit(tmp_path / "claims.toml").status != "holds"


@pytest.mark.parametrize(
    "line", [r"\input defs", r"\input{defs.tex}", r"\usepackage[a]{amsmath, defs}"]
)
def test_macros_are_taken_from_the_author_s_other_files(tmp_path, line):
    for suffix in ("tex", "sty"):
        (tmp_path / f"defs.{suffix}").write_text(r"\renewcommand{\cc}{-1}")
    (tmp_path / "a.tex").write_text("\n".join([r"\newcommand{\cc}{1}", line, ""]))
    assert Manuscript(tmp_path / "a.tex").expanded(r"\cc") == "-1"
