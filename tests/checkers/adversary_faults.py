"""Unsound variants of the rule, each one slip away from it. The adversary must beat them all."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from copy import copy
from typing import NamedTuple
from unittest.mock import patch

from proofs_check import certificate
from proofs_check.certificate import Rule, narrow
from proofs_check.tasks import Task
from tests.checkers.adversary import false_proof, game

TRIES = 4


class Fault(NamedTuple):
    setting: str
    applied: Callable[[], AbstractContextManager]
    seed: int  # of a game that exposes it, which saves the tests a search


FAULTS = {}


def fault(setting, owner, method, seed):
    """Register a function that stands in for the method, and is given the true one first."""

    def register(wrong):
        true = getattr(owner, method)

        def applied():
            return patch.object(owner, method, lambda *arguments: wrong(true, *arguments))

        FAULTS[wrong.__name__.replace("_", "-")] = Fault(setting, applied, seed)

    return register


def beaten_at(name, seeds):
    """The first seed whose game gives a false proof under the fault, and that proof."""
    setting, applied, _ = FAULTS[name]
    for seed in seeds:
        with applied():
            if lines := false_proof(game(setting, seed), TRIES):
                return seed, lines
    return None


def _posing_as(rule, **fields):
    """The rule's view of another problem."""
    other = copy(rule)
    other.problem = rule.problem._replace(**fields)
    other.notion, other.kind = other.problem.notion, list(rule.kind)
    return other


@fault("efs", Rule, "are_twins", seed=9)
def twins_may_differ_in_cost(true, rule, case, agent, twin):
    return true(_posing_as(rule, cost=rule.problem.probability), case, agent, twin)


@fault("ef", Rule, "are_twins", seed=3)
def twins_may_have_been_told_apart(true, rule, case, agent, twin):
    return true(rule, case._replace(chosen=[]), agent, twin)


@fault("efx", Rule, "are_copies", seed=3)
def copies_may_differ_in_reward(true, rule, case, task, copy):
    return true(_posing_as(rule, reward=rule.problem.cost[0]), case, task, copy)


@fault("efx", Rule, "are_copies", seed=0)
def copies_may_have_been_told_apart(true, rule, case, task, copy):
    return true(rule, case._replace(chosen=[frozenset()] * len(case.chosen)), task, copy)


@fault("efx", Rule, "usable", seed=0)
def an_efx_row_needs_only_a_possible_owner(true, rule, case, viewer, holder, left_out):
    return true(rule, narrow(case, range(len(case.chosen)), {holder}), viewer, holder, left_out)


@fault("ef1", Rule, "usable", seed=24)
def ef1_may_use_the_efx_row(true, rule, *row):
    return true(rule, *row) or true(_posing_as(rule, fairness="efx"), *row)


@fault("ef1", Rule, "charges", seed=24)
def ef1_may_use_a_ladder(true, rule, case, row):
    return true(_posing_as(rule, fairness="efx"), case, row)


@fault("efx", Rule, "charges", seed=0)
def a_ladder_may_pass_its_cap(true, rule, case, row):
    return true(rule, case, row._replace(cap=max([row.cap, *dict(row.ladder).values()])))


@fault("efx", Rule, "charges", seed=3)
def a_rung_is_charged_its_whole_level(true, rule, case, row):
    levels = dict(row.ladder)
    return [(k, x._replace(step=levels.get(k, x.step))) for k, x in true(rule, case, row)]


@fault("ef1", Rule, "charges", seed=324)
def a_task_counted_by_one_viewer_is_counted_by_all(true, rule, case, row):
    counted = {(row.viewer, holder, task) for _, holder, task in case.counted}
    return true(rule, case._replace(counted=counted), row)


@fault("ef1", Rule, "leave", seed=24)
def a_counted_task_cannot_be_the_holders(true, rule, node, case, viewer, holder, task):
    first, second = true(rule, node, case, viewer, holder, task)
    return iter([first, narrow(second, [task], set(rule.agents) - {holder})])


@fault("ef1", Rule, "split", seed=12)
def a_split_forgets_the_idle_holder(true, *arguments):
    return iter(list(true(*arguments))[:-1])


@fault("efx", Rule, "bundle", seed=0)
def a_bundle_skips_its_own_size(true, rule, case, agent, tasks):
    return iter([next(true(rule, case, agent, tasks + 1)), [*true(rule, case, agent, tasks)][1]])


@fault("efx", Rule, "charges", seed=7)
def a_bundle_holds_for_every_holder(true, rule, case, row):
    return true(rule, case._replace(at_least={(row.holder, x) for _, x in case.at_least}), row)


@fault("efx", Rule, "most", seed=0)
def a_quota_is_one_task_short(true, *arguments):
    return true(*arguments) - 1


@fault("eps-ef", Rule, "weigh", seed=13)
def the_tolerance_counts_once(true, *arguments):
    weighed = true(*arguments)
    return weighed._replace(constants=weighed.constants[:1])


@fault("budget", Rule, "weigh", seed=37)
def a_budget_adds_nothing(true, *arguments):
    return true(*arguments)._replace(constants=[])


@fault("weighted-efs", Rule, "interchangeable", seed=32)
def twins_may_differ_in_weight(true, rule, agent, twin):
    return true(_posing_as(rule, weights=None), agent, twin)


@fault("favourite", certificate, "treats_alike", seed=18)
def twins_need_no_symmetric_rows(true, *arguments):
    return True


@fault("weighted-condition", Rule, "weigh", seed=3)
def a_rows_constant_is_dropped(true, *arguments):
    weighed = true(*arguments)
    return weighed._replace(constants=weighed.constants[-1:])


@fault("weighted-ef1", Rule, "scale", seed=11)
def a_capped_row_ignores_the_weights(true, rule, agent):
    return rule.per


@fault("budget", Rule, "__init__", seed=32)
def a_budget_is_split_among_the_agents(true, rule, header):
    true(rule, header)
    rule.spare = min(rule.spare, header.problem.budget / len(header.agents))


@fault("efs", Rule, "__init__", seed=1)
def subsidies_total_half_of_what_is_spare(true, rule, header):
    true(rule, header)
    rule.spare /= 2


@fault("ef", Task, "__init__", seed=3)
def the_share_1_is_not_tried(true, task, *arguments):
    true(task, *arguments)
    task.shares = (*task.shares[:-1], task.shares[-2])


@fault("ef", certificate, "require", seed=2)
def a_multiplier_may_be_negative(true, condition, otherwise):
    true(condition or otherwise == "a multiplier is negative", otherwise)
