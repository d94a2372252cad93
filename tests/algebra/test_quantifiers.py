"""Sequences, functions and quantifiers: clauses against an evaluator, at random functions."""

from contextlib import nullcontext
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from proofs_check.algebra.claims import claim, term_of
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.terms import Algebra
from proofs_check.errors import Rejected
from tests.algebra.values import Writer, fact_holds, holds, random_function, term_value, value

INTEGERS = [Fraction(x) for x in (0, 1, 2)]
REALS = [*INTEGERS, Fraction(1, 2)]
STATEMENTS = [
    "a[x] + f(x, y) > a[y]",
    "forall(a[k] > 0, k, x, y)",
    "forall(a[k] > 0, k, 1/(x + 1), 2*y/(y + x))",
    "forall(1/a[k] > 0, k, x, y)",
    "forall(f(t) >= f(x), t)",
    "forall(t > x implies 1/a[t] >= 1, t)",
    "forall(1/a[t] < 1 or forall(f(t, u) > 0, u, x, t), t)",
    "x > 0 and forall(a[k] > 0, k, 1, y) and y > 0",
    "1/x > 1/2 implies forall(a[k] > 0, k, 1, y)",
    "x > 1 or forall(a[k] > 1, k, 1, y)",
    "exists(1/a[k] == 1, k, x, y)",
    "exists(a[k] == 1, k, 1/(x + 1), 2*y/(y + x))",
    "exists(forall(f(k, t) > 0, t), k)",
    "forall(exists(f(k, t) > 1, t, 1, 2), k, 1, y)",
    "x > 0 implies exists(a[k] == 0, k, 1, y)",
    # An inner variable hides an outer one of its name, and the ends are outside.
    "forall(a[x] > 0, x, x, y) and x > 0",
    "forall(forall(f(k) > 0, k, k, 2), k, x, y)",
    "forall(sum(1/f(k), k, 1, k) >= a[k], k, x, y)",
    "forall(x < k implies sum(1/f(k), k, 1, y) > 0, k, 0, 2)",
    "forall(sum(1/f(k), k, 1, k) > 0 implies forall(a[k] > 0, k, 0, k), k, x, y)",
    "forall(forall(a[k] > 0, k, 0, sum(1/f(k), k, 1, k)*0 + k), k, x, y)",
    "forall(exists(f(k) > 0, k, k, 2), k, 1, y)",
    "largest(a[k], k, 1, 2) > least(a[k], k, 0, 1)",
    "largest(least(f(j, k), j, 0, k), k, x, y) >= 1",
    "sum(largest(a[k], k, 0, k), k, x, y) > least(a[x], x, x, 2)",
]


def points(count):
    for seed in range(count):
        random = Random(seed)
        functions = {
            name: random_function((seed, name), [*INTEGERS, *INTEGERS[1:]]) for name in "af"
        }
        yield {"x": random.choice(REALS), "y": random.choice(REALS), "reals": REALS, **functions}


def all_hold(algebra, clauses, point):
    """For all values of the bound variables."""
    for clause in clauses:
        free = {algebra.atoms[x].name for fact in clause for x in algebra.free(fact.term)}
        names = sorted(free - point.keys())
        for values in product(REALS, repeat=len(names)):
            there = point | dict(zip(names, values, strict=True))
            if not any(fact_holds(fact, there) for fact in clause):
                return False
    return True


def some_choice_holds(algebra, clauses, point, name):
    """For some function of this name. Only its last argument matters, and only at 1 and 2."""
    if not any(atom.function == f"{name}()" for atom in algebra.atoms):
        return all_hold(algebra, clauses, point)
    return any(
        all_hold(algebra, clauses, point | {name: lambda *x, pair=pair: pair[x[-1] == 2]})
        for pair in product(REALS, repeat=2)
    )


@pytest.mark.parametrize("text", STATEMENTS)
def test_goals_and_assumptions_hold_just_where_the_condition_does(text):
    algebra, node, seen = Algebra(), parse(text), set()
    obligation = claim(algebra, node, [node], [])
    zero = algebra.term(0)
    goals = obligation.goals_at([algebra.apply("w()", zero, *x.scope) for x in obligation.wanted])
    chosen = f"{obligation.wanted[0].name}#exists1" if obligation.wanted else "none"
    for point in points(16):
        seen.add(true := holds(node, point))
        assert some_choice_holds(algebra, goals, point, "w") == true, point
        assert some_choice_holds(algebra, obligation.given, point, chosen) == true, point
    assert seen == {True, False}


def random_term(random, depth):
    """Ranges reuse the names of the free variables, so that a careless substitution captures."""
    if not depth:
        return random.choice("xyk1")
    left, right = (random_term(random, random.randrange(depth)) for _ in range(2))
    if random.random() < 0.5:
        return random.choice([f"a[{left}]", f"f({left}, {right})", f"({left} + x*{right})"])
    function = random.choice(["sum", "product", "largest", "least"])
    body = f"f({random_term(random, depth - 1)}, {left})"
    return f"{function}({body}, {random.choice('xyk')}, 0, a[{right}])"


@pytest.mark.parametrize("seed", range(40))
def test_substitution_captures_no_index(seed):
    random, writer = Random(seed), Writer()
    outer, inner = random_term(random, 3), random_term(random, 1)
    changed = writer.algebra.substitute(writer.term(outer), {writer.term("x"): writer.term(inner)})
    for point in points(3):
        point["k"] = Fraction(2)
        expected = value(parse(outer), point | {"x": value(parse(inner), point)})
        assert term_value(changed, point) == expected


def test_each_thing_that_exists_is_another():
    node = parse("exists(y > 0, y) and exists(y < 0, y)")
    obligation = claim(Algebra(), node, [node], [])
    for clauses in (obligation.given, obligation.goals):
        assert clauses[0][0].term != -clauses[1][0].term
    assert [x.name for x in obligation.wanted] == ["y", "y"]


def test_the_variables_have_the_names_that_the_format_states():
    algebra = Algebra()
    node = parse("forall(exists(forall(sum(1/k, k, x, z) > y, z), y), x)")
    claim(algebra, node, [node], [])
    names = [atom.name for atom in algebra.atoms if "#" in str(atom.name)]
    assert names == ["x#1", "z#3", "k#4", "y#exists1"]
    arguments = [atom.arguments for atom in algebra.atoms if atom.function == "y#exists1()"]
    assert arguments == [(algebra.term(0), algebra.variable("x#1"))]


def test_only_the_free_names_are_parameters():
    writer = Writer()
    found = claim(writer.algebra, parse("forall(k > x, k)"), [parse("forall(j > y, j)")], ["n"])
    assert {writer.algebra.atoms[x].name for x in found.parameters} == {"x", "y", "n"}


@pytest.mark.parametrize(
    ("witness", "allowed"),
    [("c", True), ("c*x#1", True), ("z#3", False), ("y#exists1", False), ("other", False)],
)
def test_a_witness_depends_only_on_what_comes_before_it(witness, allowed):
    algebra = Algebra()
    found = claim(algebra, parse("forall(exists(forall(y > c*x + z, z), y), x)"), [], [])
    term = algebra.apply("g()", algebra.product(map(algebra.variable, witness.split("*"))))
    if allowed:
        assert len(found.goals_at([term])) == 1
    else:
        with pytest.raises(Rejected, match="comes after it"):
            found.goals_at([term])


def test_a_quantified_premise_of_the_statement_is_an_assumption():
    writer, premises = Writer(), ["forall(a[k] > 0, k)", "exists(b[k] > 0, k)"]
    text = f"{premises[0]} implies ({premises[1]} implies (x > 0 implies a[x] > 0))"
    found = claim(writer.algebra, parse(text), [parse("y > 0")], [])
    same = [parse(x) for x in ("y > 0", *premises)]
    assert found[:2] == claim(writer.algebra, parse("x > 0 implies a[x] > 0"), same, [])[:2]
    assert found.goals == [(writer.fact("x <= 0"), writer.fact("a[x] > 0"))]


@pytest.mark.parametrize(
    "text",
    [
        "not forall(k > 0, k)",
        "forall(k > 0, k) iff x > 0",
        "forall(k > 0, k) or x > 0",
        "not big_o(n, n, n) or x > 0",
        "x > 0 and (limit(t, t, 0) == 0 implies x > 0)",
        "x > 0 and (derivative(t + limit(u, u, 0), t, 0) == 1 implies forall(k > 0, k))",
        "sum(limit(t*k, t, 0), k, 1, 2) == 0",
        "x < infinity",
        "limit(t, t, 0) < infinity",
        "derivative(t + infinity, t, 0) == 1",
    ],
)
def test_what_has_no_meaning_is_rejected_as_a_goal_and_as_an_assumption(text):
    for statement, assume in ((text, "1 > 0"), ("1 > 0", text)):
        with pytest.raises(Rejected, match="may not stand"):
            claim(Algebra(), parse(statement), [parse(assume)], [])


@pytest.mark.parametrize(
    ("text", "allowed"),
    [
        *(("exists(2*k == 1, k)", False), ("maximum(k*(1 - k), k) == 1/4", False)),
        *(("limit(k, k, 0) == 0", False), ("big_o(1, 1, k)", False)),
        *(("forall(integer(x) implies k > 0, k)", False), ("exists(2*x == k, x)", True)),
        *(("exists(integer(k) and 2*k == 1, k)", True), ("exists(k > 0, k, 0, 1)", True)),
        *(("big_o_integer(1, 1, k)", True), ("derivative(k, k, k) == 1", True)),
    ],
)
def test_an_integers_name_is_not_bound_over_the_reals(text, allowed):
    for statement, assume in ((text, "1 > 0"), ("1 > 0", text)):
        with nullcontext() if allowed else pytest.raises(Rejected, match="over the reals"):
            assert claim(Algebra(), parse(statement), [parse(assume)], ["k"])


def test_no_term_is_made_of_infinity():
    with pytest.raises(Rejected, match="may not stand"):
        term_of(Algebra(), parse("infinity"), {})


@pytest.mark.parametrize(
    ("text", "charge"),
    [
        ("1 > 0", lambda node: node.size),
        ("forall(1 > 0, k)", lambda node: 20 * node.size),
        ("derivative(1, x, 1) > 0", lambda node: node.operands[0].size * 2),
        ("derivative(-1, x, 1) > 0", lambda node: node.operands[0].operands[0].size * (20 + 2)),
    ],
)
def test_reading_a_condition_is_paid_for_by_its_size(text, charge):
    assert charge(parse(text)) in charges(parse(text))


def charges(node, names=()):
    class Spy(Algebra):
        def spend(self, work):
            found.append(work)

    found = []
    claim(Spy(), parse("22222222222222 > 0"), [node], names)
    return found


def test_looking_for_an_integers_guard_is_paid_for():
    node = parse("forall(integer(k) implies 1234567 > 0, k)")
    assert charges(node, ["k"]).count(node.size) == charges(node, ["j"]).count(node.size) + 1


def test_binding_a_variable_among_many_is_paid_for():
    node, names = parse("forall(1 > 0, k)"), [f"n{k}" for k in range(32 * 99)]
    assert 99 in charges(node, names)
    assert 99 not in charges(node, names[1:])
