"""Walks along tokens, and takes arguments, groups and environments as TeX does."""

from collections.abc import Iterable
from typing import NamedTuple

from exactefs.tex.tokens import TexError, Token, spell


class Environment(NamedTuple):
    name: str
    body: list[Token]


class Cursor:
    """The tokens that are still to be read. Spaces are passed over, except by `take_raw`."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self._ahead = list(tokens)[::-1]
        start = self._ahead[-1].start if self._ahead else 0
        self.last = Token("", start, start)

    def __bool__(self) -> bool:
        """Whether any token is left, even a space."""
        return bool(self._ahead)

    def peek(self) -> Token:
        """The next token that is no space. At the end, a token whose text is empty."""
        for token in reversed(self._ahead):
            if not token.is_space:
                return token
        return Token("", self.last.end, self.last.end)

    def take_raw(self) -> Token:
        if not self._ahead:
            raise self.last.error(f"something is missing after {self.last.text}")
        self.last = self._ahead.pop()
        return self.last

    def take(self) -> Token:
        while self._ahead and self._ahead[-1].is_space:
            self._ahead.pop()
        return self.take_raw()

    def accept(self, *texts: str) -> Token | None:
        """Takes the next token if it is one of these."""
        return self.take() if self.peek().text in texts else None

    def push(self, tokens: Iterable[Token]) -> None:
        """Puts tokens in front of those that are left."""
        self._ahead.extend(list(tokens)[::-1])

    def rest(self) -> list[Token]:
        tokens, self._ahead = self._ahead[::-1], []
        return tokens

    def argument(self) -> list[Token]:
        """The inside of a group, or else one token."""
        if self.peek().text == "}":
            raise self.last.error(f"something is missing after {self.last.text}")
        token = self.take()
        return self.until("}") if token.text == "{" else [token]

    def optional(self, opening: str = "[", closing: str = "]") -> list[Token] | None:
        """The inside of an optional argument, if one comes next."""
        return self.until(closing) if self.accept(opening) else None

    def name(self) -> str:
        """An argument as text, such as a label or the name of an environment."""
        return spell(self.argument()).strip()

    def until(self, closing: str) -> list[Token]:
        """All before the next `closing` that is in no group. That is taken too."""
        opening = self.last
        tokens: list[Token] = []
        depth = 0
        while self._ahead:
            token = self.take_raw()
            if token.text == closing and depth == 0:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0:
                break
            tokens.append(token)
        raise opening.error(f"this {opening.text} has no {closing}")

    def environment(self) -> Environment:
        r"""After a `\begin` was taken: all up to the `\end` that pairs with it."""
        opening = self.last
        name = self.name()
        body: list[Token] = []
        unclosed, closer = [r"\end"], {opening.text: r"\end", "{": "}"}
        while unclosed:
            if not self._ahead:
                raise opening.error(rf"this {opening.text} has no \end")
            body.append(token := self.take_raw())
            if token.text in closer:
                unclosed.append(closer[token.text])
            elif token.text in closer.values() and unclosed.pop() != token.text:
                raise token.error(f"this {token.text} closes nothing that is open here")
        start = body.pop().start
        if (closed := self.name()) != name:
            raise TexError(rf"\begin{{{name}}} is ended by \end{{{closed}}}", start, self.last.end)
        return Environment(name, body)
