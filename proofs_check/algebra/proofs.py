"""Replay a file of the format `exactefs-proof/2` or `/1`, which docs/proof-format.md specifies."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from proofs_check.algebra import kernel
from proofs_check.algebra.claims import SIGNS, Fact, claim, has_premise
from proofs_check.algebra.kernel import Sequent
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.syntax_tree import (
    FUNCTIONS,
    Expression,
    ExpressionError,
    TooLarge,
    require_small,
    walk,
)
from proofs_check.algebra.terms import ARITY, RANGES, Algebra, Term, is_unknown
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.reader import read_list, read_number, read_object

FORMAT, FIRST_FORMAT = "exactefs-proof/2", "exactefs-proof/1"
NEWER_FORMAT = re.compile(r"exactefs-proof/([3-9]|[1-9][0-9]{1,8})")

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
    """Wherever the assumptions hold, the statement has a value and is true.

    The texts are printed from the trees that were checked, and are never the file's own.
    """

    statement: str
    assume: tuple[str, ...]
    integer: tuple[str, ...]
    steps: int
    avoids_zeroth_power: bool = False  # its assumptions may mean that no power in them is 0^0
    has_premise: bool = False  # the left of its `implies` was read as an assumption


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
        raise Unsupported(f"line {at}: {error}".rstrip(".")) from None
    except Rejected as error:
        raise Rejected(f"line {at}: {error}") from None
    except RecursionError:
        raise Unsupported(f"line {at}: the terms are nested too deeply") from None
    steps = len(replay.sequents)
    return Theorem(replay.statement, replay.assume, replay.integer, steps, *replay.caveats)


def worded(theorem: Theorem) -> str:
    """What was proved, as the kernel read it."""
    given = [f"{name} is an integer" for name in theorem.integer]
    given += theorem.assume
    given += ["no power in these is 0^0"] * theorem.avoids_zeroth_power
    given += ["its premises have a value"] * theorem.has_premise
    where = f"wherever {', and '.join(given)}" if given else "for all real numbers"
    return f"{theorem.statement} has a value and is true {where}."


class Replay:
    """The terms and sequents made so far, each under the number of its line."""

    def __init__(self, header: Any) -> None:
        found = header.get("format") if isinstance(header, dict) else None
        if isinstance(found, str) and NEWER_FORMAT.fullmatch(found):
            raise Unsupported(f"the format {found} is newer than {FORMAT}; upgrade exactefs")
        require(found in (FORMAT, FIRST_FORMAT), f"this is not a file of the format {FORMAT} or /1")
        read_object(header, "format statement assume integer")
        self.algebra, self.finished = Algebra(), False
        self.version = 1 if found == FIRST_FORMAT else 2
        statement = self.parsed(header["statement"], "the statement")
        assume = [self.parsed(text, "an assumption") for text in read_list(header["assume"])]
        names = [self.parsed(text, "an integer") for text in read_list(header["integer"])]
        require(all(node.is_condition for node in (statement, *assume)), "expected a comparison")
        require(all(node.kind == "name" for node in names), "an integer needs a name")
        self.statement, self.assume = as_text(statement), tuple(map(as_text, assume))
        self.integer = tuple(node.name for node in names)
        self.obligation = claim(self.algebra, statement, assume, self.integer, self.version)
        # Only a number's `value` is ever other than 0.
        powers = (x.operands for node in assume for x in walk(node) if x.kind == "^")
        avoids_zero = self.version == 1 and any(x.value == 0 == y.value for x, y in powers)
        self.caveats = avoids_zero, has_premise(self.algebra, statement)
        self.given = dict(enumerate(self.obligation.given))
        self.terms: dict[int, Term] = {}
        self.sequents: dict[int, Sequent] = {}

    def parsed(self, text: Any, what: str) -> Expression:
        """This pays for printing it too. A fault is placed by number, so that none is quoted."""
        self.algebra.spend(100 + 20 * len(_text(text)))
        try:
            node = _parse_released(text) if self.version == 1 else parse(text)
        except TooLarge:
            raise
        except ExpressionError as error:
            advice = "prove it again" if self.version == 1 else "it must be in the plain form"
            place = f"at character {error.start + 1}"
            raise Rejected(f"{what} cannot be read {place}; {advice}") from None
        self.algebra.spend(node.size * (5 + node.depth // 8))
        return node

    def read(self, at: int, line: Any) -> None:
        self.algebra.spend(20)
        require(isinstance(line, dict), "expected an object")
        if "rule" in line:
            self.sequents[at] = self.step(line)
        elif "goals" in line:
            proved = self.premises(read_object(line, "goals", "witnesses")["goals"])
            goals = self.obligation.goals_at(self.terms_in(line.get("witnesses", [])))
            require(len(proved) == len(goals), "the statement has other goals")
            require(all(map(kernel.proves, proved, goals)), "a goal is not proved")
            self.finished = True
        else:
            self.terms[at] = self.new_term(line)

    def new_term(self, line: Any) -> Term:
        if "variable" in line:
            return self.algebra.variable(_text(read_object(line, "variable")["variable"]))
        if "apply" in line:
            function = _text(read_object(line, "apply to")["apply"])
            require(function in ARITY or is_unknown(function), "the function is unknown")
            arguments = self.terms_in(read_list(line["to"], ARITY.get(function)))
            require(arguments, "a function needs an argument")
            if function in RANGES:
                require(self.algebra.is_variable(arguments[1]), "the index is not a variable")
            return self.algebra.apply(function, *arguments)
        monomials = read_list(read_object(line, "polynomial")["polynomial"])
        return self.algebra.total(self.algebra.product(self.terms_in(m)) for m in monomials)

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
                return kernel.assumption(fact, clause, self.obligation.parameters, by)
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
                return kernel.signs(fact, [self.number(x) for x in read_list(line["cuts"])], by)
        base, step, *kept = self.premises([line["base"], line["step"], *read_list(line["kept"])])
        n, start = self.term(line["on"]), self.term(line["from"])
        return kernel.induction(fact, n, start, base, step, kept)

    def number(self, value: Any) -> Fraction:
        """Putting a fraction in lowest terms takes the square of its length."""
        self.algebra.spend(3 + (len(_text(value)) // 200) ** 2)
        return read_number(value)

    def terms_in(self, values: Any) -> list[Term]:
        self.algebra.spend(len(read_list(values)))
        return [self.term(value) for value in values]

    def term(self, value: Any) -> Term:
        if isinstance(value, str):
            return self.algebra.term(self.number(value))
        return _earlier(self.terms, value, "an earlier term")

    def fact(self, value: Any) -> Fact:
        term, relation = read_list(value, 2)
        require(_text(relation) in SIGNS, "the relation is unknown")
        return Fact(self.term(term), relation)

    def sequent(self, value: Any) -> Sequent:
        return _earlier(self.sequents, value, "an earlier step")

    def premises(self, values: Any) -> list[Sequent]:
        self.algebra.spend(len(read_list(values)))
        return [self.sequent(value) for value in values]


def _parse_released(text: str) -> Expression:
    # Only here, so that a new proof loads no code that knows LaTeX.
    from proofs_check.released.formulas import parse_released

    node = require_small(parse_released(text))
    calls = (part.name for part in walk(node) if part.kind == "call")
    require(all(name in FUNCTIONS for name in calls), "a function is unknown")
    return node


def _earlier(made: dict[int, Made], value: Any, what: str) -> Made:
    require(type(value) is int and value in made, f"expected the number of {what}")
    return made[value]


def _pairs(value: Any) -> list[Any]:
    return [read_list(pair, 2) for pair in read_list(value)]


def _text(value: Any) -> str:
    require(isinstance(value, str), "expected a string")
    return str(value)
