"""Formulas against the ordinary checker, and against the definitions, at many values."""

from fractions import Fraction as F
from random import Random

import pytest

from proofs_check import contract as ordinary
from proofs_check.algebra.signs import Interval
from proofs_check.algebra.univariate import Ratio, constant
from proofs_check.errors import Rejected
from proofs_check.fairness import NOTIONS, notion_of
from proofs_check.parametric.bounds import Leaf, conditions, offers, signs_of
from proofs_check.parametric.contract import (
    ParametricContract,
    ParametricProblem,
    breached_parts,
    revenue,
)
from proofs_check.parametric.formulas import formula_text, interval_text, read_formula, read_range

GRID = [F(k, 12) for k in range(13)]
UNIT = Interval.of(F(0), F(1))


def formulas(*texts):
    return [read_formula(text, "t")[0] for text in texts]


def at(value, t):
    return [at(x, t) for x in value] if isinstance(value, list) else (value and value.at(t)) or F(0)


def breached_values(problem, terms):
    parts = list(breached_parts(problem, terms, UNIT))
    return [t for t in GRID if any(t in part for part in parts)]


def one_task(*lines, fairness="none"):
    probability, cost = ([formulas(line[k]) for line in lines] for k in (0, 1))
    return ParametricProblem(formulas("1"), probability, cost, fairness)


CONDITION = "view(i,i)/2 + s(1) + epsilon >= view(j,i)/w(j) + view(1,2) - view(j,j) + 1/16"


@pytest.mark.parametrize(
    "fairness", [*sorted(NOTIONS.keys() - {"eq", "eqs"}), "view(i,i) <= view(j,j) + 1/4", CONDITION]
)
def test_a_contract_is_breached_exactly_where_the_ordinary_checker_says(fairness):
    random, seen, notion = Random(fairness), set(), notion_of(fairness)

    def some(count, *texts):
        return formulas(*random.choices(texts, k=count))

    for _ in range(25):
        probability = [some(4, "1", "1/2", "t", "1 - t", "1/4") for _ in range(2)]
        cost = [some(4, "0", "0", "t/8", "1/4 - t/4") for _ in range(2)]
        (epsilon,), (budget,) = some(1, "t/4" if notion.takes_epsilon else "0"), some(1, "t/2", "1")
        budget = budget if notion.pays_subsidies and random.random() < 0.5 else None
        weights = (F(1), F(3, 2)) if len(seen) == 2 else None
        problem = ParametricProblem(
            some(4, "1", "2"), probability, cost, fairness, epsilon, budget, weights
        )
        paid = ["0", "t/2", "1/3 - t/2"] if notion.pays_subsidies else ["0"] * 9 + ["t"]
        shares = some(4, "1/2", "1/2", "3/4", "1/(1 + t)", "2*t", "t - 1/6")
        terms = ParametricContract(random.choices([0, 1], k=4), shares, some(2, *paid))
        found, earned = breached_values(problem, terms), revenue(problem, terms)
        for t in GRID:
            numbers = (at(list(x), t) for x in problem[:3])
            there = ordinary.Problem(
                *numbers, fairness, at(epsilon, t), budget and at(budget, t), weights
            )
            contract = ordinary.IndexedContract(terms.owners, at(shares, t), at(terms.subsidies, t))
            assert (t in found) == any(ordinary.breaches(there, contract))
            assert earned.at(t) == ordinary.revenue(there, contract)
            seen.add(t in found)
    assert seen == {False, True}


@pytest.mark.parametrize(("fairness", "fair"), [("ef1", GRID[:4] + GRID[9:]), ("efx", [])])
def test_the_task_left_out_changes_where_two_gains_cross(fairness, fair):
    probability = [formulas("t", "1 - t", "1/4"), formulas("1", "1", "0")]
    problem = ParametricProblem(formulas(*"111"), probability, [formulas(*"000")] * 2, fairness)
    terms = ParametricContract([1, 1, 0], formulas(*"111"), formulas(*"00"))
    assert breached_values(problem, terms) == [t for t in GRID if t not in fair]


def test_a_negative_share_and_a_pole_are_breaches():
    problem = one_task(("0", "0"), fairness="efs")
    assert breached_values(
        problem, ParametricContract([0], formulas("t - 1/12"), formulas("0"))
    ) == [0]
    for pole in (0, F(1, 2), 1):
        terms = ParametricContract([0], formulas("0"), formulas(f"1/(t - {pole})^2"))
        assert breached_values(problem, terms) == [pole]
    point = Interval.of(F(1, 2), F(1, 2))
    assert not any(breached_parts(problem, terms, point))


def test_a_quotient_with_a_negative_bottom_keeps_its_sign():
    assert signs_of(Ratio((1,), (1, -1)), Interval.of(F(2), F(3))) == {-1}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([("1", "0"), ("1/2", "t")], "able in a part"),
        ([("1", "0"), ("1/2", "1/2 + t")], "able in a part"),
        ([("t", "0")], "value is 0 in a part"),
        ([("1/2", "1")], "nobody can do"),
        ([("1", "t"), ("1", "1/2")], "two wages cross"),
    ],
)
def test_a_cell_whose_offers_change_is_rejected(lines, words):
    with pytest.raises(Rejected, match=words):
        list(offers(one_task(*lines), 0, UNIT))


def test_offers_are_each_able_agent_at_each_wage_from_its_own_and_at_1():
    problem = one_task(("1", "t/2"), ("1/2", "1/4"), ("0", "0"), ("1/4", "1/2"))
    found = {(x.owner, formula_text(x.share, "t")) for x in offers(problem, 0, UNIT)}
    shares = {0: ["t/2", "1/2", "1"], 1: ["1/2", "1"], 2: ["0", "t/2", "1/2", "1"]}
    assert found == {(agent, share) for agent in shares for share in shares[agent]}


def envy(i, j, paid, tolerance):
    """In whole numbers, for the weights 1, 2 and 3."""
    subsidies = {i: j + 1, j: -i - 1} if paid else {}
    return {(i, i): j + 1, (i, j): -i - 1}, subsidies, 0, (i + 1) * (j + 1) * tolerance


@pytest.mark.parametrize(
    ("fairness", "lasts", "row"),
    [
        ("efs", [None] * 4, lambda i, j: envy(i, j, True, 0)),
        ("eps-ef", [None] * 4, lambda i, j: envy(i, j, False, 1)),
        ("efx", [0, 1, 1, 0], lambda i, j: envy(i, j, False, 0)),
        (
            "s(i)/2 - view(j,j)/3 + epsilon/5 >= view(i,j)/11 + 1/7",
            [0] * 4,
            lambda i, j: ({(j, j): -770, (i, j): -210}, {i: 1155}, -330, 462),
        ),
    ],
)
def test_a_leafs_conditions_are_those_of_the_definition(fairness, lasts, row):
    reward, t = formulas("1", "2 - t"), F(2, 7)
    probability = [formulas("1", "1/2"), formulas("1/(1 + t)", "1"), formulas("1/2", "1/3")]
    cost = [formulas("t/9", "0"), formulas("1/4", "t/3"), formulas("2/5", "1")]
    amounts = formulas("t/5", "1 + t^2")
    problem = ParametricProblem(reward, probability, cost, fairness, *amounts, (F(1), F(2), F(3)))
    rows = [(0, 1, (2, 1)), (1, 0, (3,)), (2, 0, (0, 5)), (2, 1, (7,))]
    rows = [(i, j, last, w) for (i, j, w), last in zip(rows, lasts, strict=True)]
    leaf, bound = Leaf((11, 1), rows, (13,), formulas("3/(2 + t)", "t")), constant(F(5, 3))
    menu = [x for task in (0, 1) for x in offers(problem, task, Interval.of(F(1, 4), F(1, 2)))]
    allowed = [frozenset({0, 1, 2}), frozenset({0})]

    unit, ceilings = 11 + t, at(leaf.ceilings, t)
    weighted = [(Ratio(w).at(t), last, *row(i, j)) for i, j, last, w in rows]
    constants = sum(w * (fixed + tolerance * t / 5) for w, *_, fixed, tolerance in weighted)
    room = unit * F(5, 3) - sum(ceilings) - constants - 13 * (1 + t * t)
    expected = [room, unit, 13, *(w for w, *_ in weighted)]
    for agent in range(3) if weighted[0][3] else ():
        expected.append(unit + 13 - sum(w * paid.get(agent, 0) for w, _, _, paid, *_ in weighted))
    for task, owners in enumerate(allowed):
        lines = [
            (at(p[task] * reward[task], t), at(c[task], t))
            for p, c in zip(probability, cost, strict=True)
        ]
        for share in {1, *(c / q for q, c in lines if q >= c)}:
            gains = [max(share * q - c, 0) for q, c in lines]
            for owner in (j for j in owners if share * lines[j][0] >= lines[j][1]):
                value = unit * (1 - share) * lines[owner][0]
                for w, last, views, *_ in weighted:
                    for (i, j), a in views.items():
                        left_out = fairness == "efx" and i != j and last == task
                        value += w * a * gains[i] * (j == owner and not left_out)
                expected.append(ceilings[task] - value)
    found = [(x.at(t), strict) for x, strict in conditions(problem, leaf, menu, allowed, bound)]
    assert sorted(found) == sorted([(room + unit, True), *((x, False) for x in expected)])


@pytest.mark.parametrize(
    "text", ["0", "-t", "1/2 - 3*t^2/4", "(1 - 52*t)/(4 - 80*t)", "-3/t^2", "t/(1 + t)", "1/(2*t)"]
)
def test_a_formula_is_written_as_it_is_read(text):
    assert formula_text(read_formula(text, "t")[0], "t") == text


@pytest.mark.parametrize("text", ["0 < t <= 1/2", "-1 <= t < 0", "t > 0", "t <= -3/2"])
def test_a_range_is_written_as_it_is_read(text):
    assert interval_text(read_range(text)[1], "t") == text
