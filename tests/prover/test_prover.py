import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings, strategies as st

from exactefs import InputError, LimitError
from exactefs.paper import prove
from exactefs.prover import decisions
from exactefs.prover.core.derivations import lines_of
from tests.prover.random_statements import FORMULAS, RELATIONS
from tests.prover.statements import FALSE, TRUE, rows


@pytest.mark.parametrize(("statement", "assume", "integer"), list(rows(TRUE)))
def test_everyday_steps_are_proved(statement, assume, integer):
    proof = prove(statement, assume=assume, integer=integer)
    assert (proof.status, proof.witness) == ("proved", None)
    assert proof.steps


@pytest.mark.parametrize(("statement", "assume", "integer"), list(rows(FALSE)))
def test_falsehoods_are_refuted(statement, assume, integer):
    proof = prove(statement, assume=assume, integer=integer)
    assert (proof.status, proof.steps) == ("refuted", ())
    assert all(proof.witness[name].denominator == 1 for name in integer)


def test_a_witness_breaks_the_statement_and_meets_the_assumptions():
    assert prove("sqrt(x^2) == x").witness["x"] < 0
    assert prove("x/x == 1").witness == {"x": 0}
    assert prove("n^2 < 10^9", assume="n >= 1").witness["n"] ** 2 >= 10**9
    assert prove("2^n >= n^2", assume="n >= 0", integer="n").witness == {"n": 3}


def test_a_single_bad_point_is_found():
    assert prove("(678*x - 12345)^2 > 0").witness == {"x": Fraction(12345, 678)}


def test_a_refutation_says_whether_the_statement_is_false_or_has_no_value():
    assert "no value: division by zero" in prove("x/x == 1").reason
    assert "reads 1 == -1" in prove("sqrt(x^2) == x").reason
    assert "about 1.41421356237 > 3/2" in prove("sqrt(2) > 1.5").reason


@pytest.mark.parametrize(
    ("statement", "assume", "integer"),
    [
        ("a^3 + b^3 != c^3", "a > 0, b > 0, c > 0", "a,b,c"),  # true, and holds at every sample
        ("x^2 != 2", (), ()),  # false, but at no rational point
        ("(a+b+c+d+e+f)^200 == (a+b+c+d+e+f)^100*(f+e+d+c+b+a)^100", (), ()),
    ],
)
def test_what_is_neither_proved_nor_refuted_is_unknown(statement, assume, integer):
    proof = prove(statement, assume=assume, integer=integer, time_limit=0.3)
    assert (proof.status, proof.steps, proof.witness) == ("unknown", (), None)


@pytest.mark.parametrize("assume", ["n > 1, n < 0", "0 < n < 1", "2*n == 1", "n^2 == 2", "1/0 > n"])
def test_contradictory_assumptions_are_refused(assume):
    with pytest.raises(InputError, match="contradict"):
        prove("n == n", assume=assume, integer="n")


@pytest.mark.parametrize(
    "assume", ["x == (1 + sqrt(5))/2", "x^2 == x + 1, x > 0", "x^5 == x + 1", "x^2 + y^2 == 3"]
)
def test_an_irrational_point_shows_that_assumptions_can_be_met(assume):
    proof = prove("x^2 < 9", assume=assume)
    assert (proof.status, proof.reason) == ("proved", None)


def test_a_proof_says_so_if_no_point_was_seen_to_meet_the_assumptions():
    proof = prove("n == n", assume="n^2 == 2*k^2, k > 0", integer="n,k", time_limit=1)
    assert proof.status == "proved"
    assert "No values were found" in proof.reason


def test_nothing_is_proved_that_the_kernel_rejects(monkeypatch):
    monkeypatch.setattr(decisions, "lines_of", lambda *found: lines_of(*found)[:-1])
    proof = prove("x^2 >= 0")
    assert (proof.status, proof.steps) == ("unknown", ())
    assert "kernel did not accept" in proof.reason


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"statement": "9^9^9^9 > 0"}, LimitError, "100,000 digits"),
        ({"statement": "x > 0", "assume": "x > 9^9^9^9"}, LimitError, "assumption: "),
        ({"statement": "x > 0", "assume": ["x > 1"] * 101}, LimitError, "limit of 100"),
        ({"statement": "sqr(x) > 0"}, InputError, "Did you mean sqrt"),
        ({"statement": "x + 1"}, InputError, "expected a comparison"),
        ({"statement": "n > 0", "integer": "m"}, InputError, "unknown variable 'm'"),
        ({"statement": 3}, InputError, "expected text"),
        ({"statement": "x > 0", "assume": None}, InputError, "expected text"),
        ({"statement": "__import__('os') > 0"}, InputError, "missing after _"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, error, words):
    with pytest.raises(error, match=words):
        prove(**arguments)


def test_commas_separate_assumptions_but_not_arguments():
    proof = prove("i + 1 <= n", assume="n is an integer, max(i, 0) < n", integer=["i"])
    assert (proof.status, proof.assume, proof.integer) == ("proved", ("max(i, 0) < n",), ("i", "n"))


def test_answers_pickle_and_print_past_the_cap_on_digits():
    proof = prove("x < 1e6000")
    assert proof.witness["x"] >= 10**6000
    assert pickle.loads(pickle.dumps(proof)) == proof
    assert "refuted" in repr(proof)


COMPARISONS = st.builds("{} {} {}".format, FORMULAS, st.sampled_from(list(RELATIONS)), FORMULAS)


@settings(max_examples=40)
@given(COMPARISONS, st.lists(COMPARISONS, max_size=1))
def test_any_statement_gets_an_answer_or_a_clean_error(statement, assume):
    try:
        proof = prove(statement, assume=assume, time_limit=0.3)
    except InputError as error:
        assert "limit" in str(error) or "contradict" in str(error)
    else:
        assert bool(proof.steps) == (proof.status == "proved")
        assert (proof.witness is not None) == (proof.status == "refuted")
