"""Each rule accepts what follows, and rejects what does not."""

from fractions import Fraction
from functools import partial
from itertools import product

import pytest

from proofs_check.algebra import kernel, terms
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.kernel import RealLine, Sequent
from proofs_check.errors import Rejected, Unsupported
from tests.algebra.values import ALLOWED, Writer

RELATIONS = (">", ">=", "==", "!=")


class Prover(Writer):
    """The rules, on text."""

    def known(self, conclusion, *hypotheses, fixed=""):
        supposed = frozenset(map(self.fact, hypotheses))
        return Sequent(self.fact(conclusion), supposed, self.variables(fixed))

    def variables(self, names):
        return frozenset(min(self.term(name).atoms) for name in names)

    def supposed(self, *texts):
        return [kernel.suppose(self.fact(text)) for text in texts]

    def combine(self, conclusion, *parts, times=()):
        weighted = [(self.term(weight), self.supposed(*facts)) for weight, *facts in parts]
        return kernel.combine(self.fact(conclusion), self.supposed(*times), weighted)

    def law(self, conclusion, name, *by, **values):
        scope = {key: self.term(text) for key, text in values.items()}
        return kernel.law(self.fact(conclusion), name, scope, self.supposed(*by))

    def lemma(self, conclusion, proved, values, *by):
        scope = {self.term(old): self.term(new) for old, new in values.items()}
        return kernel.lemma(self.fact(conclusion), proved, scope, self.supposed(*by))

    def signs(self, conclusion, cuts, *by):
        return kernel.signs(self.fact(conclusion), list(map(Fraction, cuts)), self.supposed(*by))

    def induction(self, base, step, *kept, n="n", start="b"):
        return kernel.induction(
            self.fact("2^n > x"), self.term(n), self.term(start), base, step, kept
        )


@pytest.fixture
def p():
    return Prover()


def accepts(rule, *arguments, **options):
    try:
        rule(*arguments, **options)
    except Rejected:
        return False
    return True


def numbers(relation):
    return [x for x in (-2, -1, 0, 1, 2) if (x > 0) - (x < 0) in ALLOWED[relation]]


def follows(relation, values):
    return all((x > 0) - (x < 0) in ALLOWED[relation] for x in values)


def test_a_supposed_fact_rests_on_itself(p):
    assert p.supposed("x > 0") == [p.known("x > 0", "x > 0")]


def test_a_sum_a_product_or_a_quotient_has_just_the_relations_that_numbers_bear_out(p):
    for first, second, wanted in product(RELATIONS, repeat=3):
        x, y = f"x {first} 0", f"y {second} 0"
        pairs = list(product(numbers(first), numbers(second)))
        for weight in (1, -1, 0):
            total = f"x + {weight}*y {wanted} 0"
            true = follows(wanted, [a + weight * b for a, b in pairs])
            assert accepts(p.combine, total, ("1", x), (str(weight), y)) == true
        true = follows(wanted, [a * b for a, b in pairs])
        assert accepts(p.combine, f"x*y {wanted} 0", ("1", x, y)) == true
        true = 0 not in numbers(second) and follows(wanted, [a * b for a, b in pairs])
        assert accepts(p.combine, f"x {wanted} 0", ("1", f"x*y {first} 0"), times=[y]) == true


def test_a_weight_with_atoms_or_an_integer_may_have_any_sign(p):
    for wanted, side in product(RELATIONS, ("", "-")):
        assert not accepts(p.combine, f"{side}z*x {wanted} 0", (f"{side}z", "x > 0"))
        for known in ("integer x", "fractional x"):
            assert not accepts(p.combine, f"{side}x {wanted} 0", (f"{side}1", known))
    assert accepts(p.combine, "z*x == 0", ("z", "x == 0"))
    assert not accepts(p.combine, "x == 0", ("1", "x*n == 0"), times=["integer n"])


def test_a_combination_must_be_an_identity_and_rests_on_all_that_it_uses(p):
    found = p.combine(
        "x > 1", ("2", "x*y > 3*y"), ("2", "y > 0", "2 - x/2 + 1/2 > 0"), times=["y > 0"]
    )
    assert found == p.known("x > 1", "x*y > 3*y", "y > 0", "5/2 > x/2")
    assert p.combine("x > 0", ("1", "x*y > 0"), times=["y > 0"]).hypotheses > {p.fact("y > 0")}
    with pytest.raises(Rejected, match="differ as polynomials"):
        p.combine("x > 1", ("1", "x > 0"))


@pytest.mark.parametrize(
    ("conclusion", "parts", "times", "true"),
    [
        ("integer 3 - 2*m*n", [("3",), ("-2", "integer m", "integer n")], [], True),
        ("integer n + x*y/2", [("1", "integer n"), ("y/2", "x == 0")], [], True),
        ("integer n/2 + 1", [("1/2", "integer n"), ("1",)], [], False),
        ("integer n*x", [("x", "integer n")], [], False),
        ("integer n*x", [("1", "integer n", "x > 0")], [], False),
        ("integer n", [("1", "fractional n")], [], False),
        ("integer n", [("1", "integer 2*n")], ["2 > 0"], False),
        ("fractional n", [("1", "n > 0")], [], False),
        ("fractional n", [("1", "integer n")], [], False),
    ],
)
def test_integers_are_closed_under_sums_and_products_alone(p, conclusion, parts, times, true):
    assert accepts(p.combine, conclusion, *parts, times=times) == true


def test_a_law_needs_each_condition_unless_it_is_true_of_numbers(p):
    found = p.law("n + 1 >= 1", "discrete", "integer n + 1", "n + 1 > 0", n="n + 1")
    assert found == p.known("n >= 0", "integer n + 1", "n + 1 > 0")
    assert accepts(p.law, "log(2) <= 1", "log-tangent", x="2")
    assert not accepts(p.law, "log(0) <= -1", "log-tangent", x="0")
    for by in (["integer n"], ["n > 0"], ["integer n", "n >= 0"], ["integer m", "n > 0"]):
        with pytest.raises(Rejected, match="a condition is not shown"):
            p.law("n >= 1", "discrete", *by, n="n")
    assert not accepts(p.law, "n >= 2", "discrete", "integer n", "n > 0", n="n")


def test_a_law_may_be_read_backwards(p):
    assert accepts(p.law, "n <= 0", "discrete", "integer n", "n < 1", n="n")


def test_a_law_must_exist_and_get_its_own_variables(p):
    function = {"f()": "exp(t)", "f(_)": "t"}
    assert accepts(p.law, "exp(a) == exp(b)", "equal", "a == b", x="a", y="b", **function)
    with pytest.raises(Rejected, match="expected a variable"):
        p.law("exp(a) == exp(b)", "equal", "a == b", x="a", y="b", **function | {"f(_)": "2*t"})
    with pytest.raises(Rejected, match="unknown"):
        p.law("x^2 >= 0", "cube", x="x")
    for values in ({}, {"x": "x", "y": "y"}):
        with pytest.raises(Rejected, match="other variables"):
            p.law("x^2 >= 0", "square", **values)


def test_an_assumption_gives_the_one_part_that_is_not_ruled_out(p):
    clause = (p.fact("x > 1"), p.fact("y > 1"))
    found = kernel.assumption(p.fact("y > 1"), clause, p.variables("xz"), p.supposed("x <= 1"))
    assert found == p.known("y > 1", "x <= 1", fixed="x")
    assert not accepts(kernel.assumption, p.fact("y > 1"), clause, p.variables("xz"), [])
    later = kernel.combine(p.fact("y > 1"), p.supposed("1 > 0"), [(p.term("1"), [found])])
    assert later.fixed == p.variables("x")


def test_a_lemma_takes_terms_for_its_variables_in_its_hypotheses_too(p):
    proved = p.known("x*y > 0", "x > 0", "y > 0")
    found = p.lemma("(y + 1)*x > 0", proved, {"x": "y + 1", "y": "x"}, "y + 1 > 0", "x > 0")
    assert found == p.known("(y + 1)*x > 0", "y + 1 > 0", "x > 0")
    assert not accepts(p.lemma, "-x*y > 0", proved, {"x": "-x"}, "x > 0", "y > 0")
    assert not accepts(p.lemma, "x*y > 1", proved, {}, "x > 0", "y > 0")
    with pytest.raises(Rejected, match="expected a variable"):
        p.lemma("y > 0", p.known("exp(x) > 0"), {"x": "x", "exp(x)": "y"})


def test_what_the_statement_assumes_of_one_variable_is_no_lemma_about_another(p):
    with pytest.raises(Rejected, match="assumptions"):
        p.lemma("y > 0", p.known("x > 0", fixed="x"), {"x": "y"})


def test_what_it_assumes_for_all_values_may_be_taken_at_any_and_stays_an_assumption(p):
    found = p.lemma("a[n + 1] > x", p.known("a[k] > x", fixed="x"), {"k": "n + 1"})
    assert found == p.known("a[n + 1] > x", fixed="x")


def test_cases_discharge_only_their_own_hypothesis(p):
    goal, on = p.fact("z > 0"), p.fact("x > 0")
    holds, fails = p.known("z > 0", "x > 0", "a > 0"), p.known("z > 0", "x <= 0", "b > 0")
    assert kernel.cases(goal, on, holds, fails) == p.known("z > 0", "a > 0", "b > 0")
    assert kernel.cases(goal, on, fails, holds).hypotheses == holds.hypotheses | fails.hypotheses
    assert accepts(kernel.cases, goal, on, holds, p.known("0 > 0"))
    for other in (p.known("z >= 0"), p.known("0 >= 0")):
        assert not accepts(kernel.cases, goal, on, holds, other)
        assert not accepts(kernel.cases, goal, on, other, fails)


@pytest.mark.parametrize(
    ("conclusion", "cuts", "by", "true"),
    [
        ("x^4 - 4*x + 3 >= 0", ["-1", "0", "2"], [], True),
        ("x^4 - 4*x + 3 > 0", ["-1", "0", "2"], [], False),
        ("(x^2 - 2)^2 >= 0", ["0"], [], True),
        ("(x^2 - 2)^2 != 0", ["0"], [], False),
        ("x > 7/5", ["-1", "1", "141/100"], ["x^2 == 2", "x > 0"], True),
        ("x > 10/7", ["-1", "1", "142/100"], ["x^2 == 2", "x > 0"], False),
        ("x > 7/5", ["0", "141/100"], ["x^2 == 2"], False),
        ("x^2 >= 1", ["0"], ["x >= 1"], True),
        ("x^2 > 1", ["0"], ["x >= 1"], False),
        ("x < 100", [], [], False),
        ("x <= 100", [], [], False),
        ("x >= -100", [], [], False),
        ("3*x <= 2", [], [], False),
        ("-3*x <= 2", [], [], False),
        ("x != 0", [], [], False),
        ("0 > 0", ["1/2"], ["x < 0", "x > 1"], True),
        ("0 > 0", ["1/2"], ["x > 0", "x < 1", "integer x"], False),
        ("integer x", [], ["x > 0"], False),
        *(
            (f"x {relation} 0", [], [f"{kind} x"], False)
            for relation in (">=", "<=", "!=")
            for kind in ("integer", "fractional")
        ),
        ("2*x^2 - 3*x <= 3", ["-1/3", "1"], ["x > 0"], False),
        ("exp(y) > 0", ["1/2"], ["exp(y) > 1"], True),
    ],
)
def test_signs_are_read_at_and_between_all_roots(p, conclusion, cuts, by, true):
    if true:
        assert p.signs(conclusion, cuts, *by) == p.known(conclusion, *by)
    else:
        with pytest.raises(Rejected, match="fails at some value"):
            p.signs(conclusion, cuts, *by)


@pytest.mark.parametrize(
    ("conclusion", "cuts", "words"),
    [
        ("(x - 1)*(x - 2) >= 0", [], "do not part"),
        ("(x - 1)*(x - 2) >= 0", ["1", "2"], "is a root"),
        ("x^2 + y^2 >= 0", [], "one atom"),
        ("1 > 0", [], "one atom"),
    ],
)
def test_signs_need_one_atom_and_cuts_between_its_roots(p, conclusion, cuts, words):
    with pytest.raises(Rejected, match=words):
        p.signs(conclusion, cuts)


def test_every_root_is_within_reach(p):
    assert RealLine([p.fact("3*x^2 - 7*x + 2 > 0")]).reach == 4
    assert RealLine([p.fact("-3*x^2 - 7*x + 2 > 0")]).reach == 4


@pytest.mark.parametrize(
    ("text", "cuts"), [("x^400 + 1 > 0", []), ("x^8 + 1 > 0", [Fraction(1, 2**9000)])]
)
def test_a_high_degree_or_a_long_cut_runs_into_the_limit(p, monkeypatch, text, cuts):
    monkeypatch.setattr(terms, "MAX_WORK", 100_000)
    with pytest.raises(Unsupported):
        p.signs(text, cuts)


RANGE = ("integer n", "integer b", "n >= b")


def test_induction_discharges_its_hypothesis_and_keeps_its_conditions(p):
    base = p.known("2^b > x", "b <= 9", "x < 1")
    step = p.known("2^(n + 1) > x", "2^n > x", *RANGE, "n <= 9", "n + 1 <= 9", "y > 0")
    kept = p.known("n <= 9", "n + 1 <= 9", *RANGE, "z > 0")
    expected = p.known("2^n > x", *RANGE, "n <= 9", "x < 1", "y > 0", "z > 0")
    assert p.induction(base, step, kept) == expected


@pytest.mark.parametrize(
    ("base", "step", "kept", "words"),
    [
        (["2^(b + 1) > x"], ["2^(n + 1) > x"], [], "base case ends"),
        (["2^b > x"], ["2^(n + 2) > x"], [], "step ends"),
        (["2^b > x"], ["2^n > x", "2^n > x"], [], "step ends"),
        (["2^b > x", "2^n > x"], ["2^(n + 1) > x"], [], "holds n"),
        (["2^b > x", "n >= b"], ["2^(n + 1) > x"], [], "holds n"),
        (["2^b > x"], ["2^(n + 1) > x", "2^(n + 1) > x"], [], "holds n"),
        (["2^b > x"], ["2^(n + 1) > x", "n > b"], [], "holds n"),
        (["2^b > x"], ["2^(n + 1) > x", "exp(n) > y"], [], "holds n"),
        (["2^b > x"], ["2^(n + 1) > x"], [["n >= 5", "n >= 5"]], "holds n"),
        (["2^b > x"], ["2^(n + 1) > x"], [["n >= 5", "2^n > x"]], "holds n"),
    ],
)
def test_induction_lets_nothing_else_about_n_slip_in(p, base, step, kept, words):
    with pytest.raises(Rejected, match=words):
        p.induction(p.known(*base), p.known(*step), *(p.known(*x) for x in kept))


def test_induction_needs_a_variable_a_start_without_it_and_no_assumption_about_it(p):
    base, step = p.known("2^b > x"), p.known("2^(n + 1) > x")
    with pytest.raises(Rejected, match="expected a variable"):
        p.induction(base, step, n="2*n")
    with pytest.raises(Rejected, match="holds n"):
        p.induction(p.known("2^(n - 1) > x"), step, start="n - 1")
    with pytest.raises(Rejected, match="assumptions"):
        p.induction(base, p.known("2^(n + 1) > x", fixed="n"))
    assert p.induction(base, p.known("2^(n + 1) > x", fixed="bx")).fixed == p.variables("bx")


def test_a_sequent_proves_a_goal_that_holds_its_conclusion_and_denies_its_hypotheses(p):
    goal = (p.fact("x > 0"), Fact(p.term("y"), "!="))
    for sequent in (["x > 0"], ["x > 0", "y == 0"], ["0 > 0", "x <= 0", "y == 0"]):
        assert kernel.proves(p.known(*sequent), goal)
    for sequent in (["x >= 0"], ["x > 0", "y != 0"], ["0 > 0", "x < 0"], ["1 > 0"]):
        assert not kernel.proves(p.known(*sequent), goal)


def test_long_clauses_and_many_hypotheses_count_as_work(p):
    fact, absurd = p.fact("x > 0"), p.fact("0 > 0")
    many = frozenset(Fact(p.algebra.term(k), ">") for k in range(1, 501))
    heavy = Sequent(fact, many)
    for action in (
        lambda: kernel.proves(p.known("x > 0"), (fact,) * 500),
        lambda: kernel.assumption(fact, (fact,) * 500, set(), []),
        lambda: kernel.cases(fact, absurd, heavy, heavy),
    ):
        before = p.algebra.work
        action()
        assert p.algebra.work - before >= 500


@pytest.mark.parametrize(
    ("texts", "cut", "work"),
    [
        (["x^3 > 1", "x > 1"], Fraction(1), 6**2),
        (["x^62 > 1"], Fraction(1), 63**2),
        (["x^63 > 1"], Fraction(1), 2 * 64**2),
        (["x > 2^506"], Fraction(1), 2**2),
        (["x > 2^507"], Fraction(1), 4**2),
        (["x > 1"], Fraction(2**64, 3**40), 4**2),
        (["x > 1", "0 > 0"], Fraction(1), 3**2),
    ],
)
def test_a_cut_costs_the_square_of_the_degree_times_the_digits(p, texts, cut, work):
    line = RealLine(list(map(p.fact, texts)))
    before = p.algebra.work
    line.spend(cut)
    assert p.algebra.work - before == work


def test_fixed_variables_count_as_work(p):
    known = Sequent(p.fact("x > 0"), frozenset(), frozenset(range(1_000, 1_800)))

    def work(action):
        before = p.algebra.work
        action()
        return p.algebra.work - before

    for action in (
        lambda x: kernel.lemma(x.conclusion, x, {}, []),
        lambda x: kernel.lemma(x.conclusion, p.known("x > 0"), {}, [x]),
    ):
        light = known._replace(fixed=frozenset())
        assert work(partial(action, known)) - work(partial(action, light)) == 800 // 8


def test_a_line_pays_before_it_multiplies_its_polynomials(p):
    fact = p.fact("x > 2^506")
    before = p.algebra.work
    RealLine([fact])
    assert p.algebra.work - before == 2**2
