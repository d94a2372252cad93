"""Tokens, arguments and macros, against the rules in The TeXbook's chapters 8 and 20."""

import pytest

from exactefs.tex import UNREADABLE, Cursor, Macros, TexError, read, spell


@pytest.mark.parametrize(
    ("source", "typeset"),
    [
        ("a  \n b", "a b"),
        ("1% note\n   2", "12"),
        ("a%\n\nb", r"a\par b"),
        (r"\alpha  b\% c", r"\alpha b\% c"),
        (r"a\iffalse b\ifx\p\q c\else d\fi\else e\fi f", "aef"),
        (r"\iftrue a\else b\fi", "a"),
        (r"\iffalse a \iff b \ifthenelse{x}{y}{z}\fi c", "c"),
        (r"\newif\ifold\ifold a\fi\oldtrue\ifold b\else c\fi", "b"),
        ("a\\begin{comment}\n{ % \\end{comment}b", "ab"),
        (r"\verb|%{|a\begin{verbatim}\iffalse\end{verbatim}", r"\verb a\verb"),
        (r"a\end{document}b", "a"),
        (r"\newcommand{\f}[2][x]{#1+#2}\f y,\f[z]{uv}", "x+y,z+uv"),
        (r"\def\f#1#2{#2#1}\f 123", "213"),
        (r"\def\a{1}{\def\a{2}\a}\a", "{2}1"),
        (r"\def\a{1}{\gdef\a{2}}\a", "{}2"),
        (r"\def\a{1}\providecommand\a{2}\a\renewcommand*\a{3}\a", "13"),
        (r"\let\old\phi\let\phi\varphi\old\phi", r"\phi\varphi"),
        (r"\DeclareMathOperator*{\am}{arg}\am", r"\operatorname{arg}"),
        (r"\DeclarePairedDelimiter\abs||\abs*{x}", r"\left|x\right|"),
        (r"\def\a#1.{#1}\a", UNREADABLE),
        (r"\ifx ab\def\a{1}\else\def\a{2}\fi\a", r"\ifx ab\else\fi" + UNREADABLE),
    ],
)
def test_what_is_typeset(source, typeset):
    assert spell(read(source)) == typeset


def test_macros_serve_other_text_and_keep_the_place_of_their_use():
    macros = Macros.of(r"\newcommand\half[1]{#1/2} \begin{document} Text. \end{document}")
    assert read(r"1+\half x", macros)[2:] == [("x", 8, 9), ("/", 2, 9), ("2", 2, 9)]


@pytest.mark.parametrize(
    ("source", "place"),
    [(r"\def\a{\a\a}\a", r"\a"), (r"x\iffalse y", r"\iffalse"), (r"\def\a{1", "{")],
)
def test_a_fault_has_its_place(source, place):
    with pytest.raises(TexError) as caught:
        read(source)
    assert source[caught.value.start : caught.value.end] == place


def test_an_argument_without_braces_is_one_token():
    cursor = Cursor(read("12 {3{4}}"))
    assert [cursor.name() for _ in range(3)] == ["1", "2", "3{4}"]


def test_a_group_must_end_inside_its_environment():
    cursor = Cursor(read(r"\begin{a}{b\end{a}}"))
    cursor.take()
    with pytest.raises(TexError, match="closes nothing"):
        cursor.environment()
