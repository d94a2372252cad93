"""A proof's lines as steps for people: those with a note, each resting on the nearest others."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import groupby
from typing import Any

from exactefs.model.proofs import Step
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.proofs import Replay
from proofs_check.algebra.syntax import Expression, parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.terms import Algebra, Monomial, Term

Summand = tuple[Fraction, list[Expression], list[Expression]]  # a number, factors, divisors

MAX_FORMULA, MAX_PARTS = 200, 40


def steps_of(lines: Iterable[Any]) -> tuple[Step, ...]:
    """The steps of a proof that the kernel accepts, from its lines. The last is the statement."""
    header, *body, last = lines
    replay = Replay(header)
    resting: dict[int, tuple[Step, ...]] = {}
    made: dict[tuple[str, tuple[int, ...]], Step] = {}
    numbered = dict(enumerate(body, 2))
    for at, line in numbered.items():
        if "rule" not in line:
            replay.read(at, line)
            continue
        resting[at] = _distinct(step for x in _premises(line) for step in resting[x])
        if line["rule"] == "induction":
            n, start = (as_text(expression(replay.term(line[key]))) for key in ("on", "from"))
            resting[at] = (
                Step(f"Base case: it holds for {n} = {start}.", resting[line["base"]]),
                Step(f"Induction step: it follows for {n} + 1 from {n}.", resting[line["step"]]),
            )
        if "note" in line and (step := _step(replay, numbered, line, resting[at])):
            resting[at] = (made.setdefault((step.text, tuple(map(id, step.because))), step),)
    because = _distinct(step for goal in last["goals"] for step in resting[goal])
    statement = as_text(parse(replay.statement))
    if len(because) == 1 and because[0].formula == statement:
        return because
    return (_stated(statement, "as was to be shown" if because else "by arithmetic", because),)


def shortened(text: str, limit: int = MAX_FORMULA) -> str:
    return text if len(text) <= limit else f"{text[: limit - 30]} ... {text[-25:]}"


def _distinct(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple({id(step): step for step in steps}.values())


def _premises(line: Any) -> Iterator[int]:
    for key in ("lemma", "holds", "fails", "base", "step"):
        yield from [line[key]] if key in line else []
    for key in ("by", "times", "kept"):
        yield from line.get(key, [])
    yield from (premise for _, premises in line.get("sum", []) for premise in premises)


def _stated(formula: str, reason: str, because: tuple[Step, ...]) -> Step:
    shown = shortened(formula)
    return Step(f"{shown}: {reason}.", because, formula if shown == formula else "")


def _step(
    replay: Replay, lines: dict[int, Any], line: Any, because: tuple[Step, ...]
) -> Step | None:
    fact, note = replay.fact(line["fact"]), line["note"]
    if "{sum}" in note:
        total = _sum(replay, lines, line)
        if total is None:
            note = note.replace("{sum}", "a sum of products of known terms and squares")
        elif total == as_text(expression(fact.term)):
            return None
        else:
            note = note.replace("{sum}", total)
    if line["rule"] == "cases":
        note = note.replace("{on}", shortened(as_text(condition(replay.fact(line["on"])))))
    if fact.is_absurd:
        return Step(f"This case cannot arise: {note}.", because)
    if _cancelled(fact.term).constant is not None:
        return None
    if len(fact.term.coefficients) > MAX_PARTS:
        return Step(f"A long expression {fact.relation} 0: {note}.", because)
    return _stated(as_text(condition(fact)), note, because)


_SQUARES = ("square", "square-positive")


def _sum(replay: Replay, lines: dict[int, Any], line: Any) -> str | None:
    def product(premises: list[int]) -> list[Expression]:
        found = []
        for premise, copies in groupby(sorted(premises)):
            source, count = lines[premise], len(list(copies))
            term = replay.term(source["fact"][0])
            if source.get("law") in _SQUARES:
                term, count = replay.term(source["with"][0][1]), 2 * count
            found.append((term, count))
        return [_power(expression(term), count) for term, count in found if term.constant is None]

    def number(premises: list[int]) -> Fraction:
        values = [replay.term(lines[premise]["fact"][0]).constant for premise in premises]
        return reduce(Fraction.__mul__, (x for x in values if x is not None), Fraction(1))

    if line.get("law") in _SQUARES:
        return as_text(_power(expression(replay.term(line["with"][0][1])), 2))
    if line["rule"] != "combine" or len(line["sum"]) > MAX_PARTS:
        return None
    parts: list[Summand] = []
    for weight, premises in line["sum"]:
        term = replay.term(weight) * (number(premises) / number(line["times"]))
        if term.constant is None:
            parts.append((Fraction(1), [expression(term), *product(premises)], []))
        elif term.constant:
            parts.append((term.constant, product(premises), list[Expression]()))
    total, below = _added(parts), product(line["times"])
    text = as_text(Expression("/", (total, _multiplied(below))) if below else total)
    return text if len(text) <= MAX_FORMULA else None


def condition(fact: Fact) -> Expression:
    """An equation or a bound has its negative terms on the right."""
    term, relation = _cancelled(fact.term), fact.relation
    if relation in ("integer", "fractional"):
        whole = Expression("call", (expression(term),), "floor")
        return Expression("==" if relation == "integer" else "!=", (whole, expression(term)))
    varying = [c for monomial, c in term.coefficients.items() if monomial]
    if relation != "==" and (len(varying) > 1 or min(term.coefficients.values(), default=0) > 0):
        return Expression(relation, (expression(term), _number(0)))
    if len(varying) == 1:
        ((monomial, slope),) = ((m, c) for m, c in term.coefficients.items() if m)
        left = expression(Term(term.algebra, {monomial: 1}))
        right = term.algebra.term(Fraction(-term.coefficients.get((), 0), slope))
        return Expression(
            relation.replace(">", "<" if slope < 0 else ">"), (left, expression(right))
        )
    plus = {monomial: c for monomial, c in term.coefficients.items() if c > 0}
    positive = Term(term.algebra, plus, term.denominator)
    return Expression(relation, (expression(positive), expression(positive - term)))


def expression(term: Term) -> Expression:
    term = _cancelled(term)

    def order(monomial: Monomial) -> tuple[bool, int, Monomial]:
        return monomial != first, -len(monomial), monomial

    first = min(
        (m for m, c in term.coefficients.items() if c > 0), key=lambda m: (-len(m), m), default=()
    )
    parts = []
    for monomial in sorted(term.coefficients, key=order):
        above, below = list[Expression](), list[Expression]()
        for atom, copies in groupby(monomial):
            function, arguments, _ = term.algebra.atoms[atom]
            inverse = function == "inverse"
            base = expression(arguments[0]) if inverse else _atom(term.algebra, atom)
            (below if inverse else above).append(_power(base, len(list(copies))))
        parts.append((Fraction(term.coefficients[monomial], term.denominator), above, below))
    return _added(parts)


def _cancelled(term: Term) -> Term:
    """Without x/x, which is 1 wherever a step uses it."""
    algebra, parts = term.algebra, []
    for monomial, coefficient in term.coefficients.items():
        left, scale = Counter(monomial), Fraction(coefficient, term.denominator)
        for atom in monomial:
            function, arguments, _ = algebra.atoms[atom]
            if function == "inverse" and len(arguments[0].coefficients) == 1:
                ((below, number),) = arguments[0].coefficients.items()
                if Counter((atom, *below)) <= left:
                    left -= Counter((atom, *below))
                    scale *= Fraction(arguments[0].denominator, number)
        parts.append(Term(algebra, {tuple(sorted(left.elements())): 1}) * scale)
    return algebra.total(parts)


def _atom(algebra: Algebra, atom: int) -> Expression:
    function, arguments, name = algebra.atoms[atom]
    if not function:
        return Expression("name", name=_name(algebra, name))
    if function == "exp" and len(arguments[0].coefficients) == 1:
        ((monomial, count),) = arguments[0].coefficients.items()
        logs = [x for x in monomial if algebra.atoms[x].function == "log"]
        if len(logs) == 1 < len(monomial):
            rest = {tuple(x for x in monomial if x != logs[0]): count}
            exponent = Term(algebra, rest, arguments[0].denominator)
            function, arguments = "power", (algebra.atoms[logs[0]].arguments[0], exponent)
    operands = tuple(map(expression, arguments))
    if function != "power":
        return Expression("call", operands, function)
    if arguments[1].constant == Fraction(1, 2):
        return Expression("call", operands[:1], "sqrt")
    return Expression("^", operands)


def _name(algebra: Algebra, name: str | int) -> str:
    """A variable that the statement does not name gets a letter that the statement lacks."""
    if isinstance(name, str) and "#" not in name:
        return name
    names = [atom.name for atom in algebra.atoms if not atom.function]
    if isinstance(name, int):
        letter, rank = "k", sorted(x for x in names if isinstance(x, int) and x < 0).index(name)
    else:
        letter, rank = name.partition("#")[0] or "m", 0
    while (found := letter + "_" * bool(rank) + str(rank or "")) in names:
        rank += 10
    return found


def _number(value: int) -> Expression:
    return Expression("number", value=Fraction(value))


def _power(base: Expression, count: int) -> Expression:
    return base if count == 1 else Expression("^", (base, _number(count)))


def _multiplied(factors: Sequence[Expression]) -> Expression:
    return reduce(lambda x, y: Expression("*", (x, y)), factors) if factors else _number(1)


def _added(parts: Sequence[Summand]) -> Expression:
    total = None
    for number, above, below in parts:
        top, bottom = abs(number.numerator), number.denominator
        above = [_number(top)] * (top != 1 or not above) + above
        below = [_number(bottom)] * (bottom != 1) + below
        if total is None and number < 0:
            above[0] = Expression("neg", (above[0],))
        part = _multiplied(above)
        part = Expression("/", (part, _multiplied(below))) if below else part
        total = part if total is None else Expression("-" if number < 0 else "+", (total, part))
    return total or _number(0)
