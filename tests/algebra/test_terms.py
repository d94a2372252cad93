from fractions import Fraction

import pytest

from proofs_check.algebra import terms
from proofs_check.algebra.terms import Algebra, Term
from proofs_check.errors import Unsupported
from tests.algebra.values import Writer, term_value


@pytest.fixture
def term():
    return Writer().term


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("(x + y)^3", "x^3 + 3*x^2*y + 3*y^2*x + y*y*y"),
        ("(x/2 + 1/3)*(x/2 - 1/3)", "(9*x^2 - 4)/36"),
        ("x/6 + x/10 + y - y", "4*x/15"),
        ("x^0 + x^1", "1 + x"),
        ("x^-2", "(1/x)*(1/x)"),
        ("(-2/3)^-3", "-27/8"),
        ("1^x + exp(0) + log(1)", "2"),
        ("abs(-3/2) + floor(-3/2) + ceil(-3/2)", "-3/2"),
        ("factorial(0) + factorial(5) + binomial(5, 2) + binomial(2, 5)", "131"),
        ("factorial(1000)/factorial(999) + binomial(1000, 1)", "2000"),
        ("sum(k*x, k, 2, 4) + product(x + k, k, 0, 1)", "x^2 + 10*x"),
        ("sum(x, k, 3, 2) + product(x, k, 3, 2)", "1"),
        ("sum(1, k, 5, 1004)", "1000"),
        ("sum(k*x, k, 1, n)", "sum(j*x, j, 1, n)"),
        ("sum(sum(j*k, j, 1, k), k, 1, n)", "sum(sum(k*j, k, 1, j), j, 1, n)"),
        ("sum(sum(j, j, 1, k), k, 1, 3)", "10"),
        ("1/0 + 0^0", "1"),
    ],
)
def test_plain_arithmetic_is_worked_out(term, left, right):
    assert term(left) == term(right)
    assert hash(term(left)) == hash(term(right))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("x", "y"),
        ("x/2", "x/3"),
        ("x/x", "1"),
        ("sqrt(x^2)", "x"),
        ("sum(k, k, 1, n)", "product(k, k, 1, n)"),
        ("sum(k, k, 1, n)", "sum(k, j, 1, n)"),
        ("sum(sum(j, j, 1, n), k, 1, n)", "sum(sum(k, j, 1, n), k, 1, n)"),
        ("sum(sum(j^2*k, j, 1, m), k, 1, n)", "sum(sum(k^2*j, j, 1, m), k, 1, n)"),
    ],
)
def test_different_terms_stay_apart(term, left, right):
    assert term(left) != term(right)


def test_a_term_is_not_a_number_or_a_text(term):
    assert term("1") not in (1, "1")


@pytest.mark.parametrize(
    "text",
    [
        *("exp(1)", "log(0)", "log(2)", "2^x", "4^(1/2)", "abs(x)", "floor(x)", "1/x"),
        *("factorial(-1)", "factorial(1/2)", "factorial(1001)", "factorial(x)"),
        *("binomial(-1, 2)", "binomial(2, -1)", "binomial(3, 1/2)", "binomial(x, 1)"),
        *("x^1001", "x^-1001", "(x + y + z)^99", "2^350001", "(1/2)^350001", "(-2)^350001"),
        *("sum(1, k, 5, 1005)", "sum(k, k, 1/2, 2)", "product(k, k, 1, 5/2)", "sum(k, k, 1, n)"),
    ],
)
def test_all_else_stays_an_atom(term, text):
    ((monomial, coefficient),) = term(text).coefficients.items()
    assert (len(monomial), coefficient) == (1, 1)
    assert term(text).algebra.atoms[monomial[0]].function


def test_powers_are_multiplied_out_up_to_the_limits_of_the_format(term, monkeypatch):
    assert list(map(len, term("x^1000").coefficients)) == [1000]
    assert term("2^350000").constant == 2**350000
    monkeypatch.setattr(terms, "EXPANDED_TERMS", 10)
    assert [len(term(f"(x + y + z)^{n}").coefficients) for n in (3, 4)] == [10, 1]


def test_the_limits_are_those_of_the_manual():
    assert (terms.MAX_WORK, terms.MAX_NESTING) == (10_000_000, 120)
    assert (terms.EXPANDED_COUNT, terms.EXPANDED_TERMS, terms.EXPANDED_BITS) == (
        1000,
        5000,
        700_000,
    )


def test_only_a_term_without_atoms_is_constant(term):
    assert [term(text).constant for text in ("6/4", "x - x", "x + 1")] == [Fraction(3, 2), 0, None]


def test_only_a_bare_variable_is_a_variable(term):
    texts = ("x", "2*x", "x/2", "x + 1", "x^2", "x*y", "exp(x)", "1")
    assert [text for text in texts if term(text).algebra.is_variable(term(text))] == ["x"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("x*exp(y/z)", "xyz"),
        ("sum(k*x, k, m, n)", "xmn"),
        ("product(k, k, k, n)", "kn"),
        ("sum(1, k, 1, n) + k", "kn"),
    ],
)
def test_an_index_is_bound_in_its_term_alone(term, text, names):
    assert term(text).algebra.free(term(text)) == {min(term(name).atoms) for name in names}


@pytest.mark.parametrize(
    ("text", "values", "result"),
    [
        ("x^2/3 - y", {"x": "y", "y": "x"}, "y^2/3 - x"),
        ("2^n*exp(x) + factorial(n) + z", {"n": "3", "x": "0"}, "14 + z"),
        ("exp(x) + exp(y)", {"x": "log(y)"}, "exp(log(y)) + exp(y)"),
        ("sum(k*x, k, 1, n)", {"x": "k"}, "sum(j*k, j, 1, n)"),
        ("sum(k, k, 1, k)", {"k": "3"}, "6"),
        ("product(k*x, k, m, n)", {"m": "2", "n": "3", "x": "y"}, "6*y^2"),
        ("sum(k*x, k, 1, n)", {"x": "sum(k, k, 1, n)"}, "sum(k*sum(j, j, 1, n), k, 1, n)"),
        ("sum(sum(j*k*x, j, 1, k), k, 1, n)", {"x": "j*k", "n": "2"}, "7*j*k"),
        ("sum(exp(x) + k, k, 1, n) + exp(x)", {"x": "k"}, "sum(exp(k) + j, j, 1, n) + exp(k)"),
    ],
)
def test_substitution_is_at_once_and_captures_nothing(term, text, values, result):
    changed = term(text).algebra.substitute(
        term(text), {term(x): term(y) for x, y in values.items()}
    )
    assert changed == term(result)


def test_nested_ranges_keep_their_indices_apart(term):
    nested = term("sum(k*sum(j^2*k + product(i + j + k, i, 1, j), j, 1, k), k, 1, n)")
    # k = 1 gives 1*(1 + 3), and k = 2 gives 2*((2 + 4) + (8 + 5*6)).
    assert term_value(nested, {"n": Fraction(2)}) == 92


def test_a_fresh_variable_is_new_each_time():
    algebra = Algebra()
    made = [algebra.variable("0"), algebra.fresh(), algebra.fresh(), algebra.variable("1")]
    assert len(set(made)) == 4


def test_an_index_is_never_taken_for_a_fresh_variable():
    algebra = Algebra()
    x, k, n = (algebra.fresh() for _ in range(3))
    assert algebra.free(algebra.apply("sum", x * k, k, algebra.term(1), n)) == x.atoms | n.atoms


def test_a_number_has_no_depth(term):
    assert [term(x).algebra.depth(term(x)) for x in ("1", "x", "exp(1)", "exp(x)")] == [0, 1, 1, 2]


def test_terms_nest_only_so_deep():
    algebra = Algebra()
    term = algebra.variable("x")
    for _ in range(terms.MAX_NESTING - 1):
        term = algebra.apply("exp", term + algebra.variable("y"))
    with pytest.raises(Unsupported, match="120 levels"):
        algebra.apply("power", algebra.variable("y"), term)


def test_work_may_reach_its_limit_but_not_pass_it():
    algebra = Algebra()
    algebra.spend(terms.MAX_WORK)
    with pytest.raises(Unsupported, match="10,000,000 operations"):
        algebra.spend(1)


@pytest.mark.parametrize(
    "start",
    [
        lambda algebra: algebra.term(3),
        lambda algebra: algebra.term(Fraction(1, 3)),
        lambda algebra: algebra.variable("x"),
        lambda algebra: algebra.total(algebra.fresh() for _ in range(9)),
    ],
    ids=["digits", "denominator", "degree", "terms"],
)
def test_squaring_again_and_again_runs_into_the_limit(start, monkeypatch):
    monkeypatch.setattr(terms, "MAX_WORK", 50_000)
    term = start(Algebra())
    with pytest.raises(Unsupported):
        for _ in range(19):
            term *= term


def cost(algebra, action):
    before = algebra.work
    action()
    return algebra.work - before


@pytest.mark.parametrize(
    ("number", "denominator", "degree", "weight"),
    [(2**1021, 1, 31, 1), (-(2**1022), 1, 0, 2), (1, 2**1023, 32, 3), (2**2047, 1, 64, 5)],
)
def test_a_term_costs_more_for_each_1024_bits_and_each_32_factors(
    number, denominator, degree, weight
):
    algebra, coefficients = Algebra(), {(0,) * degree: number, (1,): number}
    assert cost(algebra, lambda: Term(algebra, coefficients, denominator)) == 5 + 2 * weight**2
    assert algebra.work == 5 + 2 * weight**2


def test_each_operation_costs_the_sizes_of_what_it_reads(term):
    x, y, z = term("a + b + c"), term("exp(a*d) + e + f + g"), term("(a + b + c)/2^1023")
    algebra, making = x.algebra, 5
    assert cost(algebra, lambda: x == y) == 3
    assert cost(algebra, lambda: x * y) == 3 * 4 + making + 12
    assert cost(algebra, lambda: algebra.depth(y)) == 4
    assert cost(algebra, lambda: algebra.free(y)) == 4 + 5
    # Over z's denominator, every number has two words.
    assert cost(algebra, lambda: z + y) == (2 + 1) * 2 + (6 + 4) * 2 + making + 7 * 2**2


def test_substitution_pays_for_the_variables_that_it_looks_through(term):
    def substituting(text):
        inside, values = term(text), {term("x"): term("y")}
        return cost(inside.algebra, lambda: inside.algebra.substitute(inside, values))

    assert substituting("exp(a*b*c*d)") - substituting("exp(a)") == 3
