"""The exit code and the words, given what the user expects to be proved."""

from fractions import Fraction as F

import pytest

from proofs_check.statement import OPTIMAL, REJECTED, WEAKER, ruling
from tests.checkers.forgery import genuine, proved
from tests.support import case

EXAMPLE = case("example-delta-0.001")


@pytest.mark.parametrize(
    ("solved", "expected", "code", "words"),
    [
        ({}, {}, OPTIMAL, "Accepted: optimal."),
        ({}, {"fairness": "efs"}, OPTIMAL, "Accepted: optimal."),
        ({"fairness": "none"}, {"fairness": "efs"}, REJECTED, "the fairness none, not efs"),
        ({"fairness": "eps-ef"}, {"epsilon": F(1, 50)}, OPTIMAL, "optimal"),
        ({"fairness": "eps-ef"}, {"epsilon": F(1, 5)}, REJECTED, "the epsilon 1/50, and 1/5 was"),
        ({"fairness": "ef"}, {"epsilon": F(0)}, REJECTED, "no epsilon, and 0 was expected"),
        ({"budget": 0}, {}, WEAKER, "weaker"),
        ({"budget": 0}, {"fairness": "efs"}, WEAKER, "weaker"),
        ({"budget": 0}, {"budget": F(0)}, OPTIMAL, "Accepted: optimal."),
        ({"budget": 0}, {"budget": F(1)}, REJECTED, "the budget 0, and 1 was expected"),
        ({}, {"budget": F(0)}, REJECTED, "no budget"),
        ({"budget": 1, "allocation": {"t1": "a2"}}, {"budget": F(1)}, WEAKER, "weaker"),
        ({"budget": 1, "time_limit": 0}, {"budget": F(1)}, WEAKER, "weaker"),
    ],
)
def test_only_the_expected_statement_exits_0(solved, expected, code, words):
    found = ruling(proved(genuine(EXAMPLE, **solved)), **expected)
    assert found.code == code
    assert words in found.headline


def test_the_statement_names_the_budget():
    words = ruling(proved(genuine(EXAMPLE, budget="1/300"))).statement
    assert (
        "no efs contract with subsidies of at most 1/300 in total earns more than 9/1000" in words
    )
