"""Counterexamples with sequences and functions, each checked here by plain Python."""

from fractions import Fraction
from itertools import pairwise

import pytest

from exactefs.prover import decisions
from exactefs.prover.decisions import decide
from exactefs.prover.witnesses.drawing import Witnesses
from proofs_check.algebra.syntax import parse

INCREASING = "forall(forall(u <= v implies c(u) <= c(v), v), u)"


def sequence(witness, name):
    return [witness[f"{name}[{k}]"] for k in range(1, int(witness["n"]) + 1)]


def test_a_sequence_is_short_and_meets_an_order():
    given = ["n >= 1", "forall(a[j] <= a[j + 1], j, 1, n - 1)"]
    a = sequence(decide("sum(a[i], i, 1, n) >= n*a[n]", given, ["n"]).witness, "a")
    assert len(a) == 2
    assert all(x <= y for x, y in pairwise(a))
    assert sum(a) < len(a) * a[-1]


def test_the_last_entry_is_fitted_to_an_equation():
    given = ["forall(w[i] > 0, i, 1, n)", "sum(w[i], i, 1, n) == 17/13"]
    w = sequence(decide("sum(w[i]^2, i, 1, n) >= (17/13)^2", given, ["n"]).witness, "w")
    assert min(w) > 0
    assert sum(w) == Fraction(17, 13)
    assert sum(x * x for x in w) < Fraction(17, 13) ** 2


def test_a_variable_may_be_defined_by_a_sequence():
    witness = decide("s >= a[1]", ["n >= 1", "s == sum(a[i], i, 1, n)"], ["n"]).witness
    assert witness["s"] == sum(sequence(witness, "a")) < witness["a[1]"]


def test_the_reason_names_the_index_at_which_it_fails():
    decision = decide("forall(k^2 <= 2^k, k, 0, 9)")
    assert decision.reason == "There, with k = 3, k^2 <= 2^k reads 9 <= 8, which is false."


def test_a_function_with_a_property_is_given_by_a_formula():
    decision = decide("c(x) >= 0", ["x >= 0", INCREASING])
    assert decision.status == "refuted"
    assert decision.reason.startswith("There, with c(u) = ")


def test_a_formula_counts_only_once_the_kernel_has_proved_its_property(monkeypatch):
    monkeypatch.setattr(decisions, "_proves", lambda *_: False)
    assert decide("c(x) >= 0", ["x >= 0", INCREASING], time_limit=0.5).status == "unknown"


TRUE = [
    ("f(x) == f(y)", ["x == y"]),
    ("c(x) <= c(x + 1/1000)", [INCREASING]),
    ("c(77) >= 0", ["forall(76.5 < u < 77.5 implies c(u) >= 0, u)"]),  # which no sample meets
    ("x >= 5000", ["forall(4999 < u <= 5000 implies u <= x, u)"]),
    ("x <= 0", ["forall(e > 0 implies x < e, e)"]),
    ("a[n] >= a[1]", ["n >= 1", "forall(a[j] <= a[j + 1], j, 1, n - 1)"]),
    ("forall(k >= 1, k, 1/2, 5/2)", []),
    ("exists(u > x, u)", []),
    ("forall(a[i] > 0, i, 1, n) implies sum(a[i], i, 1, n) >= 0", []),
    ("x > 0 iff x^3 > 0", []),
]


def counterexample(statement, given, proves):
    witnesses = Witnesses(parse(statement), list(map(parse, given)), ["n"], proves)
    return witnesses.counterexample(150, 0.5)


@pytest.mark.parametrize(("statement", "given"), TRUE)
def test_the_witness_search_alone_refutes_nothing_true(statement, given):
    assert counterexample(statement, given, decisions._proves) is None


@pytest.mark.parametrize(("statement", "given"), TRUE[2:4])
def test_it_would_if_samples_of_an_assumption_were_believed(statement, given):
    assert counterexample(statement, given, lambda *_: True)
