"""Expands an author's macros, and drops the branches of conditionals that TeX would skip."""

from dataclasses import dataclass, field

from exactefs.tex.cursor import Cursor
from exactefs.tex.tokens import Token, tokenize

# Stands where a macro is used whose meaning is not certain. No reader knows this command, so the
# use is refused in a formula or a table, and does no harm in the prose around them.
UNREADABLE = r"\?unreadable"

MAX_EXPANDED_TOKENS = 500_000

_LATEX_DEFINITIONS = {
    r"\newcommand",
    r"\renewcommand",
    r"\providecommand",
    r"\DeclareRobustCommand",
}
_TEX_DEFINITIONS = {r"\def", r"\gdef", r"\edef", r"\xdef"}
# Definitions that are not followed, with how many arguments each has after the name.
_OTHER_DEFINITIONS = {
    r"\NewDocumentCommand": 2,
    r"\RenewDocumentCommand": 2,
    r"\DeclareDocumentCommand": 2,
    r"\ProvideDocumentCommand": 2,
    r"\newenvironment": 2,
    r"\renewenvironment": 2,
}
_TRUTH = {r"\iftrue": True, r"\iffalse": False}
_PRIMITIVE_TESTS = {r"\if", r"\ifx", r"\ifmmode", r"\ifhmode", r"\ifvmode", r"\ifpdf"}


@dataclass(frozen=True)
class _Macro:
    body: tuple[str, ...]
    arguments: int = 0
    default: tuple[str, ...] | None = None
    # A copy, by \let, of a command of TeX's own: its body keeps that meaning.
    builtin: bool = False
    # A paired delimiter may be followed by a star or a size.
    sized: bool = False


_UNCERTAIN = _Macro((UNREADABLE,))


@dataclass(frozen=True)
class Macros:
    """The macros that are in force at the end of a manuscript."""

    _by_name: dict[str, _Macro] = field(default_factory=dict)

    @classmethod
    def of(cls, source: str) -> "Macros":
        expansion = _Expansion(source, cls())
        expansion.run()
        return cls(expansion.macros)

    def __contains__(self, command: str) -> bool:
        return command in self._by_name


def read(source: str, macros: Macros | None = None) -> list[Token]:
    """The tokens that TeX would typeset: definitions are obeyed and gone, and macros expanded.

    A token from the body of a macro has the place of its use. An argument keeps its own.
    """
    return _Expansion(source, macros or Macros()).run()


def opens_conditional(token: Token, following: Token) -> bool:
    r"""Whether a `\fi` belongs to `token`. Commands like `\ifthenelse` take groups instead."""
    return (
        token.text.startswith(r"\if")
        and token.text != r"\iff"
        and (token.text in _TRUTH or following.text != "{" or token.text in _PRIMITIVE_TESTS)
    )


class _Expansion:
    def __init__(self, source: str, macros: Macros) -> None:
        self.cursor = Cursor(tokenize(source))
        self.macros = dict(macros._by_name)
        self.output: list[Token] = []
        self.work = 0
        # For each open group, the meanings that its definitions hid.
        self.hidden: list[dict[str, _Macro | None]] = []
        # For each open conditional, whether it was decided. The others stay in the output.
        self.decided: list[bool] = []

    def run(self) -> list[Token]:
        while self.cursor:
            token = self.cursor.take_raw()
            if token.text in self.macros:
                self._expand(token, self.macros[token.text])
            elif not (token.is_command and (self._definition(token) or self._conditional(token))):
                self._keep(token)
        return self.output

    def _keep(self, token: Token) -> None:
        self.output.append(token)
        if token.text in ("{", r"\begingroup", r"\begin"):
            self.hidden.append({})
        elif token.text in ("}", r"\endgroup", r"\end") and self.hidden:
            for name, macro in self.hidden.pop().items():
                if macro is None:
                    self.macros.pop(name, None)
                else:
                    self.macros[name] = macro

    def _expand(self, use: Token, macro: _Macro) -> None:
        if macro.builtin:
            token = use._replace(text=macro.body[0])
            if not self._conditional(token):
                self._keep(token)
            return
        if macro.sized and not self.cursor.accept("*"):
            self.cursor.optional()
        arguments: list[list[Token]] = []
        if macro.default is not None:
            given = self.cursor.optional()
            default = [use._replace(text=text) for text in macro.default]
            arguments.append(default if given is None else given)
        while len(arguments) < macro.arguments:
            if self.cursor.peek().text in ("", "}"):
                self.output.append(use._replace(text=UNREADABLE))
                return
            arguments.append(self.cursor.argument())
        end = max(use.end, self.cursor.last.end)
        tokens: list[Token] = []
        body = iter(macro.body)
        for text in body:
            if text == "#" and (text := next(body, "#")) in map(str, range(1, len(arguments) + 1)):
                tokens += arguments[int(text) - 1]
            else:
                tokens.append(Token(text, use.start, end))
            if self.work + len(tokens) > MAX_EXPANDED_TOKENS:
                raise use.error(f"the macro {use.text} expands to too much text, or without end")
        self.work += len(tokens)
        self.cursor.push(tokens)

    def _definition(self, token: Token) -> bool:
        """Obeys the definition that starts with `token`, if one does."""
        cursor, command = self.cursor, token.text
        if command in _LATEX_DEFINITIONS:
            cursor.accept("*")
            name, macro = cursor.name(), self._latex_macro()
            if command != r"\providecommand" or name not in self.macros:
                self._define(name, macro)
        elif command in _TEX_DEFINITIONS:
            name, macro = cursor.take().text, self._tex_macro()
            expands_now = command in (r"\edef", r"\xdef") and set(macro.body) & self.macros.keys()
            everywhere = command in (r"\gdef", r"\xdef")
            self._define(name, _UNCERTAIN if expands_now else macro, everywhere=everywhere)
        elif command == r"\DeclareMathOperator":
            cursor.accept("*")
            name = cursor.name()
            self._define(name, _Macro((r"\operatorname", "{", *self._texts(), "}")))
        elif command == r"\DeclarePairedDelimiter":
            name = cursor.name()
            body = (r"\left", *self._texts(), "#", "1", r"\right", *self._texts())
            self._define(name, _Macro(body, 1, sized=True))
        elif command == r"\let":
            name = cursor.take().text
            cursor.accept("=")
            other = cursor.take().text
            self._define(name, self.macros.get(other, _Macro((other,), builtin=True)))
        elif command == r"\newif":
            self._new_switch(cursor.take().text)
        elif command in _OTHER_DEFINITIONS:
            cursor.accept("*")
            name = cursor.name()
            while cursor.optional() is not None:
                pass
            for _ in range(_OTHER_DEFINITIONS[command]):
                cursor.argument()
            if name.startswith("\\"):
                self._define(name, _UNCERTAIN)
        else:
            return False
        return True

    def _texts(self) -> tuple[str, ...]:
        return tuple(token.text for token in self.cursor.argument())

    def _latex_macro(self) -> _Macro:
        count = "".join(token.text for token in self.cursor.optional() or []).strip() or "0"
        default = self.cursor.optional()
        body = self._texts()
        if count not in map(str, range(10)):
            return _UNCERTAIN
        return _Macro(body, int(count), None if default is None else tuple(t.text for t in default))

    def _tex_macro(self) -> _Macro:
        parameters = ""
        while self.cursor.peek().text != "{":
            parameters += self.cursor.take().text
        body = self._texts()
        # Anything else between the parameters delimits them.
        plain = "#1#2#3#4#5#6#7#8#9".startswith(parameters) and len(parameters) % 2 == 0
        return _Macro(body, len(parameters) // 2) if plain else _UNCERTAIN

    def _new_switch(self, test: str) -> None:
        self._define(test, _Macro((r"\iffalse",), builtin=True))
        for value in ("true", "false"):
            setter = _Macro((r"\let", test, rf"\if{value}"))
            self._define("\\" + test.removeprefix(r"\if") + value, setter)

    def _define(self, name: str, macro: _Macro, *, everywhere: bool = False) -> None:
        if not name.startswith("\\"):
            return
        if self.output and self.output[-1].text == r"\global":
            self.output.pop()
            everywhere = True
        if everywhere:
            for hidden in self.hidden:
                hidden.pop(name, None)
        elif self.hidden:
            self.hidden[-1].setdefault(name, self.macros.get(name))
        self.macros[name] = macro if all(self.decided) else _UNCERTAIN

    def _conditional(self, token: Token) -> bool:
        """Follows conditionals, and tells whether `token` is thereby dealt with."""
        if token.text in _TRUTH:
            if _TRUTH[token.text] or self._skip_branch(token) == r"\else":
                self.decided.append(True)
            return True
        if token.text.startswith(r"\if") and opens_conditional(token, self.cursor.peek()):
            self.decided.append(False)
        elif token.text == r"\fi" and self.decided:
            return self.decided.pop()
        elif token.text == r"\else" and self.decided and self.decided[-1]:
            self._skip_branch(token)
            return self.decided.pop()
        return False

    def _skip_branch(self, opening: Token) -> str:
        depth = 0
        while self.cursor:
            token = self.cursor.take_raw()
            macro = self.macros.get(token.text)
            if macro and not macro.builtin and macro is not _UNCERTAIN:
                continue
            if macro and macro.builtin:
                token = token._replace(text=macro.body[0])
            if token.text in (r"\else", r"\fi") and depth == 0:
                return token.text
            if token.text.startswith(r"\if"):
                depth += opens_conditional(token, self.cursor.peek())
            depth -= token.text == r"\fi"
        raise opening.error(rf"this {opening.text} has no \fi")
