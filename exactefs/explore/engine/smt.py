"""Z3, on the clauses of a `Logic`. Its effort is counted and not timed, so runs repeat."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import islice
from threading import Thread
from typing import Any

import z3

from proofs_check.digits import read_integer, write_integer
from proofs_check.theorem.logic import CONSTANT, FALSE, TRUE, Linear, Logic, constant, total

POLL_SECONDS = 0.05
MOST_EFFORT = 2**31
# Plain simplex on the inequalities as they are given, so that the log speaks of little else.
OPTIONS = {
    "arith.solver": 2,
    "arith.propagate_eqs": False,
    "relevancy": 0,
    "auto_config": False,
    "ctrl_c": False,
}

Point = Mapping[str, Fraction]  # a value for each unknown


def value_at(form: Linear, point: Point) -> Fraction:
    return sum((factor * point[name] for name, factor in form.terms.items()), Fraction(0))


class Smt:
    def __init__(self, logic: Logic, logging: bool = False) -> None:
        self.logic, self.context = logic, z3.Context()
        self.solver = z3.SimpleSolver(ctx=self.context)
        self.solver.set(**OPTIONS)
        self.unknowns: dict[str, Any] = {}
        self.declared: set[int] = set()  # propositions
        self.sent = 0  # clauses
        self.effort = 0
        # Each clause that Z3 has derived, and whether it is a fact of linear arithmetic.
        self.log: list[tuple[bool, list[int]]] = []
        self.terms: list[Any] = []  # a logged literal is a place in this list
        self.places: dict[int, int] = {}  # by the term's address
        if logging:
            self.listener = z3.z3core.Z3_on_clause_eh(self._record)
            z3.Z3_solver_register_on_clause(
                self.context.ref(), self.solver.solver, None, self.listener
            )

    def check(self, effort: int, poll: Callable[[], None]) -> str:
        """`sat` or `unsat` for the clauses so far, or `unknown` after this much more effort."""
        self._send()
        self.solver.set(rlimit=min(effort, MOST_EFFORT))
        answers: list[Any] = []
        # Python handles Ctrl-C in this thread only, and only while it runs Python.
        worker = Thread(target=lambda: answers.append(self.solver.check()), daemon=True)
        worker.start()
        try:
            while worker.is_alive():
                worker.join(POLL_SECONDS)
                poll()
        finally:
            while worker.is_alive():
                self.context.interrupt()
                worker.join(POLL_SECONDS)
        self.effort = self.solver.statistics().get_key_value("rlimit count")
        return str(answers[0])

    def point(self) -> Point:
        model, point = self.solver.model(), {CONSTANT: Fraction(1)}
        for name in self.logic.unknowns - {CONSTANT}:
            known = name in self.unknowns
            point[name] = _fraction(model.eval(self.unknowns[name], True)) if known else Fraction(0)
        return point

    def derived(self) -> list[tuple[bool, list[int]]]:
        """The log in the logic's own literals, without clauses that speak of anything else."""
        literals = [self._literal(term) or 0 for term in self.terms]
        clauses = ((is_lemma, [literals[at] for at in places]) for is_lemma, places in self.log)
        return [(is_lemma, clause) for is_lemma, clause in clauses if all(clause)]

    def _literal(self, term: Any) -> int | None:
        """What a logged term says, or None if it is no proposition of linear arithmetic."""
        logic, parts = self.logic, term.children()
        if z3.is_true(term) or z3.is_false(term):
            return TRUE if z3.is_true(term) else FALSE
        if z3.is_not(term):
            inner = self._literal(parts[0])
            return inner and -inner
        if z3.is_ge(term) or z3.is_le(term):
            return logic.at_least(*map(_form, parts if z3.is_ge(term) else parts[::-1]))
        name = term.decl().name()
        return int(name[1:]) if not parts and name[1:].isdigit() else None

    def _send(self) -> None:
        lines: list[str] = []
        for clause in islice(self.logic.clauses, self.sent, None):
            literals = " ".join([self._text(literal, lines) for literal in sorted(clause)])
            lines.append(f"(assert (or false {literals}))")
        self.sent = len(self.logic.clauses)
        self.solver.from_string("\n".join(lines))

    def _text(self, literal: int, lines: list[str]) -> str:
        """The literal's name. Its declaration is added to the lines, if it is new."""
        number = abs(literal)
        if number not in self.declared:
            self.declared.add(number)
            meaning = self.logic.propositions[number]
            if isinstance(meaning, frozenset):
                lines.append(f"(declare-const p{number} Bool)")
            else:
                terms = " ".join([self._term(*term, lines) for term in meaning])
                lines.append(f"(define-const p{number} Bool (>= (+ 0.0 {terms}) 0.0))")
        return f"p{number}" if literal > 0 else f"(not p{number})"

    def _term(self, name: str, factor: int, lines: list[str]) -> str:
        size = f"{write_integer(abs(factor))}.0"
        number = size if factor > 0 else f"(- {size})"
        if name == CONSTANT:
            return number
        if name not in self.unknowns:  # the blank keeps a parameter apart from Z3's own words
            self.unknowns[name] = z3.Real(f" {name}", self.context)
            lines.append(f"(declare-const | {name}| Real)")
        return f"(* {number} | {name}|)"

    def _record(self, _: Any, hint: Any, _count: Any, _causes: Any, clause: Any) -> None:
        """Called for each of many clauses, so it avoids the wrappers of Z3's Python classes."""
        context = self.context.ref()
        rule = z3.Z3_get_decl_name(context, z3.Z3_get_app_decl(context, z3.z3.to_Ast(hint)))
        kind = z3.Z3_get_symbol_string(context, rule)
        if kind in ("assumption", "del"):
            return
        vector, places = z3.z3.to_AstVectorObj(clause), []
        for at in range(z3.Z3_ast_vector_size(context, vector)):
            term = z3.Z3_ast_vector_get(context, vector, at)
            if term.value not in self.places:
                self.places[term.value] = len(self.terms)
                self.terms.append(z3.BoolRef(term, self.context))
            places.append(self.places[term.value])
        self.log.append((kind != "rup", places))


def _fraction(number: Any) -> Fraction:
    top, _, bottom = number.as_string().partition("/")
    return Fraction(read_integer(top), read_integer(bottom or "1"))


def _form(term: Any) -> Linear:
    if z3.is_rational_value(term):
        return constant(_fraction(term))
    parts = list(map(_form, term.children()))
    if z3.is_mul(term):
        return parts[1] * parts[0].constant
    return total(parts) if parts else Linear({term.decl().name()[1:]: 1})
