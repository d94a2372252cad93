"""Replay a file of the format `exactefs-proof/1`, which docs/proof-format.md specifies."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

from proofs_check.algebra import kernel
from proofs_check.algebra.claims import SIGNS, Fact, claim
from proofs_check.algebra.kernel import Sequent
from proofs_check.algebra.syntax import (
    Expression,
    ExpressionError,
    TooLarge,
    parse,
    require as require_kind,
)
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.terms import ARITY, Algebra, Term
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.reader import read_list, read_number, read_object

FORMAT = "exactefs-proof/1"
NEWER_FORMAT = re.compile(r"exactefs-proof/([2-9]|[1-9][0-9]{1,8})")

Made = TypeVar("Made")

# The keys of each kind of step, beside `rule`, `fact`, and perhaps a `note` for people.
RULES = {
    "suppose": "",
    "assumption": "clause by",
    "law": "law with by",
    "lemma": "lemma with by",
    "combine": "times sum",
    "cases": "on holds fails",
    "signs": "cuts by",
    "induction": "on from base step kept",
}


class Theorem(NamedTuple):
    """Wherever the assumptions hold, the statement has a value and is true."""

    statement: str
    assume: tuple[str, ...]
    integer: tuple[str, ...]
    steps: int


def check_proof(lines: Iterable[Any]) -> Theorem:
    """Replay a proof from its lines, parsed as JSON. Raises `Rejected` or `Unsupported`."""
    lines, at = iter(lines), 1
    try:
        replay = Replay(next(lines, None))
        at = 2
        for line in lines:
            require(not replay.finished, "a line follows the last one")
            replay.read(at, line)
            at += 1
        require(replay.finished, "the proof is cut off")
    except (Unsupported, TooLarge) as error:
        raise Unsupported(f"line {at}: {error}") from None
    except (Rejected, ExpressionError) as error:
        raise Rejected(f"line {at}: {error}") from None
    except RecursionError:
        raise Unsupported(f"line {at}: the terms are nested too deeply") from None
    return Theorem(replay.statement, replay.assume, replay.integer, len(replay.sequents))


def worded(theorem: Theorem) -> str:
    """What was proved, as the kernel read it."""
    given = [f"{name} is an integer" for name in theorem.integer]
    given += [as_text(parse(text)) for text in theorem.assume]
    where = f"wherever {', and '.join(given)}" if given else "for all real numbers"
    return f"{as_text(parse(theorem.statement))} has a value and is true {where}."


class Replay:
    """The terms and sequents made so far, each under the number of its line."""

    def __init__(self, header: Any) -> None:
        found = header.get("format") if isinstance(header, dict) else None
        if isinstance(found, str) and NEWER_FORMAT.fullmatch(found):
            raise Unsupported(f"the format {found} is newer than {FORMAT}; upgrade exactefs")
        require(found == FORMAT, f"this is not a file of the format {FORMAT}")
        read_object(header, "format statement assume integer")
        self.algebra, self.finished = Algebra(), False
        self.statement = _text(header["statement"])
        self.assume = tuple(map(_text, read_list(header["assume"])))
        self.integer = tuple(map(_text, read_list(header["integer"])))
        for name in self.integer:
            require(self.parsed(name) == Expression("name", name=name), "an integer needs a name")
        statement, *assume = (
            require_kind(self.parsed(text), condition=True)
            for text in (self.statement, *self.assume)
        )
        given, self.goals = claim(self.algebra, statement, assume, self.integer)
        self.given = dict(enumerate(given))
        self.terms: dict[int, Term] = {}
        self.sequents: dict[int, Sequent] = {}

    def parsed(self, text: str) -> Expression:
        self.algebra.spend(100 + 20 * len(text))
        return parse(text)

    def read(self, at: int, line: Any) -> None:
        self.algebra.spend(20)
        require(isinstance(line, dict), "expected an object")
        if "rule" in line:
            self.sequents[at] = self.step(line)
        elif "goals" in line:
            proved = self.premises(read_object(line, "goals")["goals"])
            require(len(proved) == len(self.goals), "the statement has other goals")
            require(all(map(kernel.proves, proved, self.goals)), "a goal is not proved")
            self.finished = True
        else:
            self.terms[at] = self.new_term(line)

    def new_term(self, line: Any) -> Term:
        if "variable" in line:
            return self.algebra.variable(_text(read_object(line, "variable")["variable"]))
        if "apply" in line:
            function = _text(read_object(line, "apply to")["apply"])
            require(function in ARITY, "the function is unknown")
            arguments = [self.term(part) for part in read_list(line["to"], ARITY[function])]
            if function in ("sum", "product"):
                require(self.algebra.is_variable(arguments[1]), "the index is not a variable")
            return self.algebra.apply(function, *arguments)
        monomials = read_list(read_object(line, "polynomial")["polynomial"])
        return self.algebra.total(
            self.algebra.product(map(self.term, read_list(m))) for m in monomials
        )

    def step(self, line: Any) -> Sequent:
        rule = _text(line["rule"])
        require(rule in RULES, "the rule is unknown")
        fact = self.fact(read_object(line, f"rule fact {RULES[rule]}", "note")["fact"])
        by = self.premises(line.get("by", []))
        match rule:
            case "suppose":
                return kernel.suppose(fact)
            case "assumption":
                clause = _earlier(self.given, line["clause"], "a clause")
                return kernel.assumption(fact, clause, by)
            case "law":
                scope = {_text(name): self.term(term) for name, term in _pairs(line["with"])}
                return kernel.law(fact, _text(line["law"]), scope, by)
            case "lemma":
                values = {self.term(old): self.term(new) for old, new in _pairs(line["with"])}
                return kernel.lemma(fact, self.sequent(line["lemma"]), values, by)
            case "combine":
                parts = [(self.term(x), self.premises(steps)) for x, steps in _pairs(line["sum"])]
                return kernel.combine(fact, self.premises(line["times"]), parts)
            case "cases":
                holds, fails = self.premises([line["holds"], line["fails"]])
                return kernel.cases(fact, self.fact(line["on"]), holds, fails)
            case "signs":
                return kernel.signs(fact, [read_number(x) for x in read_list(line["cuts"])], by)
        base, step, *kept = self.premises([line["base"], line["step"], *read_list(line["kept"])])
        n, start = self.term(line["on"]), self.term(line["from"])
        return kernel.induction(fact, n, start, base, step, kept)

    def term(self, value: Any) -> Term:
        if isinstance(value, str):
            return self.algebra.term(read_number(value))
        return _earlier(self.terms, value, "an earlier term")

    def fact(self, value: Any) -> Fact:
        term, relation = read_list(value, 2)
        require(_text(relation) in SIGNS, "the relation is unknown")
        return Fact(self.term(term), relation)

    def sequent(self, value: Any) -> Sequent:
        return _earlier(self.sequents, value, "an earlier step")

    def premises(self, values: Any) -> list[Sequent]:
        return [self.sequent(value) for value in read_list(values)]


def _earlier(made: dict[int, Made], value: Any, what: str) -> Made:
    require(type(value) is int and value in made, f"expected the number of {what}")
    return made[value]


def _pairs(value: Any) -> list[Any]:
    return [read_list(pair, 2) for pair in read_list(value)]


def _text(value: Any) -> str:
    require(isinstance(value, str), "expected a string")
    return str(value)
