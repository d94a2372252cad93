"""What a statement claims: clauses of facts about terms, its having a value among them."""

from collections.abc import Iterator, Mapping, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from proofs_check.algebra.meanings import differentiated, has_corner, meaning
from proofs_check.algebra.syntax_tree import (
    EXTREMA,
    LIMITS,
    ORDERS,
    QUANTIFIERS,
    RANGED,
    Expression,
    free_names,
    walk,
)
from proofs_check.algebra.terms import Algebra, Term
from proofs_check.errors import require

_QUANTIFIED = (*QUANTIFIERS, *ORDERS, *LIMITS, *EXTREMA)
MISPLACED = (
    "a quantifier, an O, a limit or an extremum may not stand under `not`, `iff` or a sum, or on"
    " the left of `or` or `implies`, and infinity belongs to a limit"
)

# The signs that each relation allows its term. `integer` and `fractional` say nothing of the sign.
SIGNS = {">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}
SIGNS |= {"integer": {-1, 0, 1}, "fractional": {-1, 0, 1}}
_OPPOSITE = {">": ">=", "==": "!=", "integer": "fractional"}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}


class Fact(NamedTuple):
    """A term is `>`, `>=`, `==` or `!=` 0, or is an `integer`, or is not one: `fractional`."""

    term: Term
    relation: str

    def negated(self) -> "Fact":
        return Fact(-self.term if ">" in self.relation else self.term, _OPPOSITE[self.relation])

    def at(self, values: Mapping[Term, Term]) -> "Fact":
        """With these terms for these variables."""
        return Fact(self.term.algebra.substitute(self.term, values), self.relation)

    @property
    def is_absurd(self) -> bool:
        """Whether it is about a number, and false."""
        if (value := self.term.constant) is None:
            return False
        if self.relation in ("integer", "fractional"):
            return (value.denominator == 1) != (self.relation == "integer")
        return sign(value) not in SIGNS[self.relation]


Clause = tuple[Fact, ...]  # at least one of these holds
Bindings = Mapping[str, Term]  # what each name stands for


class Wanted(NamedTuple):
    """Something that the statement says exists. The proof must give a term for it."""

    variable: Term  # which stands for it in the goals
    name: str
    scope: tuple[Term, ...]  # the variables of the `forall`s around it


class Obligation(NamedTuple):
    """Wherever all of `given` hold, all of `goals` do, for some values of what is `wanted`.

    A clause speaks of all values of the variables in it that are not `parameters`.
    """

    given: list[Clause]
    goals: list[Clause]
    parameters: frozenset[int]
    wanted: list[Wanted]

    def goals_at(self, witnesses: Sequence[Term]) -> list[Clause]:
        require(len(witnesses) == len(self.wanted), "the statement needs other witnesses")
        values = {}
        for (variable, _, scope), witness in zip(self.wanted, witnesses, strict=True):
            others = witness.algebra.free(witness) - self.parameters
            known = set[int]().union(*(x.atoms for x in scope))
            require(others <= known, "a witness depends on a variable that comes after it")
            values[variable] = witness
        if not values:
            return self.goals
        return _tidied([tuple(fact.at(values) for fact in goal) for goal in self.goals])


def sign(value: Fraction) -> int:
    return (value > 0) - (value < 0)


def claim(
    algebra: Algebra,
    statement: Expression,
    assume: Sequence[Expression],
    integer: Sequence[str],
    version: int = 2,
) -> Obligation:
    """Where the assumptions have a value and are true, the statement has one and is true."""
    names = [*free_names(statement, *assume), *integer]
    require(not any("#" in name for name in names), "a name holds the sign #")
    scope = {name: algebra.variable(name) for name in names}
    _require_one_meaning(algebra, [statement, *assume], set(integer))
    while has_premise(algebra, statement):
        assume, statement = [*assume, statement.operands[0]], statement.operands[1]
    for node in (part for whole in assume for part in walk(whole) if part.calls("derivative")):
        algebra.spend(node.size * node.depth)
        require(not has_corner(node), "an assumption has the derivative of a root, a power or abs")
    assumed, stated = _Reading(algebra, version, True), _Reading(algebra, version, False)
    given: list[Clause] = [(Fact(scope[name], "integer"),) for name in integer]
    given += [clause for node in assume for clause in assumed.holds(node, scope)]
    goals = stated.holds(statement, scope)
    parameters = frozenset[int]().union(*(variable.atoms for variable in scope.values()))
    return Obligation(_tidied(given), _tidied(goals), parameters, stated.wanted)


def has_premise(algebra: Algebra, statement: Expression) -> bool:
    """Whether it is `A implies B` with a quantifier in A, which is then read as an assumption."""
    return statement.kind == "implies" and _is_quantified(algebra, statement.operands[0])


def _require_one_meaning(algebra: Algebra, nodes: Sequence[Expression], integer: Set[str]) -> None:
    """`exists(2*k == 1, k)` is about the reals, so k may not also be called an integer."""
    for node in (part for whole in nodes for part in walk(whole) if part.calls(*_QUANTIFIED)):
        variable = node.operands[node.binds_at]
        whole = node.name.endswith("_integer") or len(node.operands) == 4
        if variable.name in integer and not whole:
            algebra.spend(node.size)
            guards = (part.operands for part in walk(node) if part.calls("integer"))
            require((variable,) in guards, "an integer's name is also bound over the reals")


def term_of(algebra: Algebra, node: Expression, scope: Bindings) -> Term:
    """The term that equals the expression wherever that has a value."""
    if node.kind in ("number", "name"):
        return scope[node.name] if node.name else algebra.term(node.value)
    if node.calls("derivative"):
        return term_of(algebra, *_derivative(algebra, node, scope))
    _require_arithmetic(node)
    if node.is_ranged:
        body, index, low, high = node.operands
        fresh = algebra.fresh()
        parts = [term_of(algebra, body, _binding(algebra, scope, index, fresh)), fresh]
        parts += [term_of(algebra, end, scope) for end in (low, high)]
    else:
        parts = [term_of(algebra, operand, scope) for operand in node.operands]
    x, y = parts[0], parts[-1]
    if node.is_unknown and "f()" in scope:  # in a law, which is told what its function is
        if node.name == "best":
            return algebra.apply("best", scope["f()"], scope["f(_)"], x, y)
        return algebra.substitute(scope["f()"], {scope["f(_)"]: x})
    if node.is_unknown:
        return algebra.apply(node.name + ("[]" if node.kind == "indexed" else "()"), *parts)
    match node.name or node.kind:
        case "+" | "-" | "neg":
            return x + y if node.kind == "+" else x - y if node.kind == "-" else -x
        case "*" | "/":
            return x * (y if node.kind == "*" else algebra.apply("inverse", y))
        case "^" | "sqrt":
            return algebra.apply("power", x, algebra.term(Fraction(1, 2)) if node.name else y)
        case "ceil":
            return -algebra.apply("floor", -x)
        case "min" | "max":
            for y in parts[1:]:
                gap = algebra.apply("abs", x - y)
                x = (x + y + (gap if node.name == "max" else -gap)) * Fraction(1, 2)
            return x
        case "largest" | "least":
            best = algebra.apply("best", x if node.name == "largest" else -x, *parts[1:])
            return algebra.substitute(x, {parts[1]: best})
    return algebra.apply(node.name, *parts)


def clauses(
    algebra: Algebra, node: Expression, scope: Bindings, truth: bool = True
) -> list[Clause]:
    """Clauses that all hold exactly when the condition has this truth value."""
    if node.kind == "not":
        return clauses(algebra, node.operands[0], scope, not truth)
    if node.calls("integer"):
        whole = Fact(term_of(algebra, node.operands[0], scope), "integer")
        return [(whole if truth else whole.negated(),)]
    require(node.kind != "call", MISPLACED)
    left, right = node.operands
    if node.kind == "iff":
        no, yes = (clauses(algebra, left, scope, x) for x in (False, True))
        first = _either(algebra, no, clauses(algebra, right, scope, truth))
        return first + _either(algebra, yes, clauses(algebra, right, scope, not truth))
    if node.kind in ("and", "or", "implies"):
        first = clauses(algebra, left, scope, truth != (node.kind == "implies"))
        second = clauses(algebra, right, scope, truth)
        return first + second if (node.kind == "and") == truth else _either(algebra, first, second)
    gap = term_of(algebra, left, scope) - term_of(algebra, right, scope)
    fact = Fact(-gap if "<" in node.kind else gap, node.kind.replace("<", ">"))
    return [(fact if truth else fact.negated(),)]


def _either(algebra: Algebra, first: list[Clause], second: list[Clause]) -> list[Clause]:
    algebra.spend(10 * (len(first) * sum(map(len, second)) + len(second) * sum(map(len, first))))
    return [left + right for left in first for right in second]


class _Reading:
    """Clauses for the assumptions, or for the statement. The two differ only at `exists`.

    `level` counts the variables that are bound around a node, and so tells them apart.
    """

    def __init__(self, algebra: Algebra, version: int, assumed: bool) -> None:
        self.algebra, self.version, self.assumed = algebra, version, assumed
        self.wanted: list[Wanted] = []

    def holds(
        self, node: Expression, scope: Bindings, level: int = 1, around: tuple[Term, ...] = ()
    ) -> list[Clause]:
        """That the condition has a value and is true, for all values of the variables `around`."""
        algebra = self.algebra
        if not _is_quantified(algebra, node):
            return [*self.has_value(node, scope, level), *clauses(algebra, node, scope)]
        if node.calls(*QUANTIFIERS):
            return self._quantified(node, scope, level, around)
        if spelt := meaning(node, level):
            return self.holds(spelt, scope, level, around)
        require(node.kind in ("and", "or", "implies"), MISPLACED)
        left, right = node.operands
        if node.kind == "and":
            return [x for side in (left, right) for x in self.holds(side, scope, level, around)]
        settled = clauses(algebra, left, scope, node.kind == "or")
        rest = _either(algebra, settled, self.holds(right, scope, level, around))
        return [*self.has_value(left, scope, level), *rest]

    def _quantified(
        self, node: Expression, scope: Bindings, level: int, around: tuple[Term, ...]
    ) -> list[Clause]:
        algebra = self.algebra
        body, variable, *ends = node.operands
        name = variable.name.partition("#")[0]
        if node.name == "forall":
            x = algebra.variable(f"{name}#{level}")
            around = (*around, x)
        else:
            unique = f"{name}#exists{len(self.wanted) + 1}"
            # What an assumption says exists is some function of the variables around it.
            some = algebra.apply(f"{unique}()", algebra.term(0), *around)
            x = some if self.assumed else algebra.variable(unique)
            self.wanted.append(Wanted(x, name, around))
        found = [clause for end in ends for clause in self.has_value(end, scope, level)]
        outside = _outside(x, *(term_of(algebra, end, scope) for end in ends)) if ends else ()
        inner = self.holds(body, _binding(algebra, scope, variable, x), level + 1, around)
        if node.name == "forall":
            return found + _either(algebra, [outside], inner)
        return found + [(fact.negated(),) for fact in outside] + inner

    def has_value(self, node: Expression, scope: Bindings, level: int) -> Iterator[Clause]:
        """Clauses that hold exactly where the node has a value."""
        algebra = self.algebra
        if node.kind in ("and", "or", "implies"):
            left, right = node.operands
            yield from self.has_value(left, scope, level)
            if needed := list(self.has_value(right, scope, level)):
                settled = clauses(algebra, left, scope, node.kind == "or")
                yield from _either(algebra, settled, needed)
            return
        _require_arithmetic(node)
        operands = node.operands[2:] if node.binds_at else node.operands
        for operand in operands:
            yield from self.has_value(operand, scope, level)
        kind = node.name if node.kind == "call" else node.kind
        if kind == "derivative":
            slope, there = _derivative(algebra, node, scope)
            for part in (node.operands[0], slope):
                yield from self.has_value(part, there, level)
        if kind not in ("/", "^", "sqrt", "log", "factorial", "binomial", *RANGED):
            return
        parts = [term_of(algebra, operand, scope) for operand in operands]
        x, y = parts[0], parts[-1]
        if kind in ("factorial", "binomial", *RANGED):
            yield from ((Fact(part, "integer"),) for part in parts)
        if kind == "^":
            yield Fact(y, "integer"), Fact(x, ">=")
            yield Fact(y, ">" if self.version == 1 else ">="), Fact(x, "!=")
        elif node.is_ranged:
            yield from [(Fact(y - x, ">="),)] if kind in ("largest", "least") else []
            body, index = node.operands[:2]
            k = algebra.variable(f"{index.name}#{level}")
            inner = self.has_value(body, _binding(algebra, scope, index, k), level + 1)
            outside = _outside(k, x, y)
            yield from (outside + clause for clause in inner)
        else:
            yield (Fact(y, "!=") if kind == "/" else Fact(x, ">" if kind == "log" else ">="),)


def _is_quantified(algebra: Algebra, node: Expression) -> bool:
    """Whether it needs `forall` or `exists`. This also pays for spelling them out."""
    algebra.spend(node.size)
    found = any(part.calls(*_QUANTIFIED) for part in walk(node))
    algebra.spend(found * 20 * node.size)
    return found


def _require_arithmetic(node: Expression) -> None:
    require(node.kind != "infinity" and not node.calls(*_QUANTIFIED), MISPLACED)


def _outside(k: Term, low: Term, high: Term) -> Clause:
    return Fact(k, "fractional"), Fact(low - k, ">"), Fact(k - high, ">")


def _binding(algebra: Algebra, scope: Bindings, variable: Expression, value: Term) -> Bindings:
    algebra.spend(len(scope) // 32)
    return {**scope, variable.name: value}


def _derivative(algebra: Algebra, node: Expression, scope: Bindings) -> tuple[Expression, Bindings]:
    """Its formula by the table, and the scope in which the variable is at the point."""
    term, x, point = node.operands
    algebra.spend(term.size * (20 + term.depth))
    there = _binding(algebra, scope, x, term_of(algebra, point, scope))
    return differentiated(term, x.name), there


def _tidied(found: list[Clause]) -> list[Clause]:
    """Without repeats, and without what facts about numbers settle."""
    unsettled = (clause for clause in found if not any(f.negated().is_absurd for f in clause))
    kept = (dict.fromkeys(fact for fact in clause if not fact.is_absurd) for clause in unsettled)
    return list(dict.fromkeys(map(tuple, kept)))
