"""Every law against flint's interval arithmetic, on a grid with the edges of its conditions."""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from flint import ctx

from proofs_check.algebra import laws
from proofs_check.algebra.syntax import free_names, parse
from tests.algebra.values import NoValue, Writer, fact_holds, is_true, ranged, value
from tests.support import ROOT

# Each edge of a condition (0 and 1), a value just to either side, and some further off.
REALS = [
    Fraction(x)
    for x in ("-3", "-1", "-1/100", "0", "1/100", "1/2", "99/100", "1", "101/100", "7/2")
]
COUNTS = [Fraction(x) for x in ("-2", "-1", "-1/2", "0", "1/2", "1", "3/2", "2", "3")]
FUNCTION = "(t^2 - t/3 + 2)*(2 - abs(t - 1))"
each_law = pytest.mark.parametrize("name", laws.LAWS)


@pytest.fixture(autouse=True)
def many_digits(monkeypatch):
    monkeypatch.setattr(ctx, "prec", 200)


def parts(name):
    """The row as this test reads it: whether each part is about an integer, and its formula."""
    texts = [text.strip() for text in laws.LAWS[name].split(";")]
    return [(text.startswith("integer "), parse(text.replace("integer ", ""))) for text in texts]


def points(name):
    names = free_names(*(node for _, node in parts(name)))
    reals = REALS if len(names) < 4 else REALS[1:5]
    for values in product(*(COUNTS if x in "jmnk" else reals for x in names)):
        yield dict(zip(names, values, strict=True))


@cache
def outcomes(name):
    """At each point, which conditions fail, and whether the conclusion has a value and is true."""
    row, function = parts(name), parse(FUNCTION)

    def f(t):
        return value(function, {"t": t})

    def best(low, high):
        try:
            return ranged("best", low, high, f)
        except NoValue:
            if name == "best-integer":  # the one law that speaks of every range
                return Fraction(0)
            raise

    def holds(integer, node, point):
        point = {**point, "f": f, "best": best}
        try:
            if integer:
                return getattr(value(node, point), "denominator", 0) == 1
            return is_true(node, point)
        except NoValue:
            return False

    return [
        (
            [at for at, part in enumerate(row[:-1]) if not holds(*part, point)],
            holds(*row[-1], point),
        )
        for point in points(name)
    ]


@each_law
def test_a_law_holds_wherever_its_conditions_do(name):
    concluded = [true for failed, true in outcomes(name) if not failed]
    assert set(concluded) == {True}


@each_law
def test_the_grid_would_notice_the_loss_of_any_condition(name):
    needed = {failed[0] for failed, true in outcomes(name) if len(failed) == 1 and not true}
    assert needed == set(range(len(parts(name)) - 1))


@each_law
def test_the_clause_that_the_kernel_makes_of_a_law_says_the_same(name):
    writer = Writer()
    scope = {x: writer.term(x) for x in laws.variables(name) if "(" not in x}
    if "f()" in laws.variables(name):
        scope |= {"f()": writer.term(FUNCTION), "f(_)": writer.term("t")}
    *failures, conclusion = laws.instance(writer.algebra, name, scope)
    for point, (failed, _) in list(zip(points(name), outcomes(name), strict=True))[::3]:
        assert [at for at, fact in enumerate(failures) if fact_holds(fact, point)] == failed
        assert failed or fact_holds(conclusion, point)


def test_a_law_asks_for_its_free_variables_and_its_function():
    assert laws.variables("binomial-theorem") == ["n", "x", "y"]
    assert laws.variables("sum-last") == ["m", "n", "f()", "f(_)"]


def test_the_manual_lists_exactly_these_laws():
    page = (ROOT / "docs" / "proof-format.md").read_text(encoding="utf-8")
    rows = [line.split("|")[1:-1] for line in page.partition("## Laws")[2].splitlines()]
    listed = {
        row[0].strip(" `"): "; ".join(
            filter(None, (cell.strip().replace("`", "") for cell in row[1:]))
        )
        for row in rows
        if len(row) == 3 and "`" in row[0]
    }
    assert listed == laws.LAWS
