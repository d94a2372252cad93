import json
import pickle
from fractions import Fraction as F
from itertools import count
from math import inf
from random import Random

import pytest
import sympy

from exactefs import InputError, ParametricInstance, solve
from exactefs.model.parametric.spans import interval_of, near
from exactefs.solvers.parametric import programs
from proofs_check.algebra.signs import Root
from proofs_check.checking import check_file
from tests.support import DATA, case

FOLDER = DATA / "parametric"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
NOTIONS = ("efs", "ef", "eps-ef", "ef1", "efx", "none")


def load(name):
    fields = json.loads((FOLDER / f"{name}.json").read_text())
    del fields["format"]
    return ParametricInstance(**fields)


def one_task(cost, parameter="0 <= t <= 1"):
    """Under ef the strong agent, who earns 1/2, is hired exactly when the cost is 1/4 or more."""
    return ParametricInstance([1], [["1/2"], [1]], [[cost], ["1/2"]], parameter=parameter)


@pytest.fixture
def certified(tmp_path):
    def run(instance, *arguments, **options):
        solution = solve(instance, *arguments, certificate=tmp_path / "proof.jsonl", **options)
        with (tmp_path / "proof.jsonl").open("rb") as stream:
            proved = check_file(stream)
        assert [part for part, _ in proved.optima] == [interval_of(x.span) for x in solution.pieces]
        assert proved.uncovered == [interval_of(span) for span in solution.uncovered]
        return solution

    return run


@pytest.mark.parametrize("name", EXPECTED)
def test_the_corpus_is_covered_whole_with_its_listed_values(certified, name):
    solution = certified(load(name), EXPECTED[name]["fairness"])
    assert (solution.status, solution.uncovered) == ("optimal", ())
    for value, optimum in EXPECTED[name]["optimum_at"].items():
        assert solution.at(value).revenue == F(optimum)


def test_example_3_2_has_two_formulas():
    solution = solve(load("example"))
    (first, second), delta = solution.pieces, sympy.Symbol("delta")
    assert sympy.simplify(first.revenue - (1 - 52 * delta) / (4 - 80 * delta)) == 0
    assert second.revenue == 9 * delta
    assert first.span.end == second.span.start == (11 - 2 * sympy.sqrt(19)) / 180
    assert (first.allocation, second.allocation) == ({"t1": "a2"}, {"t1": "a1"})
    assert first.shares["t1"].subs(delta, F(1, 1000)) == F(249, 490)
    assert solution.at("1/1000").contract.subsidies == {"a1": F(1, 245), "a2": 0}
    assert [vars(x) for x in solution.limits] == [{"at": 0, "revenue": F(1, 4), "price": 1}]
    assert pickle.loads(pickle.dumps(solution)) == solution


def test_limits_of_the_price():
    assert solve(load("sharp-3")).limits[0].price == 13
    assert solve(load("example"), "ef").limits[0].price == inf
    far = ParametricInstance(["1 - t"], [[1]], [["1/(1 - t)"]], parameter="t <= 0")
    assert [vars(x) for x in solve(far).limits] == [{"at": -inf, "revenue": inf, "price": 1}]


def test_a_jump_belongs_to_the_higher_piece():
    low, high = solve(load("jump"), "ef").pieces
    assert (str(low.span), str(high.span)) == ("0 <= t < 1/2", "1/2 <= t <= 1")


def test_so_does_a_jump_at_an_irrational_point(certified):
    low, high = certified(one_task("t^3/2"), "ef").pieces
    assert (low.span.includes, high.span.includes) == ((True, False), (True, True))
    assert (
        sympy.minimal_polynomial(high.span.start, sympy.Symbol("x"))
        == 2 * sympy.Symbol("x") ** 3 - 1
    )
    assert high.span.start > 0


@pytest.mark.parametrize(
    ("zero", "spike"), [("t - 1/3", "t = 1/3"), ("t^2 - 1/2", "t = sqrt(2)/2")]
)
def test_a_spike_at_a_double_root_is_a_piece(certified, zero, spike):
    solution = certified(one_task(f"1/4 - ({zero})^2/2"), "ef")
    assert (len(solution.pieces), solution.uncovered) == (3, ())
    assert (str(solution.pieces[1].span), solution.pieces[1].revenue) == (spike, F(1, 2))


def random_instance(random):
    n, m = random.choice([(2, 1), (3, 1), (2, 2), (2, 2), (3, 2), (2, 3)])
    shapes = ["t", "1 - t", "t^2", "(2*t - 1)^2", "(2*t^2 - 1)^2", "1/(1 + t)", "1", "1/2", "0"]

    def between():
        return f"({random.randint(0, 2)} + {random.randint(1, 2)}*({random.choice(shapes)}))/4"

    probability = [[between() for _ in range(m)] for _ in range(n)]
    # The first agent is always able, and the others may be so on a part of the range only.
    cost = [
        [
            f"{p}*{between()}" + (f" + {between()}/4" if i and random.random() < 0.4 else "")
            for p in row
        ]
        for i, row in enumerate(probability)
    ]
    if random.random() < 0.25:
        probability[-1], cost[-1] = probability[0], cost[0]
    rewards = random.choices(["1", "1 + t"], k=m)
    return ParametricInstance(rewards, probability, cost, parameter="0 <= t <= 1")


@pytest.mark.parametrize("seed", range(48))
def test_pieces_agree_with_ordinary_solves_at_and_beside_every_boundary(certified, seed):
    random = Random(seed)
    instance, fairness = random_instance(random), NOTIONS[seed % 6]
    epsilon = "t/20" if fairness == "eps-ef" else None
    budget = "t^2/30" if seed % 12 == 0 else None
    allocation = {"t1": "a2"} if seed % 5 == 0 else None
    solution = certified(instance, fairness, epsilon=epsilon, budget=budget, allocation=allocation)
    assert solution.uncovered == ()
    ends = {near(interval_of(piece.span).high) for piece in solution.pieces} | {F(0)}
    beside = {end + step for end in ends for step in (0, F(1, 10**12), F(-1, 10**12))}
    for t in beside | {F(random.randint(0, 997), 997) for _ in range(3)}:
        if 0 <= t <= 1:
            expected = solve(
                instance.at(t),
                fairness,
                epsilon=epsilon and t / 20,
                budget=budget and t * t / 30,
                allocation=allocation,
                method="enumerate",
            )
            assert (solution.at(t).status, solution.at(t).revenue) == (
                expected.status,
                expected.revenue,
            )


@pytest.mark.parametrize("seed", range(12))
def test_the_number_field_method_agrees_with_the_simplex(monkeypatch, seed):
    """With 1/3 disguised as a root, both methods can answer."""
    instance = random_instance(Random(seed)).over("t == 1/3")
    fairness = ("efs", "ef", "efx")[seed % 3]
    solve_at = programs.ParametricProgram.solve_at
    root = Root((-1, 3), F(0), F(1))
    monkeypatch.setattr(
        programs.ParametricProgram, "solve_at", lambda x, _, *rest: solve_at(x, root, *rest)
    )
    expected = solve(instance.at("1/3"), fairness, method="enumerate")
    assert solve(instance, fairness).at("1/3").revenue == expected.revenue


def test_the_budget_as_the_parameter_runs_from_ef_to_efs(certified):
    pieces = certified(case("example-delta-0.001").over("B >= 0"), budget="B").pieces
    found = [(str(piece.span), piece.revenue) for piece in pieces]
    assert found == [("0 <= B < 1/245", F(9, 1000)), ("B >= 1/245", F(237, 980))]


def test_fixed_owners_may_leave_no_contract_on_a_part(certified):
    none, some = certified(load("jump"), "ef", allocation={"t1": "a2"}).pieces
    assert (str(none.span), none.revenue, none.allocation, some.revenue) == (
        "0 <= t < 1/2",
        None,
        {},
        F(1, 2),
    )
    assert solve(load("jump").over("t < 1/2"), "ef", allocation={"t1": "a2"}).status == "infeasible"


def test_stopping_keeps_what_is_proved(certified, monkeypatch):
    monkeypatch.setattr("exactefs.system.clock.REPORT_SECONDS", 0)
    monkeypatch.setattr("exactefs.system.clock.monotonic", count().__next__)
    seen = []
    solution = certified(
        load("blend-2x4"), progress=seen.append, stop=lambda: bool(seen and seen[-1].covered)
    )
    assert (solution.status, bool(solution.pieces)) == ("undecided", True)
    assert 0 < seen[-1].covered < 1
    inside = interval_of(solution.pieces[0].span).inner
    assert solution.at(inside).revenue == solve(solution.instance.at(inside)).revenue
    with pytest.raises(InputError, match="not covered"):
        solution.at(interval_of(solution.uncovered[0]).inner)


@pytest.mark.parametrize("option", [{"all": True}, {"method": "per-task"}, {"workers": 2}])
def test_options_for_one_value_say_so(option):
    with pytest.raises(InputError, match="Choose it with --at"):
        solve(load("jump"), **option)
