"""Each part of the rule, on certificates that are written by hand or altered."""

from copy import deepcopy
from fractions import Fraction as F

import pytest

from proofs_check.certificate import Rule
from proofs_check.reader import read_header, read_node
from tests.checkers.forgery import as_bytes, genuine, header, proved, verdict
from tests.support import CASES, case

TINY = F(1, 10**30)
EXAMPLE = [["1/100"], ["1/2"]], [["1/1000"], ["1/4"]]
NOT_CLOSED = "this leaf's multipliers do not prove the bound"


@pytest.fixture(scope="module")
def original():
    return genuine(case("tiered-3x4-1"), method="branch")


@pytest.fixture
def lines(original):
    return deepcopy(original)


def test_a_genuine_certificate_is_accepted(lines):
    assert proved(lines)[1:] == ("optimal", len(lines) - 1)


@pytest.mark.parametrize("shift", [TINY, -TINY])
@pytest.mark.parametrize("keys", [["revenue"], ["revenue", "bound"]])
def test_a_revenue_that_is_off_by_1e_minus_30_is_rejected(lines, keys, shift):
    for key in keys:
        lines[0][key] = str(F(lines[0][key]) + shift)
    assert verdict(lines) == "rejected: header: the contract does not earn the stated revenue"


def test_a_higher_bound_proves_only_an_interval_and_a_lower_one_nothing(lines):
    optimum = F(lines[0]["bound"])
    lines[0]["bound"] = str(optimum + TINY)
    assert verdict(lines) == "feasible"
    lines[0]["bound"] = str(optimum - TINY)
    assert verdict(lines) == "rejected: header: the contract earns more than the stated bound"
    del lines[0]["contract"], lines[0]["revenue"]
    assert NOT_CLOSED in verdict(lines)


def test_every_node_is_needed(lines):
    assert len(lines) > 3
    for at in range(1, len(lines)):
        assert verdict(lines[:at] + lines[at + 1 :]).startswith("rejected")


def test_every_cut_is_rejected(lines):
    text = as_bytes(lines).rstrip()
    assert all(verdict(text[:cut]).startswith("rejected") for cut in range(0, len(text), 7))
    assert verdict(b"") == "rejected: header: the file is empty"
    assert verdict(lines[:1]) == "rejected: node 1: the file ends before the tree is closed"


@pytest.mark.parametrize("more", [{}, None, 0])
def test_nothing_may_follow_the_tree(lines, more):
    assert verdict([*lines, more]) == "rejected: end: a line follows the closed tree"


def test_a_negative_multiplier_is_rejected_even_where_it_is_not_needed():
    first = header(*EXAMPLE, "ef", 1)
    assert verdict([first, {"mu": [[0, 1, 0]]}]) == "undecided"
    assert "node 1: a multiplier is negative" in verdict([first, {"mu": [[0, 1, -1]]}])


def test_an_unfair_contract_is_rejected():
    contract = {"owners": [1], "shares": ["1/2"], "subsidies": ["0", "0"]}
    first = header(*EXAMPLE, "ef", "1/4", contract=contract, revenue="1/4")
    assert "the contract breaks agent 0's envy constraint" in verdict([first, {}])
    assert verdict([first | {"fairness": "none"}, {}]) == "optimal"
    ignoring = first | {"fairness": "none", "fixed": [[0, 0]]}
    assert "the contract ignores a fixed owner" in verdict([ignoring, {}])


@pytest.mark.parametrize("name", ["tiered-2x4-1", "tiered-3x4-1", "rewards-above-one"])
def test_a_certificate_relabelled_to_a_notion_with_another_optimum_is_rejected(name):
    for fairness, optimum in CASES[name].items():
        first, *nodes = genuine(case(name), fairness, method="branch")
        first.pop("epsilon", None)
        for other in (other for other, value in CASES[name].items() if value != optimum):
            label = {"fairness": other} | ({"epsilon": "1/50"} if other == "eps-ef" else {})
            assert verdict([first | label, *nodes]).startswith("rejected")
    first, *nodes = genuine(case(name), "eps-ef")
    assert NOT_CLOSED in verdict([first | {"epsilon": str(F(1, 50) + TINY)}, *nodes])


def assert_proves_exactly(bound, data, fairness, nodes, **more):
    assert verdict([header(*data, fairness, bound, **more), *nodes]) == "undecided"
    assert NOT_CLOSED in verdict([header(*data, fairness, bound - TINY, **more), *nodes])


def test_no_multipliers_prove_opt():
    assert_proves_exactly(F(1, 4), EXAMPLE, "none", [{}])


def test_a_multiplier_charges_the_rivals_gain_and_credits_the_tolerance():
    # With a1 as owner at its wage 1/2, a0 would gain 1/250. Its weight here is 3/2.
    node = [{"unit": 2, "mu": [[0, 1, 1], [0, 1, 2]]}]
    assert_proves_exactly(F(1, 4) - F(3, 500), EXAMPLE, "ef", node)
    assert_proves_exactly(F(1, 4) - F(3, 500) + F(3, 14), EXAMPLE, "eps-ef", node, epsilon="1/7")


def test_a_multiplier_above_1_is_charged_for_subsidies():
    # T = 1/4 - (3/2)(1/250) + (1/2)(1/4 - T), whose solution is 1/4 - 1/250.
    assert_proves_exactly(F(123, 500), EXAMPLE, "efs", [{"unit": 2, "mu": [[0, 1, 3]]}])
    assert_proves_exactly(F(124, 500), EXAMPLE, "efs", [{"unit": 2, "mu": [[0, 1, 1]]}])
    # Opposite rows cancel in that charge; a1's weight of 1 makes no share better than its wage.
    assert_proves_exactly(F(121, 500), EXAMPLE, "efs", [{"mu": [[0, 1, 2], [1, 0, 1]]}])


def test_a_bound_above_opt_is_not_credited_for_subsidies():
    assert NOT_CLOSED in verdict([header(*EXAMPLE, "efs", "1/2"), {"mu": [[1, 0, 3]]}])


def test_the_best_share_may_be_a_rivals_wage_or_1():
    data = [[1], [1]], [["1/4"], ["1/2"]]
    # The owner a0 is worth (1 - b) + 2(b - 1/4) - w * max(b - 1/2, 0), with w the rival's weight.
    assert_proves_exactly(F(1), data, "ef", [{"mu": [[0, 1, 2], [1, 0, 3]]}], fixed=[[0, 0]])
    assert_proves_exactly(F(3, 2), data, "ef", [{"mu": [[0, 1, 2]]}], fixed=[[0, 0]])


def test_the_least_positive_slope_still_raises_the_share():
    data, fixed = ([["1/4"], [1]], [[0], ["1/2"]]), [[0, 0]]
    assert_proves_exactly(F(3, 8), data, "ef", [{"mu": [[0, 1, 2], [1, 0, 1]]}], fixed=fixed)
    assert_proves_exactly(F(1, 2), data, "ef", [{"mu": [[0, 1, 2]]}], fixed=fixed)


def test_an_owner_with_no_reward_and_no_cost_works_for_a_share_of_0():
    data = [[0], [1]], [[0], [0]]
    assert_proves_exactly(F(0), data, "ef", [{"mu": [[1, 0, 1]]}], fixed=[[0, 0]])


def test_an_agent_who_only_breaks_even_may_own_a_task():
    data = [[0], ["1/2"], ["1/3"]], [[0], ["1/2"], ["1/2"]]
    assert_proves_exactly(F(0), data, "efs", [{}], fixed=[[0, 0]])
    assert_proves_exactly(F(0), data, "efs", [{}], fixed=[[0, 1]])
    assert verdict([header(*data, "efs", -1, fixed=[[0, 2]]), {}]) == "infeasible"


def test_infeasibility_needs_a_bound_below_minus_n_times_opt():
    def status(bound):
        return verdict([header(*EXAMPLE, "ef", bound, fixed=[[0, 1]]), {"mu": [[0, 1, 1000]]}])

    assert (status(F(-1, 2)), status(F(-1, 2) - TINY)) == ("undecided", "infeasible")


def test_both_children_of_a_branch_must_close():
    first = header(*EXAMPLE, "ef", "9/1000")
    branch, closing = {"branch": [0, 1]}, {"mu": [[0, 1, 1000]]}
    assert verdict([first, branch, closing, {}]) == "undecided"
    assert f"node 2: {NOT_CLOSED}" in verdict([first, branch, {}, closing])


@pytest.mark.parametrize(
    ("fairness", "row"),
    [
        ("none", [0, 1]),
        ("ef", [1, 1]),
        ("ef", [0, 1, 0]),
        ("efs", [0, 1, 0]),
        ("efx", [0, 1]),
        ("efx", [0, 1, 0]),
        ("ef1", [0, 1]),
        ("ef1", [0, 1, 0]),
    ],
)
def test_a_row_that_the_notion_does_not_give_is_rejected(fairness, row):
    assert "row is unusable" in verdict([header(*EXAMPLE, fairness, 1), {"mu": [[*row, 1]]}])


THRICE = [["1/100"] * 3, ["1/2"] * 3], [["1/1000"] * 3, ["1/4"] * 3]
ALL_TO_A1 = [[0, 1], [1, 1], [2, 1]]


def test_an_efx_row_leaves_out_just_its_task():
    node = {"mu": [[0, 1, 0, 2], [0, 1, 1, 1]]}  # the tasks count 1, 2 and 3 times
    assert_proves_exactly(F(3, 4) - F(6, 250), THRICE, "efx", [node], fixed=ALL_TO_A1)
    assert "unusable" in verdict([header(*THRICE, "efx", 1, fixed=[[0, 0]]), node])


def test_strikes_make_an_efx_row_usable_and_leave_copies_alike():
    # The root strikes a0 from every task, since giving it one loses too much.
    nodes = [{"branch": [0, 1], "copies": [1, 2]}, {"mu": [[0, 1, 2, 1]]}, {}]
    assert_proves_exactly(F(3, 4) - F(2, 250), THRICE, "efx", nodes)


def test_an_ef1_split_has_a_child_for_each_task_and_one_for_none():
    nodes = [{"split": [0, 1]}, *({"mu": [[0, 1, task, 1]]} for task in range(3)), {}]
    assert_proves_exactly(F(3, 4) - F(2, 250), THRICE, "ef1", nodes)
    assert "unusable" in verdict([header(*THRICE, "ef1", 0), nodes[0], nodes[2]])
    rule = Rule(read_header(header(*THRICE, "ef1", 0)))
    *_, idle = rule.children(read_node(nodes[0], 2, 3), rule.root)
    assert idle.allowed == [{0}] * 3
    assert not rule.usable(idle, 0, 1, None)
    assert "only ef1 may split" in verdict([header(*THRICE, "efx", 1), *nodes])


def test_the_last_child_of_a_split_keeps_the_other_owners():
    nodes = [{"split": [1, 0]}, {}, {}, {}, {}]
    assert f"node 5: {NOT_CLOSED}" in verdict([header(*THRICE, "ef1", F(3, 4) - TINY), *nodes])


ALIKE = [[1] * 3] * 3, [[0] * 3] * 3


def branching(data, nodes, fairness="ef", **more):
    """With a bound above OPT every leaf closes, so only the steps are on trial."""
    return verdict([header(*data, fairness, 9, **more), *nodes])


def test_twins_and_copies_are_struck_together():
    data = [[1, 1], [1, 1], ["1/2", "1/2"]], [[0, 0], [0, 0], [0, 0]]
    rule = Rule(read_header(header(*data, "none", 0)))
    node = read_node({"branch": [0, 0], "twins": [1], "copies": [1]}, 3, 2)
    first, second = rule.children(node, rule.root)
    assert first.allowed == first.chosen == [{0}, {0, 1, 2}]
    assert second.allowed == second.chosen == [{2}, {2}]


@pytest.mark.parametrize(
    ("data", "before", "more"),
    [
        (([[1] * 3, [1, 1, 0], [1] * 3], ALIKE[1]), [], {}),
        ((ALIKE[0], [[0] * 3, [0, 0, "1/2"], [0] * 3]), [], {}),
        (ALIKE, [], {"fixed": [[2, 1]]}),
        (ALIKE, [{"branch": [2, 0]}], {}),
        (ALIKE, [{"branch": [2, 1]}, {}], {}),
        (ALIKE, [{"split": [1, 2]}], {"fairness": "ef1"}),
        (ALIKE, [{"split": [0, 2]}, {}, {}, {}], {"fairness": "ef1"}),
    ],
)
def test_agents_who_can_be_told_apart_are_not_twins(data, before, more):
    assert "not twins" in branching(data, [*before, {"branch": [0, 0], "twins": [1]}], **more)


@pytest.mark.parametrize(
    ("data", "before", "more"),
    [
        (([[1] * 3, [1] * 3, [1, 0, 1]], ALIKE[1]), [], {}),
        ((ALIKE[0], [[0] * 3, [0] * 3, [0, "1/2", 0]]), [], {}),
        (ALIKE, [], {"reward": [1, 2, 1]}),
        (ALIKE, [{"branch": [1, 2]}], {}),
        (ALIKE, [{"split": [1, 2]}], {"fairness": "ef1", "fixed": [[0, 2], [1, 2]]}),
        (ALIKE, [{"split": [1, 2]}, {}], {"fairness": "ef1", "fixed": [[0, 2], [1, 2]]}),
    ],
)
def test_tasks_that_can_be_told_apart_are_not_copies(data, before, more):
    assert "not copies" in branching(data, [*before, {"branch": [0, 0], "copies": [1]}], **more)


V2 = {"format": "exactefs-certificate/2"}


def test_a_budget_caps_the_charge_for_subsidies():
    node = [{"unit": 2, "mu": [[0, 1, 3]]}]  # T = 1/4 - (3/2)(1/250) + (1/2) min(1/4 - T, budget)
    assert_proves_exactly(F(489, 2000), EXAMPLE, "efs", node, budget="1/1000", **V2)
    assert_proves_exactly(F(123, 500), EXAMPLE, "efs", node, budget="1", **V2)


def test_a_contract_must_keep_to_the_budget():
    first, *nodes = genuine(case("example-delta-0.001"))
    assert verdict([first | V2 | {"budget": "1/245"}, *nodes]) == "optimal"
    short = first | V2 | {"budget": str(F(1, 245) - TINY)}
    assert "the contract breaks the budget constraint" in verdict([short, *nodes])


@pytest.mark.parametrize("fairness", ["ef1", "efx"])
@pytest.mark.parametrize(("cap", "saved"), [(0, 0), (2, 4), (4, 8), (5, 7)])
def test_a_capped_row_charges_each_gain_up_to_the_cap_and_credits_the_cap(fairness, cap, saved):
    # In thousandths, a0 gains 4 from each of the three tasks. The row's multiplier is 3/2.
    node = {"unit": 2, "per": 1000, "capped": [[0, 1, 1, cap], [0, 1, 2, cap]]}
    bound = F(3, 4) - F(3, 2) * F(saved, 1000)
    assert_proves_exactly(bound, THRICE, fairness, [node], fixed=ALL_TO_A1, **V2)


@pytest.mark.parametrize(
    ("cap", "ladder", "charges"),
    [
        (9, [[0, 9]], [9, 4, 4]),
        (7, [[0, 1], [1, 6]], [1, 1 + 5, 4]),
        (7, [[2, 5], [0, 5], [1, 7]], [4 + 0, 4 + 2, 5]),
        (3, [[1, 0]], [3, 0, 3]),
    ],
)
def test_a_rung_is_charged_its_gain_up_to_the_level_below_and_its_step(cap, ladder, charges):
    node = {"per": 1000, "capped": [[0, 1, 1, cap, *ladder]]}
    bound = F(3, 4) + F(cap - sum(charges), 1000)
    assert_proves_exactly(bound, THRICE, "efx", [node], fixed=ALL_TO_A1, **V2)


def test_a_rung_that_another_agent_owns_forgives_the_cap():
    # a0 owns task 0 and keeps 9/1000 at any share; a1's two tasks are charged 4/1000 each.
    node, fixed = {"per": 1000, "capped": [[0, 1, 1, 6, [0, 6]]]}, [[0, 0], [1, 1], [2, 1]]
    assert_proves_exactly(F(1, 2) + F(9 - 8 + 6, 1000), THRICE, "efx", [node], fixed=fixed, **V2)


@pytest.mark.parametrize(("cap", "bound"), [(2, F(3, 2)), (5, F(7, 4))])
def test_with_a_cap_a_peak_need_not_be_the_best_share(cap, bound):
    # The owner a0 is worth 1/2 + b - 3 * min(max(b - 1/2, 0), cap), which falls after b = 1/2.
    data, node = ([[1], [1]], [["1/4"], ["1/2"]]), {"capped": [[0, 1, 2, 0], [1, 0, 3, cap]]}
    assert_proves_exactly(bound, data, "ef1", [node | {"per": 20}], fixed=[[0, 0]], **V2)


def test_a_viewer_who_cannot_do_a_task_is_charged_nothing_for_it():
    data, node = ([[0], [1]], [[1], ["1/2"]]), {"capped": [[0, 1, 1, 1]]}
    assert_proves_exactly(F(3, 2), data, "ef1", [node], **V2)


@pytest.mark.parametrize(
    ("fairness", "node", "words"),
    [
        *(
            (x, {"capped": [[0, 1, 1, 0]]}, "a capped row is unusable")
            for x in ("efs", "ef", "none")
        ),
        ("ef1", {"capped": [[1, 1, 1, 0]]}, "a capped row is unusable"),
        ("ef1", {"capped": [[0, 1, 1, 1, [0, 1]]]}, "a capped row is unusable"),
        ("ef1", {"capped": [[0, 1, 1, 0], [0, 1, -1, 0]]}, "a multiplier is negative"),
        ("ef1", {"capped": [[0, 1, 1, 0], [0, 1, 1, -1]]}, "a cap is negative"),
        ("efx", {"capped": [[0, 1, 1, 1, [0, 2]]]}, "a ladder must rise"),
        ("efx", {"capped": [[0, 1, 1, 1, [0, -1]]]}, "a ladder must rise"),
        ("efx", {"capped": [[0, 1, 1, 2, [0, 2], [1, 1]]]}, "a ladder must rise"),
        ("efx", {"capped": [[0, 1, 1, 2, [0, 1], [0, 2]]]}, "a task twice"),
        ("efx", {"capped": [[0, 1, 1]]}, "at least four parts"),
        ("efx", {"capped": [[0, 1, 1, 0.5]]}, "not an integer"),
        ("efx", {"per": 0}, "per is not a positive integer"),
        ("efx", {"leave": [0, 1, 0]}, "only ef1 may"),
        ("ef1", {"leave": [0, 1, 3]}, "out of range"),
        ("ef1", {"leave": [0, 1, 0], "twins": []}, "a branch is missing"),
        ("ef1", {"leave": [0, 1, 0], "branch": [0, 1]}, "cannot both branch and leave"),
        ("ef1", {"bundle": [0, 1]}, "only efx may"),
        ("efx", {"bundle": [0, 4]}, "out of range"),
        ("efx", {"bundle": [2, 1]}, "out of range"),
        ("efx", {"bundle": [0, 1], "copies": []}, "a branch is missing"),
        ("efx", {"bundle": [0, 1], "branch": [0, 1]}, "cannot both branch and bundle"),
        ("efx", {"quotas": [[0, 0], [0, -1]]}, "a multiplier is negative"),
        ("efx", {"quotas": [[0, 0.5]]}, "not an integer"),
        ("efx", {"quotas": [[2, 1]]}, "out of range"),
    ],
)
def test_a_capped_row_or_a_step_outside_the_rule_is_rejected(fairness, node, words):
    assert words in verdict([header(*THRICE, fairness, 9, **V2), node])


@pytest.mark.parametrize(
    ("fairness", "more", "node", "words"),
    [
        ("ef1", {}, {"capped": []}, "keys"),
        ("ef1", {}, {"leave": [0, 1, 0]}, "keys"),
        ("efx", {}, {"bundle": [0, 1]}, "keys"),
        ("efx", {}, {"quotas": []}, "keys"),
        ("efs", {"budget": "1"}, {}, "needs version 2"),
        ("ef", V2 | {"budget": "1"}, {}, "a budget goes with efs"),
        ("efs", V2 | {"budget": "-1"}, {}, "the budget is negative"),
    ],
)
def test_a_part_of_version_2_is_rejected_out_of_its_place(fairness, more, node, words):
    assert words in verdict([header(*THRICE, fairness, 9, **more), node])


@pytest.mark.parametrize(("copies", "saved"), [([], 1), ([1], 2), ([1, 2], 2)])
def test_a_task_that_is_not_left_out_is_not_capped(copies, saved):
    # The first child charges two tasks; the second, each task that is counted.
    nodes = [
        {"leave": [0, 1, 0], "copies": copies},
        {"mu": [[0, 1, 0, 1]]},
        {"capped": [[0, 1, 1, 0]]},
    ]
    assert_proves_exactly(F(3, 4) - F(saved, 250), THRICE, "ef1", nodes, fixed=ALL_TO_A1, **V2)


def test_leaving_out_gives_the_task_in_the_first_child_only():
    rule = Rule(read_header(header(*THRICE, "ef1", 0, **V2)))
    first, second = rule.children(read_node({"leave": [0, 1, 2]}, 2, 3), rule.root)
    assert (first.chosen[2], first.left_out, first.counted) == ({1}, {(0, 1, 2)}, set())
    assert (second.chosen[2], second.left_out, second.counted) == ({0, 1}, set(), {(0, 1, 2)})


@pytest.mark.parametrize(
    ("leave", "step", "words"),
    [
        ({"leave": [1, 2, 2]}, {"branch": [0, 0], "twins": [1]}, "not twins"),
        ({"leave": [2, 0, 2]}, {"branch": [0, 0], "twins": [1]}, "not twins"),
        ({"leave": [1, 2, 1]}, {"branch": [0, 0], "copies": [1]}, "not copies"),
        ({"leave": [1, 2, 0]}, {"leave": [0, 1, 0], "copies": [2, 1]}, "not copies"),
        ({"leave": [1, 2, 0], "copies": [2]}, {"leave": [0, 1, 0], "copies": [2, 1]}, "not copies"),
        ({"leave": [1, 2, 0], "copies": [1]}, {"branch": [0, 0], "copies": [1]}, "undecided"),
    ],
)
def test_counting_a_task_tells_agents_and_tasks_apart(leave, step, words):
    assert words in branching(ALIKE, [leave, {}, step, {}, {}], "ef1", **V2)


def quota(agent):
    """A leaf for a case in which the agent must own more tasks than it may."""
    return {"quotas": [[agent, 9]]}


@pytest.mark.parametrize(("tasks", "cap", "charge"), [(1, 1, 1), (2, 0, 2), (2, 2, 3), (3, 1, 3)])
def test_a_holder_of_several_tasks_is_forgiven_one_part_of_each(tasks, cap, charge):
    # In thousandths, each gain of 4 is charged 4 - (4 - cap) / tasks.
    nodes = [{"bundle": [1, tasks]}, {"per": 1000, "capped": [[0, 1, 1, cap]]}, quota(1)]
    bound = F(3, 4) + F(cap - 3 * charge, 1000)
    assert_proves_exactly(bound, THRICE, "efx", nodes, fixed=ALL_TO_A1, **V2)


def test_a_rung_is_charged_alike_in_a_bundle_of_any_size():
    node = {"per": 1000, "capped": [[0, 1, 1, 2, [0, 1]]]}  # charges of 1, 3 and 3
    nodes = [{"bundle": [1, 2]}, node, quota(1)]
    assert_proves_exactly(F(3, 4) - F(5, 1000), THRICE, "efx", nodes, fixed=ALL_TO_A1, **V2)


def below_bundles(steps, node, bound):
    """The owners that a node keeps, after steps that each name the child that is taken."""
    rule = Rule(read_header(header(*THRICE, "efx", bound, fixed=ALL_TO_A1, **V2)))
    case = rule.root
    for agent, tasks, child in steps:
        case = list(rule.bundle(case, agent, tasks))[child]
    return rule.strike(read_node(node, 2, 3), case)


@pytest.mark.parametrize(
    ("steps", "node", "bound"),
    [
        ([(0, 3, 0)], {"capped": [[0, 1, 1, 0]]}, F(3, 4)),
        ([(1, 0, 0)], {"capped": [[0, 1, 1, 0]]}, F(3, 4)),
        ([(1, 3, 1)], {"capped": [[0, 1, 1, 0]]}, F(3, 4)),
        ([(1, 3, 0), (1, 2, 0)], {"capped": [[0, 1, 1, 0]]}, F(3, 4) - F(8, 1000)),
        ([(1, 2, 0)], {"mu": [[0, 1, 0, 1]]}, F(3, 4) - F(8, 1000)),
        ([], {"quotas": [[1, 1]]}, F(3, 4)),
        ([(0, 1, 1)], {"quotas": [[1, 1]]}, F(3, 4)),
        ([(1, 3, 1)], {"unit": 2, "per": 5, "quotas": [[1, 1], [1, 2]]}, F(3, 4) - F(3, 10)),
        ([(1, 2, 1), (1, 3, 1), (0, 2, 0)], {"quotas": [[1, 1]]}, F(3, 4) - 2),
    ],
)
def test_a_row_or_a_quota_rests_on_the_strictest_step_for_its_agent(steps, node, bound):
    assert not all(below_bundles(steps, node, bound))
    assert all(below_bundles(steps, node, bound - TINY))


@pytest.mark.parametrize("agent", [0, 1, 2])
@pytest.mark.parametrize("before", [[], [{}]])
def test_a_step_on_its_bundle_tells_an_agent_from_its_twins(agent, before):
    nodes = [{"bundle": [agent, 1]}, *before, {"branch": [0, 0], "twins": [1]}, {}, {}]
    nodes += [] if before else [{}]
    assert ("undecided" if agent == 2 else "not twins") in branching(ALIKE, nodes, "efx", **V2)


def test_an_owner_who_is_struck_stays_struck_below():
    rule = Rule(read_header(header(*EXAMPLE, "ef", 0)))
    assert rule.strike(read_node({}, 2, 1), rule.root._replace(allowed=[{0}])) == [{0}]
