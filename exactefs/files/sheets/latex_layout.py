"""The commands that only place or style text, and so can be taken out without changing it."""

from collections.abc import Iterable, Iterator

from exactefs.tex import Cursor, Token, spell

TEXT = r"\text"  # stands for every command that sets its argument as text
GAP = r"\quad"  # stands for all that keeps two things visibly apart

# By the arguments that say how: `*` a star, `[` and `(` optional ones, `{` a required one, and
# `1` one that may lack its braces. What is styled comes after these, and stays.
_STYLES = {
    "": "bf it rm sf tt sc sl em bfseries mdseries itshape scshape slshape upshape normalfont "
    "ttfamily rmfamily sffamily boldmath unboldmath mathbf mathit mathrm mathsf mathtt mathnormal "
    "bm boldsymbol underline uline hl boxed tiny scriptsize footnotesize small normalsize large "
    "Large centering raggedright raggedleft Centering RaggedRight RaggedLeft arraybackslash "
    "displaystyle textstyle scriptstyle big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr "
    "Biggr left right strut mathstrut relax protect noindent hfill hfil xspace nonumber notag "
    "nopagebreak newpage ! / - @",
    "[": "toprule midrule bottomrule hline hdashline addlinespace pagebreak bigstrut",
    "{": "cline cdashline hhline noalign vphantom label Xhline",
    "*{": "vspace tag",
    "[{": "color textcolor cellcolor rotatebox arrayrulecolor",
    "[{[[": "rowcolor columncolor",
    "[({": "cmidrule",
    "{{{": "specialrule",
    "*[{": "caption",
}
_GAPS = {
    "": "quad qquad enspace newline linebreak par",
    "1": "phantom hphantom",
    "{": "tnote",
    "*{": "hspace",
    "[": "footnotemark",
    "[{": "footnote tablefootnote",
    "[{{": "rule",
    "*[[{": "cite citep",
}
_BOXES = {
    "": "text textnormal mbox fbox emph textbf textit textrm textsf texttt textsc textsl textup",
    "*[": "makecell thead shortstack",
    "[[": "makebox",
    "[{": "colorbox",
    "[[[{": "parbox",
}
_COMMANDS = {
    "\\" + name: (arguments, replacement)
    for kinds, replacement in ((_STYLES, ""), (_GAPS, GAP), (_BOXES, TEXT))
    for arguments, names in kinds.items()
    for name in names.split()
}
_FENCES = (r"\left", r"\right")


def without_layout(tokens: Iterable[Token]) -> Iterator[Token]:
    cursor = Cursor(tokens)
    while cursor:
        token = cursor.take_raw()
        if token.text not in _COMMANDS:
            yield token
            continue
        arguments, replacement = _COMMANDS[token.text]
        skip_arguments(cursor, arguments)
        if token.text in _FENCES:
            cursor.accept(".")
        if replacement:
            yield token._replace(text=replacement)


def skip_arguments(cursor: Cursor, arguments: str) -> None:
    for kind in arguments:
        if kind == "*":
            cursor.accept("*")
        elif kind == "1":
            cursor.argument()
        elif kind == "{":
            # Without its braces, a colour or a length would swallow the first digit of a number.
            if cursor.peek().text != "{" and not cursor.peek().text.endswith("width"):
                raise cursor.last.error(
                    f"an argument in braces is missing after {cursor.last.text}"
                )
            cursor.argument()
        else:
            cursor.optional(kind, "]" if kind == "[" else ")")


def whole_number(tokens: list[Token], after: Token) -> int:
    text = spell(tokens).strip()
    if not (len(text) < 5 and text.removeprefix("-").isdecimal()):
        raise after.error(f"{after.text} needs a whole number")
    return int(text)
