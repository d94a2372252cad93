"""Each axiom is true of random real instances, and false once a number is not what it should be."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from exactefs import Instance, solve
from proofs_check import contract as definitions
from proofs_check.errors import Rejected, Unsupported
from proofs_check.fairness import NOTIONS, Notion
from proofs_check.theorem.axioms import Axioms, Contract
from proofs_check.theorem.logic import FALSE, ONE, TRUE, ZERO, Linear, Logic, constant, total
from tests.checkers.theorem.worlds import World, random_instance

SIZES = [(1, 2), (2, 1), (2, 2), (3, 1), (3, 2), (2, 3)]
FAIR = [name for name, notion in NOTIONS.items() if notion.condition]
TOLERANCE, BUDGET, TINY = Fraction(1, 10), Fraction(1, 20), Fraction(1, 1000)


def new_world(seed):
    n, m = SIZES[seed % len(SIZES)]
    return World(Axioms(n, m), random_instance(seed, n, m))


def add_optimum(world, name, budget=None):
    notion = NOTIONS[name]
    tolerance = constant(TOLERANCE) if notion.takes_epsilon else ZERO
    return world.axioms.optimum(notion, tolerance, budget and constant(budget))


def add_constant(world, task, size):
    world.set_share(len(world.axioms.shares), task, size)
    return world.axioms.name_constant(task, size)


def add_root(world, task, slopes, level):
    """Returns the share, and whether the root exists. If not, any share must do."""
    end = sum(slope * world.value[i][task] for i, slope in enumerate(slopes))
    exists = 0 <= world.at(level) <= end
    size = world.at(level) / end if exists and end else Fraction(2, 7)
    world.set_share(len(world.axioms.shares), task, size)
    return world.axioms.name_root(task, slopes, level), exists and end


@pytest.mark.parametrize("seed", range(12))
def test_the_entries_and_opt(seed):
    world = new_world(seed)
    assert world.holds()
    assert all(world.pins(f"best({k})") for k in world.axioms.tasks)
    assert world.at(world.axioms.opt) == solve(world.instance, "none").revenue


@pytest.mark.parametrize("change", [{"q(1,0)": -1}, {"c(1,0)": -1, "best(0)": 1}, {"r(0)": -1}])
def test_what_is_no_instance_breaks_an_axiom(change):
    world = World(Axioms(2, 1), Instance([1], [["1/2"], [0]], [["1/2"], [0]]))
    assert world.holds()
    assert not world.holds(**change)


def test_a_task_must_be_profitable():
    assert not World(Axioms(1, 1), Instance([1], [["1/2"]], [[1]])).holds()


def test_sorting_keeps_one_numbering_of_an_instance():
    kept = []
    for agents, tasks in product([("a1", "a2"), ("a2", "a1")], [("t1", "t2"), ("t2", "t1")]):
        given = Instance([2, 1], [["1/4", 1], [1, "1/2"]], [[0, 0], [0, 0]])
        rows, columns = map(given.agents.index, agents), [*map(given.tasks.index, tasks)]
        chances = [[given.probability[i][k] for k in columns] for i in rows]
        world = World(
            Axioms(2, 2), Instance([given.reward[k] for k in columns], chances, given.cost)
        )
        world.axioms.sort()
        kept += [(agents, tasks)] * world.holds()
    assert kept == [(("a2", "a1"), ("t2", "t1"))]


@pytest.mark.parametrize("seed", range(24))
def test_shares_roots_and_products(seed):
    world, random = new_world(seed), Random(seed)
    axioms, task = world.axioms, random.choice(world.axioms.tasks)
    shares = [
        add_constant(world, task, size) for size in (Fraction(0), Fraction(1, 3), Fraction(1))
    ]
    for _ in range(4):
        slopes = [random.choice((-1, 0, 1, 2)) for _ in axioms.agents]
        level = Linear({random.choice(sorted(axioms.unknowns)): random.choice((1, 1, -1))})
        share, is_fixed = add_root(world, task, slopes, level)
        shares.append(share)
        for i, slope in enumerate(slopes):
            assert world.pins(f"u({i},{len(shares) - 1})")
            assert not (is_fixed and slope) or world.pins(f"x({i},{len(shares) - 1})")
    for first, second in product(shares, repeat=2):
        slopes = [random.choice((-1, 0, 1, Fraction(1, 2))) for _ in axioms.agents]
        axioms.multiply(first, second, slopes, random.choice((0, 1, Fraction(-1, 2))))
    assert world.holds()


@pytest.mark.parametrize("level", [-1, 2])
def test_a_root_that_does_not_exist_says_nothing_but_that_it_is_a_share(level):
    world = World(Axioms(1, 1), Instance([1], [[1]], [[0]]))
    add_root(world, 0, [1], constant(level))
    for size in (-TINY, 0, 1, 1 + TINY):
        world.set_share(0, 0, size)
        assert world.holds() == (0 <= size <= 1)


@pytest.mark.parametrize(("left", "right", "result"), [*product((-1, 0, 1), repeat=3)])
def test_the_rule_of_signs_allows_the_products_sign_alone(left, right, result):
    world = World(Axioms(1, 1), Instance([1], [[1]], [[0]]))
    world.point |= {"left": left, "right": right, "result": result}
    world.axioms.signs(*map(world.axioms.unknown, ("left", "right", "result")))
    assert world.holds() == (result == left * right)


def test_a_product_with_a_constant_factor_fixes_a_pay():
    world = World(Axioms(1, 1), Instance([1], [["1/2"]], [["1/2"]]))
    half, (share, _) = add_constant(world, 0, Fraction(1, 2)), add_root(world, 0, [0], ONE)
    assert not world.pins("x(0,1)")
    world.axioms.multiply(half, share, [2], -1)
    assert world.holds()
    assert world.pins("x(0,1)")


@pytest.mark.parametrize(("name", "budget"), [*((name, None) for name in FAIR), ("efs", BUDGET)])
def test_the_contract_that_attains_an_optimum(name, budget):
    for seed in (2, 3, 4, 5):
        world = new_world(seed + len(name))
        add_constant(world, 0, Fraction(1))
        optimum = add_optimum(world, name, budget)
        world.axioms.attain(optimum)
        world.set_terms(1, *world.set_optimum(0))
        for at, other in enumerate(("efs", "efx"), 1):
            world.axioms.offer(add_optimum(world, other), world.axioms.attaining[0])
            world.set_optimum(at)
        assert world.holds()
        assert all(map(world.pins, ("revenue(0)", "subsidy(0)", "v(0,0,1)")))
        assert not world.holds(**{"kept(1)": -TINY, "revenue(0)": -TINY})


@pytest.mark.parametrize(("name", "budget"), [*((name, None) for name in FAIR), ("efs", BUDGET)])
def test_a_contract_is_taken_for_fair_exactly_when_the_definitions_say_so(name, budget):
    """Both as an offer, which bounds the optimum, and as a contract that would attain it."""
    verdicts = set()
    for seed in range(40):
        world, random = new_world(seed), Random(seed)
        axioms, instance = world.axioms, world.instance
        owners = [random.choice(axioms.agents) for _ in axioms.tasks]
        shares = [Fraction(random.randint(1, 4), 4) for _ in axioms.tasks]
        amounts = (0, 0, 0, -TINY, BUDGET, Fraction(1, 4)) if seed % 2 else (0,)
        subsidies = [Fraction(random.choice(amounts)) for _ in axioms.agents]
        entries = instance.reward, instance.probability, instance.cost
        problem = definitions.Problem(
            *entries, name, TOLERANCE * NOTIONS[name].takes_epsilon, budget
        )
        terms = definitions.IndexedContract(owners, shares, subsidies)
        is_fair = not any(definitions.breaches(problem, terms))
        verdicts.add(is_fair)

        optimum, known = add_optimum(world, name, budget), set(axioms.clauses)
        tasks = [axioms.give(add_constant(world, k, shares[k]), owners[k]) for k in axioms.tasks]
        axioms.offer(optimum, Contract(tasks, list(map(constant, subsidies))))
        axioms.clauses = {clause: None for clause in axioms.clauses if clause not in known}
        earned = definitions.revenue(problem, terms)
        world.point |= {"revenue(0)": earned, "subsidy(0)": sum(subsidies)}
        assert world.holds()
        assert world.holds(**{"revenue(0)": TINY, "subsidy(0)": TINY})
        assert world.holds(**{"revenue(0)": -TINY}) != is_fair
        assert world.holds(**{"subsidy(0)": TINY}) != is_fair

        axioms.clauses = {}
        world.set_terms(len(axioms.shares), *terms)
        axioms.attain(optimum)
        assert world.holds() == is_fair or (any(subsidies) and not optimum.notion.pays_subsidies)
    assert verdicts == {True, False}


def test_an_optimum_lies_between_0_and_opt():
    world = World(Axioms(1, 1), Instance([1], [[1]], [[1]]))
    add_optimum(world, "efs")
    world.set_optimum(0)
    assert world.holds()
    assert world.pins("revenue(0)")
    assert not world.holds(**{"subsidy(0)": -TINY})


@pytest.mark.parametrize(
    "condition",
    [
        "view(i, i) >= 1",
        "view(i, i) >= epsilon",
        "view(1, 1) >= view(1, 2)",
        "view(1, 1) >= view(2, 2) and view(1, 1) >= view(3, 3)",
    ],
)
def test_a_notion_that_may_have_no_contract_or_that_names_an_agent_is_refused(condition):
    with pytest.raises(Rejected, match="a notion must"):
        Axioms(3, 1).optimum(Notion(condition), ZERO, None)


@pytest.mark.parametrize("size", [-TINY, 1 + TINY])
def test_a_constant_share_is_between_0_and_1(size):
    with pytest.raises(Rejected, match="between 0 and 1"):
        Axioms(1, 1).name_constant(0, size)


def test_shares_of_two_tasks_are_not_multiplied():
    axioms = Axioms(1, 2)
    with pytest.raises(Rejected, match="different tasks"):
        axioms.multiply(axioms.name_constant(0, 0), axioms.name_constant(1, 1), [1], 0)


def test_a_proposition_has_one_number_however_it_is_written():
    logic = Logic()
    x, y = logic.unknown("x"), logic.unknown("y")
    first = logic.at_least(x * Fraction(2, 3), y * Fraction(4, 5))
    assert logic.propositions[first] == (("x", 5), ("y", -6))
    assert first == logic.at_least(y * -12 + x * 10) == -logic.above(y * 6, x * 5)
    assert [logic.at_least(constant(c)) for c in (-1, 0, TINY)] == [FALSE, TRUE, TRUE]
    assert x.constant == 0
    assert (logic.all_of([]), logic.any_of([])) == (TRUE, FALSE)
    assert (logic.all_of([first, TRUE]), logic.all_of([first, FALSE])) == (first, FALSE)
    second = logic.at_least(x)
    both = logic.all_of([first, second])
    assert both == logic.all_of([second, first, second]) == 4
    logic.state(TRUE, first)
    logic.state(FALSE, second)
    clauses = [{TRUE}, {-both, first}, {-both, second}, {both, -first, -second}, {second}]
    assert set(logic.clauses) == set(map(frozenset, clauses))


def test_long_numbers_are_refused_wherever_they_arise():
    logic, long = Logic(), [Fraction(1, 2**12_000), Fraction(1, 3**8_000)]
    for make in (
        lambda: constant(-(2**20_000)),
        lambda: constant(Fraction(1, 2**20_000)),
        lambda: total(constant(sign * x) for sign in (1, -1) for x in long),
        lambda: logic.at_least(Linear({"x": long[0], "y": long[1]})),
    ):
        with pytest.raises(Unsupported, match="bits in a number"):
            make()
    assert constant(2**20_000 - 1).is_constant
