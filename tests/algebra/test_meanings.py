"""Limits, extrema, O and derivatives, against closed forms, plain search and sympy."""

from fractions import Fraction
from itertools import product

import pytest
import sympy

from proofs_check.algebra import meanings
from proofs_check.algebra.claims import claim, term_of
from proofs_check.algebra.syntax import free_names, parse
from proofs_check.algebra.terms import Algebra
from proofs_check.errors import Rejected
from tests.algebra.values import ball, fact_holds, holds, random_function, term_value
from tests.support import ROOT

SMALL = [Fraction(x) for x in range(-2, 3)]
SIZES = [Fraction(x) for x in ("1/1000", "1/30", "1/2", "1", "7", "2000", "4001/2")]
SPREAD = [Fraction(0), *SIZES, *(-x for x in SIZES), *(1 + x for x in SIZES[:2])]


def spelt_out(node, level=1):
    if found := meanings.meaning(node, level):
        return spelt_out(found, level)
    parts = (spelt_out(x, level + 1) if x.is_condition else x for x in node.operands)
    return type(node)(node.kind, tuple(parts), node.name)


def best(choose, point, where=lambda x: True):
    return choose((point["f"](x) for x in SMALL if where(x)), default=None)


def only_place(choose, point):
    places = [x for x in SMALL if x >= point["c"]]
    found = [x for x in places if point["f"](x) == choose(map(point["f"], places))]
    return found[0] if len(found) == 1 else None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("maximum(f(x), x) == v", lambda p: best(max, p) == p["v"]),
        ("v == minimum(f(x), x > c, x)", lambda p: best(min, p, lambda x: x > p["c"]) == p["v"]),
        ("minimum(f(x), x) == -v", lambda p: best(min, p) == -p["v"]),
        ("supremum(f(x), x < c, x) == v", lambda p: best(max, p, lambda x: x < p["c"]) == p["v"]),
        ("infimum(f(x), x) == v", lambda p: best(min, p) == p["v"]),
        ("argmax(f(x), x >= c, x) == v", lambda p: only_place(max, p) == p["v"]),
        ("argmin(f(x), x >= c, x) == v", lambda p: only_place(min, p) == p["v"]),
        ("maximum(f(x), x) > v + 1", lambda p: best(max, p) > p["v"] + 1),
        ("1 + maximum(f(x), x) == v + 2", lambda p: best(max, p) == p["v"] + 1),
        ("maximum(f(x), x) == -minimum(f(x), x)", lambda p: best(max, p) == -best(min, p)),
        # The other side, the tables' own letters and an inner variable are not captured.
        ("argmax(f(v), v >= c, v) == v", lambda p: only_place(max, p) == p["v"]),
        ("supremum(f(top), top) == eps", lambda p: best(max, p) == p["eps"]),
        ("maximum(f(x) + 0*eps, x) == eps", lambda p: best(max, p) == p["eps"]),
        ("maximum(sum(f(x), x, x, x), x) == v", lambda p: best(max, p) == p["v"]),
        ("maximum(f(x) + sum(x, x, 0, 0), x) == v", lambda p: best(max, p) == p["v"]),
        ("maximum(f(x) + sum(2*x + 1, x, 0, 0), x) == v + 1", lambda p: best(max, p) == p["v"]),
        ("maximum(sum(f(x) + k, k, 0, 0), x) == v", lambda p: best(max, p) == p["v"]),
        ("maximum(f(x), x) == sum(k*v, k, 1, 1)", lambda p: best(max, p) == p["v"]),
        ("maximum(f(x), x) <= sum(k*v, k, 1, 1)", lambda p: best(max, p) <= p["v"]),
        (
            "minimum(maximum(f(x, y), y), x) == v",
            lambda p: min(max(p["f"](x, y) for y in SMALL) for x in SMALL) == p["v"],
        ),
    ],
)
def test_an_extremum_over_a_few_numbers_is_what_a_search_finds(text, expected):
    node, seen = spelt_out(parse(text)), set()
    for seed, v in product(range(8), SMALL):
        point = {"f": random_function(seed, SMALL), "c": SMALL[seed % 5], "v": v, "eps": v}
        seen.add(true := expected(point))
        assert holds(node, point | {"reals": SMALL}) == true
    assert seen == {True, False}


def goals_hold(text, *witnesses):
    """At numbers of many sizes, where `eps` in a witness is the bound on the error."""
    algebra = Algebra()
    obligation = claim(algebra, parse(text), [], [])
    terms = [
        term_of(algebra, parse(witness), dict.fromkeys(["eps"], *wanted.scope[:1]))
        for witness, wanted in zip(witnesses, obligation.wanted, strict=True)
    ]
    for goal in obligation.goals_at(terms):
        names = sorted({algebra.atoms[x].name for fact in goal for x in algebra.free(fact.term)})
        for values in product(SPREAD, repeat=len(names)):
            if not any(fact_holds(x, dict(zip(names, values, strict=True))) for x in goal):
                return False
    return True


@pytest.mark.parametrize(
    ("true", "false", "witnesses"),
    [
        ("limit(x^2/x + 1, x, 0) == 1", "limit(x^2/x + 1, x, 0) == 1.01", ["eps"]),
        ("limit(2*x, x, 1) == 2", "limit(2*x, x, 1) == 1.9", ["eps/2"]),
        ("limit_above(x/abs(x), x, 0) == 1", "limit(x/abs(x), x, 0) == 1", ["1"]),
        ("limit_below(x/abs(x), x, 0) == -1", "limit(x/abs(x), x, 0) == -1", ["1"]),
        ("limit_above(1/x, x, 0) == infinity", "limit_below(1/x, x, 0) == infinity", ["1/eps"]),
        ("-infinity == limit_below(1/x, x, 0)", "limit_above(1/x, x, 0) == -infinity", ["1/eps"]),
        ("limit(x, x, infinity) == infinity", "limit(x, x, -infinity) == infinity", ["eps"]),
        ("limit(x, x, -infinity) == -infinity", "limit(x, x, infinity) == -infinity", ["eps"]),
        (
            "limit_integer(n - floor(n), n, infinity) == 0",
            "limit(n - floor(n), n, infinity) == 0",
            ["1"],
        ),
        ("limit(1/x, x, infinity) < 1", "limit(1/x, x, infinity) > 0", ["0", "1/eps"]),
        ("big_o(-3*n - 1, n, n)", "big_o(-n^2, n, n)", ["4", "1"]),
        ("big_o_integer(n - floor(n), 0, n)", "big_o(n - floor(n), 0, n)", ["1", "1"]),
        ("supremum(x, x) == infinity", "supremum(x, x < 9, x) == infinity", ["2*eps"]),
        ("infimum(x, x) == -infinity", "infimum(-x, x < 9, x) == -infinity", ["-2*eps"]),
        ("infimum(x, x > 0, x) == 0", "infimum(x, x > -1, x) == 0", ["eps/2"]),
    ],
)
def test_the_usual_witnesses_meet_the_goals_of_a_truth_and_not_of_its_neighbour(
    true, false, witnesses
):
    assert goals_hold(true, *witnesses)
    assert not goals_hold(false, *witnesses)


def test_a_radius_of_zero_proves_no_limit():
    assert not goals_hold("limit(x, x, 0) == 5", "0")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("limit_above(x, x, infinity) == 0", "cannot be taken"),
        ("limit_integer(x, x, 0) == 0", "cannot be taken"),
        ("maximum(x, x) == infinity", "never that infinity"),
        ("infimum(x, x) == infinity", "never that infinity"),
        ("derivative(floor(x), x, 0) == 0", "no rule"),
        ("derivative(max(x, 0), x, 0) == 0", "no rule"),
        ("derivative(f(x), x, 0) == 0", "no rule"),
        ("derivative(neg(x), x, 0) == 0", "no rule"),
        ("derivative(a[x], x, 0) == 0", "no rule"),
        ("derivative(sum(k, k, x, 3), x, 0) == 0", "no rule"),
        ("derivative(product(x, k, 1, 3), x, 0) == 0", "no rule"),
        ("derivative(derivative(x*y, y, x), x, 0) == 0", "no rule"),
    ],
)
def test_what_the_tables_lack_is_rejected(text, words):
    with pytest.raises(Rejected, match=words):
        claim(Algebra(), parse(text), [], [])


X, C = sympy.symbols("x c", real=True)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("c*x^3 - x/(1 + x^2) + -x^1", C * X**3 - X / (1 + X**2) - X),
        ("x^c + c^x + x^(2*x)", X**C + C**X + X ** (2 * X)),
        ("sqrt(3*x)*exp(-x) + log(c*x)", sympy.sqrt(3 * X) * sympy.exp(-X) + sympy.log(C * X)),
        ("abs(1 - 2*x) + floor(c)", abs(1 - 2 * X)),
        ("sum(x^k, k, 1, 3) + sum(x, x, 1, 2)", X + X**2 + X**3),
        ("derivative(x^4, x, 2*x)", 4 * (2 * X) ** 3),
        ("derivative(c*y^4, y, x^2)", 4 * C * X**6),
    ],
)
def test_a_derivative_is_the_one_that_sympy_finds(text, function):
    algebra, node = Algebra(), parse(f"derivative({text}, x, x + 1)")
    term = term_of(algebra, node, {name: algebra.variable(name) for name in free_names(node)})
    for x, c in product((Fraction(-2, 3), Fraction(1, 2)), (Fraction(3), Fraction(1, 5))):
        expected = float(function.diff(X).subs({X: x + 1, C: c}))
        assert float(ball(term_value(term, {"x": x, "c": c}))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("term", "point", "exists"),
    [
        *(("abs(x)", "0", False), ("sqrt(x)", "0", False), ("x^(1/2)", "0", False)),
        *(("log(x)", "-1", False), ("x + 1/0", "1", False), ("x", "1/0", False)),
        *(("x^1", "0", True), ("x^3", "-1", True), ("abs(x)", "-1", True), ("(-1)^x", "2", False)),
    ],
)
def test_a_derivative_has_a_value_only_where_the_term_and_the_table_do(term, point, exists):
    goals = claim(Algebra(), parse(f"0*derivative({term}, x, {point}) == 0"), [], []).goals
    assert all(any(fact_holds(fact, {}) for fact in goal) for goal in goals) == exists


@pytest.mark.parametrize(
    ("term", "allowed"),
    [
        *(("x*abs(x)", False), ("sqrt(x^4)", False), ("x^n", False), ("x^1.5", False)),
        *(("x^0", False), ("x^1*sqrt(c)*c^n", True), ("x^2*exp(x)/(1 + x)", True)),
    ],
)
def test_an_assumption_may_not_hold_a_derivative_that_the_table_can_miss(term, allowed):
    assume = [parse("c > 0"), parse(f"c > 1 and derivative({term}, x, b) == 0")]
    if allowed:
        assert claim(Algebra(), parse("1 > 0"), assume, []).given
    else:
        with pytest.raises(Rejected, match="derivative of a root"):
            claim(Algebra(), parse("1 > 0"), assume, [])


@pytest.mark.parametrize("term", ["x^3 + x^2", "x^1", "1/(1 + x^2)", "log(1 + x^2)*exp(x)"])
def test_a_higher_derivative_in_an_assumption_rules_no_point_out(term):
    third = f"derivative(derivative(derivative({term}, x, x), x, x), x, a)"
    given = claim(Algebra(), parse("1 > 0"), [parse(f"0*{third} == 0")], []).given
    assert all(any(fact_holds(fact, {"a": Fraction(0)}) for fact in clause) for clause in given)


def test_the_manual_has_every_row():
    page = (ROOT / "docs" / "proof-format.md").read_text(encoding="utf-8")
    tables = (meanings.NEAR, meanings.CLOSE, meanings.LARGEST, meanings.ORDER, meanings.DERIVATIVES)
    for row in (row for table in tables for row in table.values()):
        assert f"`{row.replace('integer(where)', 'W')}`" in page
    assert meanings.LIMIT.format(near="NEAR", close="CLOSE") in page
