"""Replay a file of the format `exactefs-theorem/1`, which docs/theorem-format.md specifies."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from proofs_check.algebra.syntax_tree import ExpressionError, TooLarge
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.reader import read_index, read_list, read_number, read_object
from proofs_check.theorem.axioms import Axioms, Contract
from proofs_check.theorem.logic import CONSTANT, TRUE, Clause, Exact, Linear, spend_on
from proofs_check.theorem.statement import Statement, read_statement
from proofs_check.theorem.supposing import suppose
from proofs_check.work import metered, spend

DIGITS = 5_000
Made = TypeVar("Made")


class ProvedSizes(NamedTuple):
    statement: Statement
    steps: int


@metered()
def check_theorem(lines: Iterable[Any]) -> ProvedSizes:
    """Replay a proof from its lines, parsed as JSON. Raises `Rejected` or `Unsupported`."""
    lines, at, is_total = iter(lines), 1, True
    try:
        statement = read_statement(next(lines, None))
        for n, m in statement.sizes:
            at += 1
            require(next(lines, None) == {"size": [n, m]}, f"the size {n} x {m} is missing")
            replay = Replay(statement, n, m)
            is_total &= replay.is_total
            while not replay.finished:
                at += 1
                line = next(lines, None)
                require(isinstance(line, dict), "the proof is cut off, or a line is no object")
                replay.read(line)
        at += 1
        require(not list(islice(lines, 1)), "a line follows the last one")
    except (Unsupported, TooLarge) as error:
        raise Unsupported(f"line {at}: {str(error).rstrip('.')}") from None
    except (Rejected, ExpressionError) as error:
        raise Rejected(f"line {at}: {str(error).rstrip('.')}") from None
    return ProvedSizes(statement._replace(is_total=is_total), at - 2)


def declare(axioms: Axioms, line: Any) -> None:
    """Add the axioms that a line asks for."""
    n, m = len(axioms.agents), len(axioms.tasks)

    def slopes() -> list[Exact]:
        return [read_number(slope, DIGITS) for slope in read_list(line["slopes"], n)]

    if "constant" in line:
        read_object(line, "constant task")
        axioms.name_constant(read_index(line["task"], m), read_number(line["constant"], DIGITS))
    elif "root" in line:
        read_object(line, "root task slopes")
        axioms.name_root(read_index(line["task"], m), slopes(), _form(axioms, line["root"]))
    elif "multiply" in line:
        read_object(line, "multiply slopes base")
        first, second = (_earlier(axioms.shares, at) for at in read_list(line["multiply"], 2))
        axioms.multiply(first, second, slopes(), read_number(line["base"], DIGITS))
    elif "attain" in line:
        axioms.attain(_earlier(axioms.optima, read_object(line, "attain")["attain"]))
    elif "attaining" in line:
        read_object(line, "offer attaining")
        contract = _earlier(axioms.attaining, line["attaining"])
        axioms.offer(_earlier(axioms.optima, line["offer"]), contract)
    else:
        read_object(line, "offer owners shares subsidies")
        owners = [read_index(owner, n) for owner in read_list(line["owners"], m)]
        shares = [_earlier(axioms.shares, at) for at in read_list(line["shares"])]
        require([share.task for share in shares] == [*range(m)], "expected a share of each task")
        subsidies = [_form(axioms, subsidy) for subsidy in read_list(line["subsidies"], n)]
        contract = Contract(list(map(axioms.give, shares, owners)), subsidies)
        axioms.offer(_earlier(axioms.optima, line["offer"]), contract)


class Replay:
    """The proof for one size. It is finished once the supposition has led to the empty clause."""

    def __init__(self, statement: Statement, n: int, m: int) -> None:
        self.axioms, fails, self.is_total = suppose(statement, n, m)
        self.axioms.state(fails)
        self.propositions = [TRUE]  # by the file's number, less 1
        self.clauses: list[Clause] = []

    @property
    def finished(self) -> bool:
        return self.clauses[-1:] == [frozenset()]

    def read(self, line: Any) -> None:
        if "inequality" in line:
            form = _form(self.axioms, read_object(line, "inequality")["inequality"])
            self.propositions.append(self.axioms.at_least(form))
        elif "all" in line:
            parts = self._literals(read_object(line, "all")["all"])
            self.propositions.append(self.axioms.all_of(parts))
        elif "axiom" in line:
            clause = frozenset(self._literals(read_object(line, "axiom")["axiom"]))
            require(clause in self.axioms.clauses, "this clause is no axiom")
            self.clauses.append(clause)
        elif "lemma" in line:
            literals = self._literals(read_object(line, "lemma weights")["lemma"])
            self._require_absurd(literals, read_list(line["weights"], len(literals)))
            self.clauses.append(frozenset(literals))
        elif "clause" in line:
            literals = self._literals(read_object(line, "clause from")["clause"])
            self._require_conflict(literals, read_list(line["from"]))
            self.clauses.append(frozenset(literals))
        else:
            declare(self.axioms, line)

    def _require_absurd(self, literals: list[int], weights: list[Any]) -> None:
        """Were all the literals false, their weighted sum would say 0 > 0, or worse."""
        added: Counter[str] = Counter()
        strict = False
        for literal, given in zip(literals, weights, strict=True):
            weight = read_number(given, DIGITS)
            terms = self.axioms.propositions[abs(literal)]
            require(isinstance(terms, tuple), "a lemma holds something other than inequalities")
            require(weight.denominator == 1 and weight >= 0, "a weight is no whole number")
            strict |= weight * literal > 0  # to deny `form >= 0` is to say `-form > 0`
            for name, factor in terms:  # type: ignore[misc]  # it is a tuple
                spend_on(term := weight.numerator * factor)
                added[name] += term if literal < 0 else -term
        rest = added.pop(CONSTANT, 0)
        require(not any(added.values()), "the lemma's unknowns do not cancel")
        require(rest < 0 or (rest == 0 and strict), "the lemma's sum is not absurd")

    def _require_conflict(self, literals: list[int], reasons: list[Any]) -> None:
        """Were all the literals false, each reason would force one more, and the last be false."""
        false, conflict = set(literals), False
        for at in reasons:
            reason = _earlier(self.clauses, at)
            spend(len(reason))
            left = reason - false
            require(len(left) <= 1, "a reason forces nothing")
            false.update(-literal for literal in left)
            conflict = not left
        require(conflict, "the clause does not follow")

    def _literals(self, given: Any) -> list[int]:
        spend(len(read_list(given)))
        require(all(type(x) is int for x in given), "a literal is not an integer")
        return [_earlier(self.propositions, abs(x) - 1) * (x // abs(x)) for x in given]


def _earlier(made: list[Made], at: Any) -> Made:
    require(type(at) is int and 0 <= at < len(made), "a number refers to nothing that came before")
    return made[int(at)]


def _form(axioms: Axioms, given: Any) -> Linear:
    """Only unknowns that are there already, so that nothing is defined by itself."""
    require(isinstance(given, dict), "a linear form is not an object")
    require(given.keys() <= axioms.unknowns, "a linear form names what has not been declared")
    return Linear({name: read_number(factor, DIGITS) for name, factor in given.items()})
