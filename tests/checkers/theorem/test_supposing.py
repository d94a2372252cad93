"""A conjecture means to the checker what it means on one instance, and so does a restriction."""

from fractions import Fraction

import pytest

from exactefs import Instance
from exactefs.explore.language import NO_VALUE, read_formula
from exactefs.explore.quantities import Quantities
from proofs_check.theorem.conjecture import NotLinear
from proofs_check.theorem.logic import Logic
from proofs_check.theorem.statement import FORMAT, read_statement
from proofs_check.theorem.supposing import NoRuleForSums, suppose
from tests.checkers.theorem.worlds import World, random_instance

ANN_AND_BO = Instance([1], [["1/5"], ["4/5"]], [["1/50"], ["8/25"]])  # opt .48, efs .32, ef .18


@pytest.fixture(autouse=True)
def maxima(monkeypatch):
    """Remember what each maximum is of, so that a world can work it out."""
    largest = Logic.largest

    def remembering(logic, name, forms):
        vars(logic).setdefault("maxima", {})[name] = forms
        return largest(logic, name, forms)

    monkeypatch.setattr(Logic, "largest", remembering)


class Point(dict):
    """Works out an optimum, a maximum or a part of the price when it is first asked for."""

    def __missing__(self, name):
        world, axioms = self.world, self.world.axioms
        if name in axioms.maxima:
            return max(map(world.at, axioms.maxima[name]))
        if name.startswith("y"):
            parts = sorted(x for x in axioms.unknowns if x[:2] == "y(" and x not in axioms.maxima)
            quantities = Quantities(world.instance)
            opt, efs = (
                read_formula(x, "", condition=False).value(quantities) for x in ("opt", "efs")
            )
            return (opt, efs)[parts.index(name)] if opt else 1
        world.set_optimum(int(name.partition("(")[2][:-1]))
        return world.point[name]


def world_of(instance, conjecture, parameters=(), **more):
    """The world in which the instance is supposed to be a counterexample, and whether it is one."""
    n, m = len(instance.agents), len(instance.tasks)
    header = {"format": FORMAT, "conjecture": conjecture, "agents": [n, n], "tasks": [m, m]}
    axioms, fails, _ = suppose(read_statement(header | more), n, m)
    world = World(axioms, instance)
    world.point = Point(world.point | dict(parameters))
    world.point.world = world
    world.point = {name: world.point[name] for name in sorted(axioms.unknowns)}
    return world, world.is_true(fails)


CONJECTURES = [
    "efs > ef",
    "efs >= opt",
    "efs < opt",
    "opt <= ef1",
    "efx == opt",
    "prop != eq",
    "eqs + subsidy - props >= -ef*2 + opt/3",
    "opt/efs <= 11/10",
    "efs/opt > 9/10",
    "opt/(efs - opt) < -3",
    "1/(opt/efs) + ef/(2*opt) >= 3/2",
    "2 - efs/opt > 1",
    "0/opt + opt/(1/3)/opt == 3",
    "1/(0/opt) == 0",
    "0 == 1/(0/opt)",
    "efs/(-2*opt) < -2/5",
    "price <= 11/10",
    "price == 1 or price > 1 + 1/100",
    "max(efs, ef1) == opt",
    "min(efs, efx, 1) < 1/2",
    "abs(ef - 1/2) > 1/4",
    "largest(r(k), k, 1, m) > least(c(i, 1), i, 1, n) + 1",
    "sum(k*c(n, k), k, 1, m) >= product(opt, k, 1, 1)/n^2",
    "c(3, 1) > 0",
    "c(1, 2) > 0 or r(0) > 0",
    "eps_ef(1/10) > ef",
    "eps_efs(opt/10) > eps_efs(0)",
    "efs_budget(subsidy/2) == efs",
    "efs_budget(efs - 1/2) >= ef",
    "opt > 1/2 and 1/(m - 1) > 0",
    "opt > 1/2 or 1/(m - 1) < 0",
    "opt > 1/2 implies efs/(opt - ef) > 2",
    "not efs/(opt - ef) > 2",
    "1/(m - 1) > 0 or opt > 1/2",
    "opt > 1/2 iff efs/opt < 1",
]


@pytest.mark.parametrize("conjecture", CONJECTURES)
def test_a_conjecture_fails_where_its_evaluation_says_so(conjecture):
    sizes = [(2, 1), (2, 2), (3, 1)] * 3
    instances = [random_instance(seed, *size) for seed, size in enumerate(sizes)]
    for instance in [ANN_AND_BO, Instance([0], [[1]], [[0]]), *instances]:
        try:
            formula = read_formula(conjecture, "", condition=True)
            truth = formula.verdict(Quantities(instance)).holds
        except (*NO_VALUE, ValueError):
            truth = None
        for text, is_counterexample in ((conjecture, False), (f"not ({conjecture})", True)):
            world, fails = world_of(instance, text, where="r(1) >= 0")
            assert world.holds()
            assert fails == (truth is is_counterexample)


def test_the_price_is_pinned_to_its_definition():
    for instance in (ANN_AND_BO, Instance([0], [[1]], [[0]])):
        world, _ = world_of(instance, "price + price < 0")
        assert world.pins("y(0)")
        assert world.pins("y(1)")
        assert "y(2)" not in world.axioms.unknowns


def test_each_optimum_is_one_unknown():
    world, _ = world_of(ANN_AND_BO, "efs + subsidy + eps_ef(1/2) + eps_ef(2/4) + eps_ef(1) > ef")
    assert len(world.axioms.optima) == 4


@pytest.mark.parametrize(
    ("where", "is_met"), [("opt > 0", True), ("opt < 0", False), ("1/(m - 1) > 0", False)]
)
def test_a_counterexample_must_meet_the_condition(where, is_met):
    assert world_of(ANN_AND_BO, "efs == opt", where=where)[1] == is_met


@pytest.mark.parametrize(
    ("restriction", "instance", "is_met"),
    [
        ("identical-agents", ([2], [["1/2"], ["1/2"]], [[1], [1]]), True),
        ("identical-agents", ([2], [["1/2"], [1]], [[1], [1]]), False),
        ("identical-agents", ([2], [["1/2"], ["1/2"]], [[1], [0]]), False),
        ("identical-agents", ([2], [["1/2"]], [[1]]), True),
        ("zero-costs", ([2], [["1/2"], [1]], [[0], [0]]), True),
        ("zero-costs", ([2], [["1/2"], [1]], [[0], [1]]), False),
        ("equal-rewards", ([1, 1], [["1/2", 1]], [[0, "1/2"]]), True),
        ("equal-rewards", ([1, 2], [["1/2", 1]], [[0, 0]]), False),
    ],
)
def test_a_restriction_admits_its_instances_alone(restriction, instance, is_met):
    world, _ = world_of(Instance(*instance), "opt < 0", restrictions=[restriction])
    assert world.holds() == is_met


@pytest.mark.parametrize("entry", ["p(1, 1)", "c(1, 1)", "r(1)", "opt"])
@pytest.mark.parametrize("place", ["conjecture", "where"])
def test_agents_are_sorted_only_if_no_entry_is_named(entry, place):
    backwards = Instance([1], [["4/5"], ["1/5"]], [["1/3"], [0]])
    texts = {"conjecture": "opt < 0", place: f"{entry} > 1/2"}
    world, fails = world_of(backwards, **texts, restrictions=["equal-rewards"])
    assert world.holds() == (entry != "opt")
    assert fails == ((entry in ("p(1, 1)", "r(1)")) == (place == "where"))


FAMILY = {
    "reward": ["2", "w"],
    "probability": [["1 - t", "1/2"], ["t/2", "t"]],
    "cost": [["t/4", "0"], ["c", "w/10"]],
}


def member(t, w, c):
    t = Fraction(t)
    instance = Instance([2, w], [[1 - t, "1/2"], [t / 2, t]], [[t / 4, 0], [c, Fraction(w, 10)]])
    return instance, {"t": t, "w": w, "c": c}


def test_a_family_admits_its_members_in_range():
    instance, values = member("1/4", 3, 1)
    world, fails = world_of(
        instance, "p(2, 2) + c != c(1, 1) + 19/16", values, family=FAMILY | {"for": "w > c"}
    )
    assert world.holds()
    assert fails
    assert all(map(world.pins, ("q(1,0)", "c(1,0)", "r(0)", "r(1)", "t")))
    assert not world.holds(**{"q(0,1)": Fraction(1, 100), "best(1)": Fraction(1, 100)})
    assert not world_of(instance, "opt > 0", values, family=FAMILY | {"for": "w < c"})[0].holds()


@pytest.mark.parametrize(("t", "value"), [(0, 0), ("1/2", 1), (1, 2), ("1/4", None)])
def test_of_a_product_of_parameters_only_the_order_is_kept(t, value):
    family = {"reward": ["w"], "probability": [["1/2"], ["t"]], "cost": [["0"], ["5"]]}
    instance = Instance([2], [["1/2"], [t]], [[0], [5]])
    world, _ = world_of(instance, "opt > 0", {"w": 2, "t": Fraction(t)}, family=family)
    assert world.holds()
    assert world.pins("q(1,0)") == (value is not None)


@pytest.mark.parametrize("t", [-1, 2])
def test_parameters_that_give_no_probability_give_no_instance(t):
    family = {"reward": ["0"], "probability": [["t"]], "cost": [["0"]]}
    world, _ = world_of(Instance([0], [[1]], [[0]]), "opt > 0", {"t": 1}, family=family)
    assert world.holds()
    assert not world.holds(t=t - 1)


@pytest.mark.parametrize(
    ("conjecture", "words"),
    [
        ("efs*ef <= opt", "product of quantities"),
        ("opt/efs <= opt/ef", "product of quantities"),
        ("opt^2 >= efs", "not linear in the quantities"),
        ("sqrt(opt) >= efs", "not linear in the quantities"),
        ("max(opt/efs, 1) <= 3", "a ratio cannot stand here"),
        ("eps_ef(1/opt) >= 0", "a ratio cannot stand here"),
        ("p(1, 1) <= 1", "only with --equal-rewards"),
        ("c(opt, 1) <= 1", "must be a number at each size"),
        ("sum(k, k, 1, opt) >= 0", "must be a number at each size"),
        *((f"{name} <= opt", "cannot speak of") for name in ("welfare", "eps_ef", "ef(1)", "c(1)")),
        *(
            (f"{name} <= opt", "cannot speak of")
            for name in ("n(1)", "opt(1)", "eps_ef(1, 2)", "r")
        ),
        ("a[1] <= opt", "cannot hold a"),
        ("maximum(x, x <= 1, x) <= opt", "cannot hold maximum"),
        ("opt <= infinity", "cannot hold infinity"),
        ("forall(r(k) >= 0, k, 1, m)", "cannot hold forall"),
    ],
)
def test_what_is_not_linear_is_refused(conjecture, words):
    with pytest.raises(NotLinear, match=words):
        world_of(ANN_AND_BO, conjecture)


@pytest.mark.parametrize(
    "conjecture",
    [
        "efs >= ef",
        "opt >= efs",
        "2*ef1 >= opt",
        "2*efx >= opt",
        "3*efs > opt",
        "efs == opt",
        "3*efs + 1 >= opt",
        "3*efs >= opt - 1",
        "3*m*efs >= opt",
        "3*efs >= opt or opt >= 0",
        "3*efs >= opt and efs >= ef",
        "3*efs + subsidy >= opt",
        "3*max(efs, ef) >= opt",
        "3*efs_budget(1) >= opt",
        "3*eps_ef(1) >= opt",
        "3*efs + 0*r(2) >= opt",
        "(3*efs - opt)/(efs - 1) >= 0",
        "(3*efs - opt)/(2*efs + ef1 + opt) >= 0 and efs/(-1) >= 0",
        "(3*efs - opt)/max(opt - 1, -1) >= 0",
    ],
)
def test_the_rule_for_sums_takes_no_other_form(conjecture):
    with pytest.raises(NoRuleForSums):
        world_of(ANN_AND_BO, conjecture, by="sums")


def test_the_rule_for_sums_takes_no_condition():
    with pytest.raises(NoRuleForSums):
        world_of(ANN_AND_BO, "3*efs >= opt", by="sums", where="opt <= 1")


@pytest.mark.parametrize(
    ("conjecture", "fails"),
    [
        ("2*efs >= opt", False),
        ("opt <= efs/2 + 2*ef + prop/4 and eqs >= 0", False),
        ("efs >= opt", True),
        ("price <= 3/2", False),
        ("price <= 7/5", True),
        ("efs/(opt + efs/2) >= 1/3", False),
        ("efs/(n - 2) >= opt and 2*efs >= opt", False),
    ],
)
def test_the_rule_for_sums_takes_bounds_on_opt(conjecture, fails):
    assert world_of(ANN_AND_BO, conjecture, by="sums")[1] == fails


def test_under_the_rule_for_sums_a_bound_must_hold_even_where_its_ratio_has_no_value():
    """A task with these numbers would spoil a sum, though alone it only divides by zero."""
    lost = Instance([1], [[0], [1]], [[0], ["1/2"]])
    world, _ = world_of(lost, "opt/ef <= 5")
    world.point["revenue(0)"] = 0
    for more, fails in (({}, False), ({"by": "sums"}, True)):
        header = {"format": FORMAT, "conjecture": "opt/ef <= 5", "agents": [2, 2], "tasks": [1, 1]}
        world.axioms, literal, _ = suppose(read_statement(header | more), 2, 1)
        assert world.is_true(literal) == fails
