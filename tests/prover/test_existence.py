"""Limits, O and extrema: a guessed witness, and the kernel's word on what is left."""

import sys
import time

import pytest

from exactefs.prover.core.effort import Workspace
from exactefs.prover.core.errors import OutOfTime
from exactefs.prover.decisions import decide
from exactefs.prover.oracles.symbolic import Suggestions
from proofs_check.algebra.proofs import check_proof
from proofs_check.algebra.syntax import ExpressionError
from tests.prover.statements import FALSE_IN_THE_LIMIT, TRUE_IN_THE_LIMIT, rows


@pytest.mark.parametrize("row", list(rows(TRUE_IN_THE_LIMIT)), ids=lambda row: row[0])
def test_a_true_one_is_proved(row):
    decision = decide(*row, time_limit=30)
    assert decision.status == "proved"
    assert check_proof(decision.lines).steps


@pytest.mark.parametrize("row", list(rows(FALSE_IN_THE_LIMIT)), ids=lambda row: row[0])
def test_a_false_one_is_refuted(row):
    assert decide(*row).status == "refuted"


@pytest.mark.parametrize(
    "statement",
    [
        "derivative(x*abs(x), x, 0) == 0",  # though the table has no value there
        "minimum(x + 1/x, x >= 0, x) == 2",  # as people read it, without the point 0
        "limit((-1)^n/n, n, infinity) == 0",  # as people read it, over the integers
    ],
)
def test_a_point_with_no_value_refutes_no_derivative_extremum_or_limit(statement):
    assert decide(statement, time_limit=0.7).status == "unknown"


def test_a_wrong_suggestion_costs_only_the_proof(monkeypatch):
    monkeypatch.setattr(Suggestions, "_asked", lambda self, *_: [self.algebra.term(7)])
    assert decide("maximum(x*(5 - x), x) == 25/4", time_limit=1).status == "unknown"


def test_the_steps_name_the_threshold():
    (last,) = decide("limit(1/(n + 5), n, infinity) == 0").steps
    assert "as was to be shown, taking d = " in last.text


def test_a_quantifier_with_no_meaning_for_the_kernel_is_refused():
    with pytest.raises(ExpressionError, match="may not stand under `not`"):
        decide("not forall(x > 0, x)")


def test_sympy_is_stopped_at_the_deadline():
    def endless(sympy, term, x):
        while True:
            (term + x).diff(x)

    algebra, tracer = Workspace(), sys.gettrace()
    x = algebra.variable("x")
    algebra.deadline = time.thread_time() + 0.05
    with pytest.raises(OutOfTime):
        Suggestions(algebra, {})._asked("endless", x, x, endless)
    assert sys.gettrace() is tracer
