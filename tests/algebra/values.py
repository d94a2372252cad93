"""Terms from text, and an evaluator on flint's intervals that shares no code with the kernel's."""

from fractions import Fraction
from math import ceil, comb, factorial, floor, prod
from random import Random

from flint import arb, fmpq

from proofs_check.algebra.claims import Fact, clauses, term_of
from proofs_check.algebra.syntax import free_names, parse
from proofs_check.algebra.terms import Algebra

ALLOWED = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


class Writer:
    """Makes the terms and facts of one algebra from text."""

    def __init__(self):
        self.algebra = Algebra()

    def scope(self, node):
        return {name: self.algebra.variable(name) for name in free_names(node)}

    def term(self, text):
        return term_of(self.algebra, node := parse(text), self.scope(node))

    def fact(self, text):
        """Also `integer x` and `fractional x`."""
        relation, _, rest = text.partition(" ")
        if relation in ("integer", "fractional"):
            return Fact(self.term(rest), relation)
        return clauses(self.algebra, node := parse(text), self.scope(node))[0][0]


class NoValue(Exception):
    pass


def ball(x):
    return arb(fmpq(x.numerator, x.denominator)) if isinstance(x, Fraction) else x


def alike(*values):
    """Fractions stay exact for as long as they can."""
    return values if all(isinstance(x, Fraction) for x in values) else list(map(ball, values))


def sign(x):
    """An interval about 0 counts as 0 if it is narrow."""
    assert x > 0 or x < 0 or abs(ball(x)) < arb(1e-12), f"too wide to tell: {x}"
    return (x > 0) - (x < 0)


def whole(x, least=None):
    if not isinstance(x, Fraction) or x.denominator > 1 or (least is not None and x < least):
        raise NoValue
    return int(x)


def power(x, y):
    if sign(x) == 0:
        if sign(y) < 0:
            raise NoValue
        return Fraction(sign(y) == 0)
    if x < 0 or (isinstance(y, Fraction) and y.denominator == 1):
        return x ** whole(y)
    return ball(x) ** ball(y)


def applied(function, *values):
    x, y = alike(values[0], values[-1])
    match function:
        case "+" | "-" | "*" | "neg":
            return {"+": x + y, "-": x - y, "*": x * y, "neg": -x}[function]
        case "/" | "inverse":
            return applied("*", x if function == "/" else Fraction(1), power(y, Fraction(-1)))
        case "^" | "power" | "sqrt":
            return power(values[0], Fraction(1, 2) if function == "sqrt" else values[1])
        case "abs":
            return abs(x)
        case "min" | "max":
            return (min if function == "min" else max)(alike(*values))
        case "floor" | "ceil":
            return Fraction((floor if function == "floor" else ceil)(x))
        case "exp":
            return ball(x).exp()
        case "log" if x > 0:
            return ball(x).log()
        case "factorial":
            return Fraction(factorial(whole(x, 0)))
        case "binomial":
            n, k = whole(x, 0), whole(y)
            return Fraction(comb(n, k) if k >= 0 else 0)
    raise NoValue


def ranged(function, low, high, term):
    parts = alike(*(term(Fraction(k)) for k in range(whole(low), whole(high) + 1)))
    if function in ("best", "largest", "least"):
        if not parts:
            raise NoValue
        extreme = min(parts) if function == "least" else max(parts)
        return low + parts.index(extreme) if function == "best" else extreme
    if not parts:
        return Fraction(function == "product")
    return sum(parts[1:], parts[0]) if function == "sum" else prod(parts[1:], start=parts[0])


def value(node, point):
    """Of an expression. `point` holds the unknown functions too."""
    if node.kind in ("number", "name"):
        return point[node.name] if node.name else node.value
    if node.is_ranged:
        body, index, *ends = node.operands
        low, high = (value(end, point) for end in ends)
        return ranged(node.name, low, high, lambda k: value(body, {**point, index.name: k}))
    values = [value(operand, point) for operand in node.operands]
    if node.is_unknown:
        return point[node.name](*values)
    return applied(node.name or node.kind, *values)


def is_true(node, point):
    """A quantifier without ends runs over the few numbers in `point["reals"]`."""
    left, right = node.operands[0], node.operands[-1]
    if node.calls("integer"):
        return value(left, point).denominator == 1
    if node.calls("forall", "exists"):
        _, variable, *ends = node.operands
        low, high = [value(end, point) for end in ends] or [None, None]
        values = map(Fraction, range(ceil(low), floor(high) + 1)) if ends else point["reals"]
        found = (holds(left, {**point, variable.name: x}) for x in values)
        return all(found) if node.name == "forall" else any(found)
    match node.kind:
        case "iff":
            return is_true(left, point) == is_true(right, point)
        case "not":
            return not is_true(left, point)
        case "and":
            return is_true(left, point) and is_true(right, point)
        case "or":
            return is_true(left, point) or is_true(right, point)
        case "implies":
            return not is_true(left, point) or is_true(right, point)
    return sign(applied("-", value(left, point), value(right, point))) in ALLOWED[node.kind]


def holds(node, point):
    """Whether the condition has a value and is true."""
    try:
        return is_true(node, point)
    except NoValue:
        return False


def random_function(seed, values):
    """Of any number of arguments, and the same each time that it is asked."""
    return lambda *arguments: Random(f"{seed} {arguments}").choice(values)


def term_value(term, point):
    """Of a term, which always has one."""
    total = Fraction(0)
    for monomial, coefficient in term.coefficients.items():
        part = Fraction(coefficient, term.denominator)
        for atom in monomial:
            part = applied("*", part, _atom_value(term.algebra, atom, point))
        total = applied("+", total, part)
    return total


def _atom_value(algebra, atom, point):
    function, arguments, name = algebra.atoms[atom]
    if not function:
        return point[name]
    try:
        if function in ("sum", "product", "best"):
            body, index, *ends = arguments
            name = algebra.atoms[min(index.atoms)].name
            low, high = (term_value(end, point) for end in ends)
            return ranged(function, low, high, lambda k: term_value(body, {**point, name: k}))
        values = [term_value(argument, point) for argument in arguments]
        if function[-1] in ")]":
            return point[function[:-2]](*values)
        return applied(function, *values)
    except NoValue:
        return Fraction(0)


def fact_holds(fact, point):
    found = term_value(fact.term, point)
    if fact.relation in ("integer", "fractional"):
        return (found.denominator == 1) == (fact.relation == "integer")
    return sign(found) in ALLOWED[fact.relation]
