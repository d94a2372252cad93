"""An adversary that tries to prove a bound with every move that the checker allows.

It does not know the rule's conditions. It proposes every row, twin, copy and kind of step, legal
or not, and plays all that the checker lets pass. Z3 supplies the true optimum. Just below that no
tree may close, and at it one must. benchmarks/adversary.py plays at greater length.
"""

from collections import Counter
from fractions import Fraction as F
from functools import cache
from itertools import permutations, product
from random import Random
from typing import NamedTuple

from exactefs import Instance
from proofs_check import certificate
from proofs_check.contract import IndexedContract, breaches, subsidies_needed
from proofs_check.errors import Rejected
from proofs_check.reader import read_header, read_node
from tests import oracle
from tests.checkers.adversary_bounds import BestBound, Inequality, as_node, offers
from tests.checkers.forgery import header, verdict
from tests.conditions import random_condition, random_weights

HAIR = F(1, 10**30)
SIZES = ((2, 1), (3, 1), (2, 2), (3, 2), (3, 2), (2, 3), (2, 3), (3, 3), (3, 3))
LARGE_SIZES = ((2, 4), (2, 5), (3, 4), (4, 2), (4, 3))
SETTINGS = ("efs", "budget", "ef", "eps-ef", "ef1", "efx", "none")
WEIGHTED = ("efs", "eps-efs", "ef1", "efx", "props", "condition")
SETTINGS += ("prop", "favourite", *(f"weighted-{name}" for name in WEIGHTED))


class Game(NamedTuple):
    """A made-up problem, as a certificate's header, and its true optimum."""

    first_line: dict
    optimum: F | None  # None if there is no fair contract

    def claiming(self, bound):
        return self.first_line | {"bound": str(bound)}


@cache
def game(setting, seed, large=False):
    random = Random(f"{setting} {seed}")
    instance = _instance(random, *random.choice(LARGE_SIZES if large else SIZES))
    fairness, n = setting.removeprefix("weighted-").replace("budget", "efs"), len(instance.agents)
    if fairness == "condition":
        fairness = random_condition(random, n)
    if fairness == "favourite":  # the rows tell one agent from its twins
        lot = "view({0}, {0})" + " + s({0})" * random.randrange(2)
        fairness = f"{lot.format(random.randint(1, n))} >= 1/20 and 2*view(i, i) >= view(i, j)"
    amounts = {}
    if setting == "budget" or "eps-" in setting or ("s(" in fairness and random.random() < 0.3):
        amount = random.choice([F(0), F(1, 100), F(1, 30), F(1, 10), F(1, 4)])
        amounts["epsilon" if "eps-" in setting else "budget"] = amount
    weights = random_weights(random, n) if setting.startswith("weighted") else None
    fixed = {}
    if random.random() < 0.25:
        fixed[random.randrange(len(instance.tasks))] = random.randrange(len(instance.agents))
    first_line = header(instance.probability, instance.cost, fairness, 0, instance.reward)
    first_line |= {name: str(amount) for name, amount in amounts.items()}
    first_line |= {"format": "exactefs-certificate/3", "fixed": [*map(list, fixed.items())]}
    if weights:
        first_line["weights"] = [*map(str, weights)]
    optimum = oracle.optimum(instance, fairness, fixed=fixed, weights=weights, **amounts)
    return Game(first_line, optimum)


def _instance(random, n, m):
    """Abler agents have higher wages, so envy binds. Twins, copies and near misses are common."""

    def task():
        able = sorted(F(random.randint(1, 12), 12) for _ in range(n))
        wages = sorted(F(random.choice([0, 0, 1, 2, 3, 4, 5, 6, 7, 11]), 10) for _ in range(n))
        if random.random() < 0.5:
            able[0], able[-1] = able[0] / random.choice([1, 2, 8]), F(1)
        wages[0] = min(wages[0], 1)
        return [F(1), able, [p * wage for p, wage in zip(able, wages, strict=True)]]

    tasks = [task()]
    while len(tasks) < m:
        copy = [F(1), *map(list, random.choice(tasks)[1:])]
        if random.random() < 0.2:
            copy[0] = F(3, 2)
        tasks.append(copy if random.random() < 0.6 else task())
    agents = list(range(n))
    if random.random() < (0.7 if n > 2 else 0.2):
        twin = random.randrange(1, n)
        for _, able, costs in tasks:
            able[twin] = able[twin - 1]
            costs[twin] = costs[twin - 1]
        if random.random() < 0.2:
            tasks[0][2][twin] /= 2
    random.shuffle(agents)
    random.shuffle(tasks)
    return Instance(
        [reward for reward, _, _ in tasks],
        [[able[i] for _, able, _ in tasks] for i in agents],
        [[costs[i] for _, _, costs in tasks] for i in agents],
    )


class Adversary:
    """Plays against one claimed bound. `moves` counts the keys of the nodes that it plays."""

    def __init__(self, first_line, moves=None):
        self.first_line, self.moves = first_line, Counter() if moves is None else moves
        self.rule = certificate.Rule(read_header(first_line))
        self.problem = self.rule.problem
        self.agents, self.tasks = range(len(self.problem.cost)), range(len(self.problem.reward))
        self.pairs = list(permutations(self.agents, 2))
        self.offers, self.bounds = offers(self.problem), {}
        self.may_leave = self._accepts({"leave": [0, 1, 0]}, 2)
        self.may_bundle = self._accepts({"bundle": [0, 1]}, 2)
        self.may_split = any(self._accepts({"split": [0, 1]}, len(self.tasks) + x) for x in (0, 1))
        first = [x for x in next(iter(self.rule.rows), (0, 1)) if x is not None]
        self.signs = [1, -1] if self._accepts({"mu": [[*first, -1]]}, 0) else [1]

    def _accepts(self, node, children):
        """Is this a legal root? Under a huge bound every leaf closes."""
        lines = [self.first_line | {"bound": "1000000"}, node, *[{}] * children]
        return not verdict(lines).startswith("rejected")

    def _children(self, node, case):
        """The cases below the node, or None if the checker refuses it."""
        try:
            return list(
                self.rule.children(read_node(node, len(self.agents), len(self.tasks), 3), case)
            )
        except Rejected:
            return None

    def play(self, random):
        """The lines of a closed tree, or None on reaching an open case with no move left."""
        lines, pending = [], [self.rule.root]
        while pending:
            case = pending.pop()
            best = self._best_bound(case) if all(case.allowed) else None
            node = as_node(best.multipliers) if best else {}
            if self._children(node, case) is None:
                if step := self._step(case, best, random):
                    node |= step
                elif not (node := self._last_try(case, best)):
                    return None
            pending += reversed(self._children(node, case))
            lines.append(node)
            self.moves.update(key for key, value in node.items() if value and type(value) is list)
            self.moves.update({"ladder" for row in node.get("capped", ()) if len(row) > 4})
        return lines

    def _best_bound(self, case):
        key = (*case.allowed, *case[2:])
        if key not in self.bounds:
            self.bounds[key] = BestBound(self.rule, case, self.offers, self._plain_rows(case))
        return self.bounds[key]

    def _plain_rows(self, case):
        quotas = [Inequality(j, j, cap=self.rule.most(case, j)) for j, _ in sorted(case.fewer_than)]
        return quotas + [
            Inequality(*name, sign=sign)
            for name in product(self.agents, self.agents, [None, *range(5)])
            if self.rule.usable(case, *name)
            for sign in self.signs
        ]

    def _last_try(self, case, best):
        """Multipliers that would close the case if the checker missed a task's higher shares."""
        for used, rows in product(best.mix, (self._plain_rows(case), [])):
            seen = [x for x in self.offers if x[:2] != used[:2] or x.share < used.share]
            if any(x[:2] == used[:2] for x in seen):
                node = as_node(BestBound(self.rule, case, seen, rows).multipliers)
                if self._children(node, case) is not None:
                    return node
        return None

    def _step(self, case, best, random):
        """A step that divides the case, with every twin and copy. It often cuts off the mix."""
        branches = [[k, j] for k in self.tasks if len(case.chosen[k]) > 1 for j in case.chosen[k]]
        pairs = [pair for pair in self.pairs if all(x[:2] != pair for x in case.left_out)]
        useful = [{"branch": pair} for pair in branches if self._is_split(best.mix, *pair)]
        if not useful and (unfair := set(pairs) & self._envious_pairs(best.mix)):
            useful = self._steps_on(case, sorted(unfair))
        steps = [{"branch": pair} for pair in branches]
        if not steps or random.random() < 0.4:
            steps += self._steps_on(case, pairs)
        if not steps:
            return None
        if useful and random.random() < 0.4:
            steps = useful
        drawn = random.choices(steps, k=random.choice([1, 1, 6]))
        return max(
            (self._with_symmetry(step, case) for step in drawn),
            key=lambda step: len(step.get("twins", ())) + len(step.get("copies", ())),
        )

    def _with_symmetry(self, step, case):
        def accepted(key, members, own):
            others = (x for x in members if x != own)
            return [x for x in others if self._children(step | {key: [x]}, case) is not None]

        if "branch" in step:
            task, agent = step["branch"]
            twins = accepted("twins", self.agents, agent)
            return step | {"twins": twins, "copies": accepted("copies", self.tasks, task)}
        if "leave" in step:
            return step | {"copies": accepted("copies", self.tasks, step["leave"][2])}
        return step

    def _steps_on(self, case, pairs):
        """The ways to settle how many tasks a holder has, or which of them a viewer leaves out."""
        settled = Counter(agent for agent, _ in case.at_least | case.fewer_than)
        steps = [
            {"bundle": [holder, tasks + 1]}
            for holder, tasks in product(sorted({holder for _, holder in pairs}), self.tasks)
            if self.may_bundle
            and settled[holder] < 2
            and (holder, tasks + 1) not in case.at_least | case.fewer_than
        ]
        for viewer, holder in pairs:
            theirs = [task for task in self.tasks if holder in case.chosen[task]]
            if theirs and self.may_split:
                steps.append({"split": [viewer, holder]})
            if self.may_leave:
                uncounted = (k for k in theirs if (viewer, holder, k) not in case.counted)
                steps += [{"leave": [viewer, holder, task]} for task in uncounted]
        return steps

    @staticmethod
    def _is_split(mix, task, agent):
        return 0 < sum(x for each, x in mix.items() if each[:2] == (task, agent)) < 1

    def _envious_pairs(self, mix):
        """Who envies whom at the mean shares of a mix that has one owner for each task."""
        owners, shares = [0] * len(self.tasks), [F(0)] * len(self.tasks)
        for each, weight in mix.items():
            owners[each.task] = each.owner
            shares[each.task] += weight * each.share
        contract = IndexedContract(owners, shares, [F(0)] * len(self.agents))
        return {(breach.agent, breach.rival) for breach in breaches(self.problem, contract)}


def proof(first_line, tries, moves=None):
    """A certificate that the checker accepts, if one of so many games closes its tree."""
    adversary = Adversary(first_line, moves)
    for attempt in range(tries):
        tree = adversary.play(Random(attempt))
        if tree and not verdict([first_line, *tree]).startswith("rejected"):
            return [first_line, *tree]
    return None


def false_proof(played, tries, moves=None):
    """An accepted certificate for a bound just below the optimum. None must exist."""
    if played.optimum is None:
        return None
    return proof(played.claiming(played.optimum - HAIR), tries, moves)


def true_proof(played, moves=None):
    """An accepted certificate for the optimum itself, or that no contract exists."""
    stated = read_header(played.first_line)
    floor = -subsidies_needed(stated.problem, certificate.Rule(stated).opt)
    lines = proof(
        played.claiming(floor - 1 if played.optimum is None else played.optimum), 1, moves
    )
    return lines if lines and (verdict(lines) == "infeasible") == (played.optimum is None) else None
