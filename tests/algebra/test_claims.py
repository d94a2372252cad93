"""A statement's clauses hold exactly where an independent evaluator finds it true."""

from fractions import Fraction
from itertools import product

import pytest

from proofs_check.algebra import terms
from proofs_check.algebra.claims import Fact, claim, clauses
from proofs_check.algebra.syntax import Expression, parse
from proofs_check.algebra.terms import Algebra
from proofs_check.errors import Rejected, Unsupported
from tests.algebra.values import Writer, fact_holds, holds

VALUES = [Fraction(x) for x in ("-2", "-1", "-1/2", "0", "1/2", "1", "2")]
INDICES = [Fraction(x) for x in ("-2", "-1", "0", "1/2", "1", "2")]
STATEMENTS = [
    *(f"x {relation} y" for relation in ("<", "<=", "==", "!=", ">=", ">")),
    *(f"not x {relation} y" for relation in ("<", "<=", "==", "!=")),
    *(f"x > 0 {word} y/x > 1" for word in ("and", "or", "implies")),
    *(f"not (x >= 0 {word} 1/y > 1/x)" for word in ("and", "or", "implies")),
    "(x > 0 and y > 0) or (x < y and y < 1) or x == 2",
    "(1/x > 0 implies y > 0) implies 1/y < 1",
    *(f"0*({text}) == 0" for text in ("x/y", "x^y", "x^2", "x^0", "x^(1/2)", "0^y", "(-1)^y")),
    *(f"0*{text} == 0" for text in ("sqrt(x)", "log(x)", "factorial(x)", "binomial(x, y)")),
    *(f"0*{text} == 0" for text in ("sum(1, k, x, y)", "product(1/k, k, x, y)", "exp(1/x)")),
    "0*sum(1/(2*k - 1) + sqrt(k), k, 1/x, y) == 0",
    "0*sum(sum(1/(j - k + 1), j, 1, y), k, 1, x) == 0",
    "0*sum(sum(1/(k - 1), k, k + 1, 2), k, x, y) == 0",
    "sum(k^2, k, x, y) >= product(k + 3, k, x, y) - 3",
    "-x + 2*y - x*y/3 > 0",
    "sqrt(x) > y",
    "sqrt(x)^2 == x",
    "min(x, y, 1/2) + 1 >= max(x, -y, 0)",
    "floor(x) + ceil(y) >= abs(x)",
    "exp(x) > log(y) + 1",
    "binomial(x, y) >= factorial(x)",
    "1 > 2 or x > 0",
    "2 > 1 or x > 0",
    "1/0 > x",
    "sum(x^k, k, 0, 3) == 1",
    "integer(x) or not integer(1/y)",
    "x > 0 iff 1/y > 0",
    "not (x > 0 iff y > 0)",
    "largest(k*(x - k), k, y, 2) > least(1/(k + 2), k, x, y)",
    "0*largest(1/k, k, x, y) == 0",
]


def all_hold(algebra, clauses, point):
    """For every value of the indices, which are the variables whose names hold #."""
    names = [atom.name for atom in algebra.atoms if "#" in str(atom.name)]
    return all(
        any(fact_holds(fact, point | dict(zip(names, values, strict=True))) for fact in clause)
        for values in product(INDICES, repeat=len(names))
        for clause in clauses
    )


@pytest.mark.parametrize("text", STATEMENTS)
def test_the_clauses_hold_just_where_the_statement_has_a_value_and_is_true(text):
    algebra = Algebra()
    given, goals, *_ = claim(algebra, parse(text), [parse(text)], [])
    assert given == goals
    for x, y in product(VALUES, repeat=2):
        point = {"x": x, "y": y}
        assert all_hold(algebra, goals, point) == holds(parse(text), point), point


def test_clauses_come_in_the_order_that_the_format_states():
    writer = Writer()
    assume = [parse("x > 0 and x > 0"), parse("1 < 2 and (n < 3 or 2 < 1 or n < 3)")]
    given, goals, *_ = claim(writer.algebra, parse("x^n > sum(1/k, k, 1, n)"), assume, ["n"])
    fact, k = writer.fact, writer.algebra.variable("k#1")
    assert given == [(fact("integer n"),), (fact("x > 0"),), (fact("n < 3"),)]
    assert goals == [
        (fact("integer n"), fact("x >= 0")),
        (fact("n >= 0"), fact("x != 0")),
        (fact("integer n"),),
        (Fact(k, "fractional"), Fact(-k + 1, ">"), Fact(k - writer.term("n"), ">"), Fact(k, "!=")),
        (fact("x^n > sum(1/k, k, 1, n)"),),
    ]


def test_a_clause_that_holds_a_true_fact_about_a_number_is_dropped():
    assert claim(Algebra(), parse("x > 0 or 2 > 1"), [], []).goals == []


def test_distributing_or_costs_ten_for_each_fact_that_it_writes():
    def work(word):
        writer = Writer()
        node = parse(f"(a > 0 and b > 0 and c > 0) {word} (d > 0 and e > 0 and f > 0 and g > 0)")
        clauses(writer.algebra, node, writer.scope(node))
        return writer.algebra.work

    assert work("or") - work("and") == 10 * (3 * 4 * 2)


def test_an_inner_index_is_named_by_its_level():
    algebra = Algebra()
    claim(algebra, parse("sum(sum(1/k, k, 1, j), j, 1, n) > 0"), [], [])
    assert [atom.name for atom in algebra.atoms if "#" in str(atom.name)] == ["j#1", "k#2"]


@pytest.mark.parametrize(
    ("text", "absurd"),
    [
        *((f"{x} > 0", x < 1) for x in (-1, 0, 1)),
        *((f"{x} >= 0", x < 0) for x in (-1, 0, 1)),
        *((f"{x} == 0", x != 0) for x in (-1, 0, 1)),
        *((f"{x} != 0", x == 0) for x in (-1, 0, 1)),
        *(("integer 1/2", True), ("integer -2", False), ("x - x^2 > 9", False)),
        *(("fractional 1/2", False), ("fractional -2", True), ("1/2 > 0", False)),
    ],
)
def test_a_fact_is_absurd_if_it_is_about_a_number_and_false(text, absurd):
    assert Writer().fact(text).is_absurd is absurd


@pytest.mark.parametrize(
    ("call", "twin"),
    [("neg(x)", "-x"), ("inverse(x)", "1/x"), ("power(x, y)", "x^y"), ("f(x)", "f[x]")],
)
def test_an_unknown_function_is_no_other_whatever_its_name(call, twin):
    writer = Writer()
    assert writer.term(call) != writer.term(twin)


def test_no_name_can_pass_for_an_index():
    statement = Expression(">", (Expression("name", name="k#1"), Expression("name", name="x")))
    with pytest.raises(Rejected, match="#"):
        claim(Algebra(), statement, [], [])


def test_a_statement_with_too_many_clauses_runs_into_the_limit(monkeypatch):
    monkeypatch.setattr(terms, "MAX_WORK", 100_000)
    text = " or ".join(f"(x > {k} and y > {k})" for k in range(12))
    with pytest.raises(Unsupported):
        claim(Algebra(), parse(text), [], [])
