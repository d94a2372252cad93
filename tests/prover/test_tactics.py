"""One example for each row of the tables, the trace, and running out of effort."""

import pytest

from exactefs.prover.core.effort import Workspace
from exactefs.prover.core.errors import OutOfEffort
from exactefs.prover.decisions import decide
from exactefs.prover.goals import tactics
from exactefs.prover.signs import inequalities
from tests.prover.statements import rows

EXAMPLES = {
    "evident": "x + x/x == x + 1 | x > 0",
    "divisors": "x == 12 | 0 < y < x; (x + 1)*(y + 2) == 91 | x y",
    "elimination": "x + y >= 2 | x*y == 1; x > 0",
    "cases of a term": "abs(x) >= x",
    "cases of an assumption": "x^2 >= 1 | x <= -1 or x >= 1",
    "impossible case": "x*y < 1 or x^2 + y^2 > 1 or x/x == 2 | x != 0",
    "remainder": "x^2*y^2 == 6 | x^2 == 2; y^2 == 3",
    "clash": "n^2 != 2 | | n",
    "equations": "x + y == sqrt(5) | x > y > 0; x^2 == x + 1; y^2 == 1 - y",
    "quick induction": "factorial(n) >= 2^(n-1) | n >= 1 | n",
    "roots": "sqrt(x*y) <= (x + y)/2 | x >= 0; y >= 0",
    "signs": "exp(x) >= 1 + x",
    "exponentials": "log(1 + x) >= x*log(2) | 0 <= x <= 1",
    "closed forms and bounds": "sum(1/k^2, k, 1, n) < 2 | n >= 1 | n",
    "induction": "2^n > n^3 | n >= 10 | n",
    "each value": "2^n <= n^3 | 2 <= n <= 9 | n",
    "residues": "floor(n/2) + ceil(n/2) == n | | n",
    "contradiction": "n^2 != 2 | | n",
    "first values": "factorial(n) >= 2^(n-1) | n >= 0 | n",
}
TECHNIQUES = {
    "each monomial": "x*y + y^2 > 0 | x > 0; y > 0",
    "linear combination": "a < c | a < b; b <= c",
    "plain factors": "x^2 + y^2 >= 2*x*y",
    "plain expansion": "n^2 - n - 5 > 0 | n >= 3",
    "one atom": "x^6 - x^5 + x^4 - x^3 + x^2 - x + 1 > 0",
    "plain square": "x^2 + x*y + y^2 >= 0",
    "factors": "y*exp(x) >= y*(1 + x) | y > 0",
    "exp and log": "log(x) <= x - 1 | x > 0",
    "decimals": "exp(1) < 2.72",
    "squaring": "sqrt(x^2 + y^2) >= x",
    "products and squares": "x + y <= 2 | x^2 + y^2 <= 1",
    "completed square": "x^2*y - 2*x*log(y) + y > 0 | y >= 1",
    "expansion": "log(factorial(n)) <= n*log(n) | n >= 1 | n",
    "each order": "x*(exp(x) - 1) > 0 | x != 0",
}


def traced(text, **options):
    lines = []
    decision = decide(*next(rows(text)), trace=lines.append, **options)
    return decision, [line.strip() for line in lines]


def test_each_row_has_an_example():
    names = [tactic.name for tactic in tactics.TACTICS if tactic.name != "false at a sample"]
    assert names == list(EXAMPLES)
    assert [*inequalities.CHEAP, *inequalities.COSTLY] == list(TECHNIQUES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_tactic_proves_its_example(name):
    decision, lines = traced(EXAMPLES[name], time_limit=30)
    assert decision.status == "proved"
    assert f"{name}: succeeded" in lines


@pytest.mark.parametrize("name", TECHNIQUES)
def test_a_technique_serves_in_its_example(name, monkeypatch):
    table = inequalities.CHEAP if name in inequalities.CHEAP else inequalities.COSTLY
    found, technique = [], table[name]
    monkeypatch.setitem(table, name, lambda *given: found.append(technique(*given)) or found[-1])
    assert traced(TECHNIQUES[name], time_limit=30)[0].status == "proved"
    assert any(found)


def test_the_trace_says_why_each_tactic_gave_up():
    _, lines = traced("x^2 > x")
    assert lines[0] == "To show x^2 - x > 0, with effort 0:"
    assert "elimination: needs an equation that can be solved for an atom" in lines
    assert "false at a sample: the goal is false there" in lines


def test_a_tactic_that_runs_out_of_effort_leaves_the_others_their_turn(monkeypatch):
    def endless(case, goal):
        while True:
            case.algebra.spend(100_000)

    monkeypatch.setattr(
        tactics, "TACTICS", [tactics.Tactic("endless", endless, 0), *tactics.TACTICS]
    )
    decision, lines = traced("x^2 >= 0")
    assert decision.status == "proved"
    assert "endless: ran out of effort" in lines


def test_a_real_recursion_error_ends_the_search_and_is_named(monkeypatch):
    def bottomless(case, goal):
        return bottomless(case, goal)

    table = [tactics.Tactic("bottomless", bottomless, 0), *tactics.TACTICS]
    monkeypatch.setattr(tactics, "TACTICS", table)
    decision, _ = traced("x^2 >= 0", time_limit=0.5)
    assert decision.status == "unknown"
    assert "Python's stack" in decision.reason


def test_an_inner_limit_passes_on_the_end_of_an_outer_one():
    algebra, reached = Workspace(), []
    with algebra.limited_to(10_000):
        with pytest.raises(OutOfEffort), algebra.limited_to(50_000):
            algebra.spend(20_000)
        reached.append(True)
    assert reached
