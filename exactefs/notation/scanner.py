"""From TeX's tokens to symbols: numbers, whole names, and one spelling for each sign."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactefs.notation import vocabulary as known
from exactefs.notation.letters import LETTERS, in_ascii
from exactefs.notation.trees import Placed, fault, two_readings
from exactefs.tex import UNREADABLE, Token, spell
from proofs_check.algebra.syntax_tree import (
    CONNECTIVES,
    MAX_DEPTH,
    MAX_DIGITS,
    RESERVED,
    ExpressionError,
    TooLarge,
)
from proofs_check.digits import read_integer

# The patterns see one character for each token: THIN for a thin space, COMMAND for a command.
THIN, COMMAND = "\N{THIN SPACE}", "\\"
_LETTER = r"[^\W\d_¼-¾⅐-⅞]"
_WORD = re.compile(rf"{_LETTER}++")
_RUN = re.compile(rf"(?:{_LETTER}|[0-9])++")
_IDENTIFIER = re.compile(rf"(?:{_LETTER}|[0-9]|_(?={_LETTER}|[0-9]))++")
_NUMBER = re.compile(
    rf"(?P<whole>[1-9][0-9]{{0,2}}(?:(?:{THIN}|\{{,\}})[0-9]{{3}})++(?![0-9])|[0-9]*+)"
    r"(?:\.(?P<part>[0-9]++)|\.(?=[*/^+-]))?(?P<scale>[eE](?P<sign>[+-]?)(?P<power>[0-9]++))?"
)
_VULGAR = re.compile(r"(?:(?P<whole>[0-9]{1,9}+) ?)?(?P<fraction>[¼-¾⅐-⅞])")
_SIGN = re.compile(r"\.\.\.|\*\*|[<>=:]=|!=(?!=)|->|.")
_APPLIED = re.compile(r" ?[(\[{|]| ?[\w\\]")
_REMARK = re.compile(
    r"\s*(?:\(?(?:by|since|because|using|from|see) |\((?!For|If|Whe)[A-Z][a-z]{2})"
)

BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "|": "|", "|(": ")|"}
BRACKETS |= {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
OPERAND_STARTS = ("number", "name", "function", "frac", "binom", "root", "dots", *BRACKETS)
OPERAND_ENDS = ("number", "name", "!", "plus", "numbers", "infinity", "dots", *BRACKETS.values())
_DELIMITERS = {".", *BRACKETS, *BRACKETS.values()} - {"{", "}"}


class Symbol(NamedTuple):
    kind: str  # number, name, word (of prose), function, numbers (a set of them), or a sign
    start: int
    end: int
    text: str = ""
    value: Fraction = Fraction(0)
    subscript: tuple["Symbol", ...] = ()  # of a name
    upright: bool = False  # whether a name was set as a word
    spaced: bool = False  # whether a blank stands before it


@dataclass(frozen=True)
class Lettering:
    """What tells `xy`, a product, from `opt`, a name. All texts of one claim share it."""

    names: Collection[str]  # known to be names
    alone: Collection[str]  # the letters that also stand alone, if the texts are set as on paper
    is_tex: bool
    arguments: Collection[str] = ()  # the x of an equation such as c(x) = ax + b
    has_e: bool = False  # whether e stands alone, so that 2e-1 may not be a number

    def is_name(self, word: str) -> bool:
        lists = (self.names, LETTERS, RESERVED, known.FUNCTIONS, known.LABELS)
        return any(word in words for words in lists)

    def is_product(self, word: str) -> bool:
        if len(word) < 2 or self.is_name(word):
            return False
        alone = [letter in self.alone for letter in word]
        is_pair = len(word) == 2 and (any(alone) or not word.isupper())
        if is_pair and any(letter in self.arguments for letter in word):
            return True
        return all(alone) or (self.is_tex and (is_pair or word in "abcdef pqrstuvwxyz"))


def flattened(tokens: Sequence[Token]) -> str:
    def character(token: Token) -> str:
        if token.is_space or token.text in known.SPACES:
            return THIN if token.text == r"\," else " "
        return token.text[0]

    return "".join(map(character, tokens))


def unknown(text: str, place: Placed) -> ExpressionError:
    if text == UNREADABLE:
        return fault("this macro is too intricate to follow. Write out what it sets.", place)
    shown = f"the command {text[:40]}" if re.fullmatch(r"\\[!-~]+", text) else repr(text)
    usual = "" if len(text) > 1 else "Write with + - * / ^, comparisons, and, or, not and implies."
    return fault(f"{shown} has no meaning here. {known.REFUSALS.get(text, usual)}".strip(), place)


class Scanner:
    """Reads one list of tokens. A group or an argument gets a scanner of its own."""

    def __init__(
        self, tokens: Sequence[Token], lettering: Lettering, is_tex: bool, depth: int = 0
    ) -> None:
        self.tokens, self.lettering, self.is_tex, self.depth = tokens, lettering, is_tex, depth
        self.flat, self.at = flattened(tokens), 0
        self.symbols: list[Symbol] = []

    def scan(self) -> list[Symbol]:
        while self.next:
            spaced = self.skip_blanks()
            first, *others = [*self.read_one(), None]
            if first:
                self.symbols += [first._replace(spaced=spaced), *filter(None, others)]
        return self.symbols

    def inside(self, tokens: Sequence[Token]) -> list[Symbol]:
        if self.depth > MAX_DEPTH and tokens:
            problem = f"the expression is past the limit of {MAX_DEPTH} levels."
            raise TooLarge(problem, tokens[0].start, tokens[0].end)
        return Scanner(tokens, self.lettering, self.is_tex, self.depth + 1).scan()

    # Tokens

    @property
    def next(self) -> str:
        """The text of the next token that is no blank, or the empty text."""
        at = self.at
        while self.flat[at : at + 1] in (" ", THIN):
            at += 1
        return self.tokens[at].text if at < len(self.tokens) else ""

    def skip_blanks(self) -> bool:
        """Whether there were any. TeX drops those after a command, but they left a gap."""
        while self.flat[self.at : self.at + 1] in (" ", THIN):
            self.at += 1
        if not 0 < self.at < len(self.tokens):
            return False
        is_apart = self.tokens[self.at - 1].end < self.tokens[self.at].start
        return is_apart or self.flat[self.at - 1] in (" ", THIN)

    def take(self, count: int = 1) -> Token:
        """The next tokens as one."""
        self.skip_blanks()
        taken = self.tokens[self.at : self.at + count]
        if not taken:
            raise fault(f"something is missing after {self.last.text}.", self.last)
        self.at += count
        return Token("".join(token.text for token in taken), taken[0].start, taken[-1].end)

    @property
    def last(self) -> Token:
        return self.tokens[self.at - 1]

    def accept(self, text: str) -> bool:
        return self.next == text and bool(self.take())

    def match(self, pattern: re.Pattern[str] | str) -> str:
        """What the pattern matches right here."""
        found = re.compile(pattern).match(self.flat, self.at)
        return found[0] if found else ""

    def until(self, closing: str) -> Sequence[Token]:
        opening, start, depth = self.last, self.at, 0
        for at in range(start, len(self.tokens)):
            if depth == 0 and self.tokens[at].text == closing:
                self.at = at + 1
                return self.tokens[start:at]
            depth += (self.flat[at] == "{") - (self.flat[at] == "}")
        raise fault(f"this {opening.text} has no {closing}.", opening)

    def argument(self) -> Sequence[Token]:
        """The inside of a group, or else one token, with its own argument if it sets a letter."""
        token = self.take()
        if token.text == "{":
            return self.until("}")
        start = self.at - 1
        if token.text in (*known.ACCENTS, *known.UPRIGHT, *known.TEXT) and self.next:
            self.until("}") if self.accept("{") else self.take()
        elif token.text in known.QUOTIENTS and self.next == "{":
            self.argument(), self.argument()
        return self.tokens[start : self.at]

    def braced(self, tokens: Sequence[Token], opening: Placed) -> list[Symbol]:
        inner = self.inside(tokens)
        return [Symbol("{", opening.start, opening.end), *inner, self.symbol("}", self.last)]

    def symbol(self, kind: str, start: Placed, text: str = "") -> Symbol:
        """One that reaches from `start` to here."""
        return Symbol(kind, start.start, max(start.end, self.last.end), text)

    # Symbols

    def read_one(self) -> Iterator[Symbol]:
        text = self.next
        if vulgar := _VULGAR.match(self.flat, self.at):
            yield from self.vulgar(vulgar)
        elif self.match(r"\.?[0-9]"):
            yield self.number()
        elif self.match(_WORD):
            yield from self.word()
        elif text == "{":
            yield from self.group(self.take())
        elif text in ("^", "_"):
            yield from self.script(self.take())
        elif text.startswith(COMMAND):
            yield from self.command(self.take())
        else:
            yield from self.sign(self.take(len(self.match(_SIGN)) or 1))

    def sign(self, token: Token) -> Iterator[Symbol]:
        is_attached = self.at > 2 and self.flat[self.at - 3] not in (" ", THIN)
        if token.text == "!=" and self.is_tex and is_attached:
            raise two_readings(r"Write \ne, or a space between ! and =.", token)
        if token.text not in known.SYMBOLS:
            raise unknown(token.text, token)
        kind = known.SYMBOLS[token.text]
        if kind == "row":
            self.accept("*")
            self.at += len(self.match(r"\[-?[0-9.]++ ?[a-z]{2}\]"))
        yield self.symbol(kind, token, token.text)

    def number(self) -> Symbol:
        found = _NUMBER.match(self.flat, self.at)
        assert found
        token, part = self.take(len(found[0])), found["part"] or ""
        may_multiply = found["sign"] and found["whole"] != "1" and not part
        if may_multiply and (self.lettering.has_e or self.is_tex or self.lettering.is_tex):
            raise two_readings("Write a product as 2*e - 1, and a number as 0.2.", token)
        if re.search(r"[0-9],\Z", self.flat[: found.start()][-2:]) and re.match("0[0-9]", found[0]):
            raise fault("write numbers with a decimal point, and with no commas.", token)
        digits = re.sub("[^0-9]", "", found["whole"]) + part
        power = (found["power"] or "").lstrip("0") or "0"
        if len(power) <= len(str(MAX_DIGITS)):
            exponent = int((found["sign"] or "") + power) - len(part) - 2 * self.accept(r"\%")
            if max(len(digits) + max(exponent, 0), 1 - exponent) <= MAX_DIGITS:
                value = read_integer(digits) * Fraction(10) ** exponent
                return self.symbol("number", token, token.text)._replace(value=value)
        problem = f"the number is past the limit of {MAX_DIGITS:,} digits."
        raise TooLarge(problem, token.start, token.end)

    def vulgar(self, found: re.Match[str]) -> list[Symbol]:
        token = self.take(len(found[0]))
        fraction = unicodedata.normalize("NFKC", found["fraction"]).replace("⁄", "/")
        text = f"({found['whole']}+{fraction})" if found["whole"] else f"({fraction})"
        return self.inside([token._replace(text=character) for character in text])

    def group(self, opening: Token) -> Iterator[Symbol]:
        tokens = self.until("}")
        said = [token for token in tokens if not token.is_space]
        if said and said[0].text in known.UPRIGHT_GROUPS:
            yield from self.upright(said[1:], opening)
            return
        inner = self.inside(tokens)
        kinds = [symbol.kind for symbol in inner]
        if infix := [symbol for symbol in inner if symbol.kind == "infix"]:
            at, (first, last) = inner.index(infix[0]), self.braced([], opening)
            yield infix[0]._replace(kind=known.INFIX[infix[0].text])
            yield from (first, *inner[:at], last, first, *inner[at + 1 :], last)
        elif kinds == ["name"] and (self.next == "_" or not self.follows("function")):
            yield from self.name(inner[0])
        elif not inner and self.next in ("^", "_"):
            raise fault("this script belongs to nothing.", self.take())
        elif not inner or (len(inner) == 1 and kinds[0] not in ("name", "number", ",")):
            yield from inner
        else:
            yield from (self.symbol("{", opening)._replace(end=opening.end), *inner)
            yield self.symbol("}", self.last)

    def follows(self, *kinds: str) -> bool:
        return bool(self.symbols) and self.symbols[-1].kind in kinds

    def script(self, token: Token) -> Iterator[Symbol]:
        """One that is not part of a name: a power, or the range of a sum."""
        start = self.at
        if "".join(part.text for part in self.argument()).strip() == "+":
            yield self.symbol("plus", token)
            return
        self.at = start
        yield self.symbol(token.text, token)
        is_one = self.match(r"[A-Z](?![\w(^])|[0-9]_" if self.lettering.is_tex else "[0-9]_")
        if self.next == "(" or not (self.is_tex or is_one or self.next == "{" or token.text == "_"):
            return
        self.skip_blanks()
        word = self.match(_WORD)
        if len(self.match(r"[0-9]++(?:\.[0-9])?")) > 1 or self.next == "-":
            if self.is_tex:
                raise two_readings("TeX raises one character. Add braces, as in x^{10}.", token)
            yield from self.braced(self.tokens_of(self.match("[0-9]++") or "-"), token)
        else:
            is_whole = len(word) > 1 and self.lettering.is_name(word)
            yield from self.braced(self.tokens_of(word) if is_whole else self.argument(), token)

    def tokens_of(self, matched: str) -> Sequence[Token]:
        self.at += len(matched)
        return self.tokens[self.at - len(matched) : self.at]

    def command(self, token: Token) -> Iterator[Symbol]:
        text = token.text
        if text[1:] in LETTERS:
            digits = self.take(len(d)).text if (d := self.match(r"[0-9]++(?![.^])")) else ""
            yield from self.name(self.symbol("name", token, text[1:] + digits))
        elif text in known.FUNCTIONS:
            yield self.symbol("function", token, known.FUNCTIONS[text])
        elif text == r"\arg" and self.next in (r"\max", r"\min"):
            yield self.symbol("function", token, "arg" + self.take().text[1:])
        elif text in known.QUOTIENTS:
            yield self.symbol(known.QUOTIENTS[text], token)
            yield from self.braced(self.argument(), token)
            yield from self.braced(self.argument(), token)
        elif text == r"\sqrt":
            yield from self.root(token)
        elif text in known.INFIX:
            yield self.symbol("infix", token, text)
        elif text in known.ACCENTS:
            yield from self.accented(token)
        elif text in known.UPRIGHT:
            self.accept("*")
            yield from self.upright(self.argument(), token)
        elif text in known.UPRIGHT_GROUPS and self.next == "{":
            yield from self.upright(self.argument(), token)
        elif text in known.TEXT:
            yield from self.prose(self.argument(), token)
        elif text == r"\mathbb":
            letter = spell(self.argument()).strip()
            if letter not in ("N", "Z", "R"):
                raise unknown(text, self.symbol("", token))
            yield self.numbers(letter, token)
        elif text == r"\not" and self.next in ("=", r"\in"):
            yield self.symbol("!=" if self.take().text == "=" else "notin", token)
        elif text in (r"\left", r"\right", *known.SIZES):
            yield from self.delimiter(token)
        elif text in known.WRAPPERS:
            yield from self.wrapped(token)
        elif text in known.LAYOUT_WITH_ARGUMENT:
            self.accept("*")
            if self.next != "{":
                raise fault(f"expected an argument in braces after {text}.", token)
            self.argument()
        elif text not in known.LAYOUT:
            yield from self.sign(token)

    def root(self, token: Token) -> Iterator[Symbol]:
        if not self.is_tex or self.next == "(":
            yield self.symbol("function", token, "sqrt")
            return
        yield self.symbol("root", token)
        yield from self.braced(self.until("]") if self.accept("[") else [], token)
        yield from self.braced(self.argument(), token)

    def delimiter(self, size: Token) -> Iterator[Symbol]:
        token = self.take()
        kind = known.SYMBOLS.get(token.text)
        if kind not in _DELIMITERS and (kind != "/" or size.text not in known.SIZES):
            raise unknown(token.text, token)
        opens = size.text == r"\left" or size.text.endswith("l")
        closes = size.text == r"\right" or size.text.endswith("r")
        if kind == "|" and (opens or closes):
            kind = "|(" if opens else ")|"
        if kind != ".":
            yield self.symbol(kind or "", size, size.text)

    def wrapped(self, token: Token) -> Iterator[Symbol]:
        if token.text in (r"\textcolor", r"\overset", r"\stackrel"):
            self.argument()
        below = self.argument() if token.text == r"\underset" else []
        inner = self.inside(self.argument())
        if token.text.endswith("brace") and (self.accept("_") or self.accept("^")):
            self.argument()
        if token.text.endswith(("set", "rel")) and any(s.kind in OPERAND_ENDS for s in inner):
            raise fault(f"{token.text} is known on a comparison only.", token)
        is_list = token.text == r"\substack"
        yield from (s._replace(kind=",") if is_list and s.kind == "row" else s for s in inner)
        if below and inner and inner[-1].kind == "function":
            yield from (self.symbol("_", token), *self.braced(below, token))

    def numbers(self, letter: str, start: Placed) -> Symbol:
        """A set of numbers, with the sign that its script gives them."""
        script = ""
        while self.next in ("^", "_", "+") and len(script) < 9:
            mark = self.take().text
            script += mark if mark == "+" else spell(self.argument()).replace(" ", "")
        script = re.sub(r"\\geq?(slant)?|>=", "≥", script)
        signs = {"": "", "+": ">", "++": ">", ">0": ">", "≥1": "≥1", "≥0": "≥", "0": "≥"}
        symbol = self.symbol("numbers", start, letter)
        if script not in signs:
            raise fault("this set is not known. Give its bounds as conditions.", symbol)
        return symbol._replace(text=letter + signs[script])

    # Words and names

    def word(self) -> Iterator[Symbol]:
        word, identifier = self.match(_WORD), self.match(_IDENTIFIER)
        after = self.at + len(identifier)
        if self.follows("word") and (phrase := self.match("non-[a-z]++|a(?= (?:pos|non|rea|nat))")):
            yield self.prose_word(self.take(len(phrase)))
        elif self.is_prose(identifier):
            yield self.prose_word(self.take(len(word)))
        elif self.follows("in") and self.match(r"[NZR](?:[_^]\{?)?\+\}? ?(?:,|\Z)"):
            letter = self.take()
            yield self.numbers(letter.text, letter)
        elif word in known.FUNCTIONS and self.is_applied(word, identifier, after):
            token = self.take(len(word))
            yield self.symbol("function", token, known.FUNCTIONS[word])
            if base := self.match("[0-9]++"):
                yield from (self.symbol("_", token), *self.braced(self.tokens_of(base), token))
        elif self.lettering.is_product(word) and self.splits(word, identifier):
            letters = [self.take() for _ in word]
            yield from (Symbol("name", t.start, t.end, in_ascii(t.text)) for t in letters[:-1])
            yield from self.name(self.symbol("name", letters[-1], in_ascii(word[-1])))
        else:
            yield from self.name(self.identifier(word))

    def is_prose(self, word: str) -> bool:
        if word in CONNECTIVES or word not in known.PROSE or word in self.lettering.names:
            return word in CONNECTIVES
        if word in RESERVED and self.match(rf"{word}\("):
            return False
        if word in ("for", "if", "when", "where") and self.match(rf"{word} [\w\\$(]"):
            return True
        return self.skip_blanks() and self.follows(*OPERAND_ENDS, "word", "gap", "edge")

    def prose_word(self, token: Token) -> Symbol:
        kind = token.text if token.text in (*CONNECTIVES, "in") else "word"
        return Symbol(kind, token.start, token.end, token.text.replace("-", "").lower())

    def is_applied(self, word: str, identifier: str, after: int) -> bool:
        """`log n` and `max_i a_i` apply a function, but `log` and `max_rate` may be variables."""
        if not re.fullmatch(r"log[0-9]++|[a-z]++(?:_[^\W_])?|log_\w++", identifier):
            return False
        rest = self.flat[after : after + 12]
        following = re.match(r" ?(\w*)", rest)
        if following and following[1] in (*known.PROSE, "integer", "real"):
            return False
        command = self.tokens[after + rest.index(COMMAND)].text if COMMAND in rest[:2] else ""
        if command in known.SYMBOLS and known.SYMBOLS[command] not in _DELIMITERS:
            return False
        is_raised = rest.startswith("^") and known.FUNCTIONS[word] in ("log", "exp", "sqrt")
        return is_raised or bool(_APPLIED.match(rest))

    def splits(self, word: str, identifier: str) -> bool:
        """`xy_i` is a product, but `my_rate` and `ef1` are names."""
        rest = identifier[len(word) :]
        if rest.startswith("_"):
            return not self.is_label(rest[1:].partition("_")[0], rest.count("_") > 1)
        return not rest or self.flat[self.at + len(identifier) :].startswith("^")

    def is_label(self, run: str, is_subscripted: bool = False) -> bool:
        """Whether all of an unbraced subscript is meant, and not just the one letter TeX lowers."""
        if not self.lettering.is_tex or len(run) == 1 or self.lettering.is_name(run):
            return len(run) > 1
        is_factors = is_subscripted or all(letter in self.lettering.alone for letter in run[1:])
        return run.isalpha() and len(run) > 2 and not is_factors

    def identifier(self, word: str) -> Symbol:
        run, identifier = self.match(_RUN), self.match(_IDENTIFIER)
        if identifier in RESERVED or identifier in self.lettering.names:
            run = identifier if len(word) > 1 and word not in LETTERS else run
        is_raised = self.flat[self.at + len(run) :].startswith("^")
        is_plain = not self.lettering.is_tex or self.lettering.is_name(run)
        if is_raised and len(word) == 1 and run[1:].isdigit() and word in self.lettering.alone:
            run = word  # as in n2^n
        elif is_raised and not is_plain and len(run) > 1 and not (run.isupper() and len(run) > 2):
            token = self.take(len(run))
            raise two_readings(rf"Write \mathrm{{{run}}} for a name, or a product with *.", token)
        token = self.take(len(run))
        return self.symbol("name", token, in_ascii(run))

    def accented(self, token: Token) -> Iterator[Symbol]:
        inner = self.inside(self.argument())
        if [symbol.kind for symbol in inner] != ["name"]:
            raise fault(f"{token.text} is known on one name only.", self.symbol("", token))
        marked = _marked(inner[0].text, known.ACCENTS[token.text])
        text = "O" if marked == "O_cal" else marked
        yield from self.name(inner[0]._replace(text=text, start=token.start))

    def upright(self, tokens: Sequence[Token], start: Placed) -> Iterator[Symbol]:
        r"""A word that is set as one name, such as \mathrm{opt} or {\rm OPT\text{-}EF}."""
        text = re.sub(r"\\(?:text|mbox)\{-\}|\\_", "_", spell(tokens))
        text = re.sub(r"\\[,;!]|\s", "", text) if re.match(r"\s*arg|.*_", text) else text.strip()
        text = text.removeprefix("\\") if text[1:] in LETTERS else text
        if text in known.FUNCTIONS and self.next not in ("", ",", "}"):
            yield self.symbol("function", start, known.FUNCTIONS[text])
        elif text in known.PROSE:
            yield self.prose_word(Token(text, start.start, self.last.end))
        elif re.fullmatch(r"[A-Za-z][A-Za-z0-9]*+(?:_[A-Za-z0-9]{2,}+)*+", text):
            yield from self.name(self.symbol("name", start, text)._replace(upright=True))
        else:
            raise fault("expected a name here, of letters and digits.", self.symbol("", start))

    def prose(self, tokens: Sequence[Token], start: Token) -> Iterator[Symbol]:
        text = spell(tokens)
        if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*+(?:-[A-Z]{2,})?", text):
            joined = [t._replace(text="_") if t.text == "-" else t for t in tokens]
            yield from self.upright(joined, start)
        elif _REMARK.match(text):
            yield self.symbol("gap", start)
        else:
            words = Scanner(tokens, self.lettering, self.is_tex, self.depth + 1)
            while words.next:
                words.skip_blanks()
                if words.accept("$"):
                    yield from words.inside(words.until("$"))
                elif word := words.match(r"[A-Za-z]++(?:-[a-z]++)*+"):
                    yield words.prose_word(words.take(len(word)))
                elif words.next in ",.:;()":
                    yield from words.sign(words.take())
                else:
                    raise unknown(words.next, words.take())

    def name(self, name: Symbol) -> Iterator[Symbol]:
        """A name with its primes, marks and subscript, in any order, and then any power."""
        power: list[Symbol] = []
        while self.next in ("'", "_", "^"):
            start, token = self.at, self.take()
            if token.text == "'":
                name = name._replace(text=name.text + "'")
            elif token.text == "_":
                comma = [Symbol(",", token.start, token.end)] if name.subscript else []
                name = name._replace(subscript=(*name.subscript, *comma, *self.subscript(token)))
            elif marks := self.marks():
                name = name._replace(text=_marked(name.text, *marks))
            elif power or not (self.lettering.is_tex or self.match(r" ?\{|[0-9]_")):
                self.at = start
                break
            else:
                power = list(self.script(token))
                if len(power) == 1:
                    break
        yield name._replace(end=power[0].start if power else max(name.end, self.last.end))
        yield from power

    def marks(self) -> list[str]:
        r"""After `^`: the marks that stand there in place of a power, as in p^* or x^\prime."""
        start = self.at
        texts = [token.text for token in self.argument() if not token.is_space]
        marks = {**known.MARKS, r"\prime": "'"}
        if texts and all(text in marks for text in texts):
            return [marks[text] for text in texts]
        self.at = start
        return []

    def subscript(self, token: Token) -> list[Symbol]:
        self.skip_blanks()
        run = self.match(_RUN)
        if not run:
            tokens = self.argument()
        elif run.isdigit() and len(run) > 1 and (self.is_tex or self.lettering.is_tex):
            raise two_readings("TeX lowers one character. Add braces, as in x_{10}.", token)
        else:
            is_whole = run.isdigit() or self.is_label(run, self.match(rf"{run}_") != "")
            tokens = self.tokens_of(run if is_whole else run[0])
        pieces: list[list[Token]] = [[]]
        symbols: list[Symbol] = []
        depth = 0
        for part in tokens:
            depth += (part.text in "({[") - (part.text in ")}]")
            pieces.append([]) if part.text == "," and depth == 0 else pieces[-1].append(part)
        for piece in pieces:
            symbols += [Symbol(",", token.start, token.end), *self.index(piece, token)]
        return symbols[1:]

    def index(self, tokens: Sequence[Token], place: Token) -> list[Symbol]:
        """Letters and digits side by side stay a `label`, until the claim's indices are known."""
        said = [t for t in tokens if not (t.is_space or t.text in known.SPACES)]
        if not said:
            raise fault("a subscript is empty.", place)
        text = "".join(token.text for token in said)
        if _RUN.fullmatch(text):
            return [Symbol("label", said[0].start, said[-1].end, in_ascii(text))]
        if text in known.MARKS:
            return [Symbol("name", said[0].start, said[0].end, known.MARKS[text], upright=True)]
        if said[0].text in known.UPRIGHT_GROUPS:
            return list(self.upright(said[1:], said[0]))
        return self.inside(tokens)


def _marked(name: str, *marks: str) -> str:
    """Primes come last."""
    stem = name.rstrip("'")
    words = "".join(f"_{mark}" for mark in marks if mark != "'")
    return stem + words + name[len(stem) :] + "'" * marks.count("'")
