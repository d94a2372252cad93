"""The adversary's linear program: the multipliers, caps and ladders that bound a case best.

It shares only the simplex method with the solver. Which rows are legal, and what a capped row
charges, it learns from the rule under test, so that it profits from whatever that lets through.
"""

from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product
from math import lcm
from typing import NamedTuple

from exactefs.lp.simplex import LinearProgram, maximise
from proofs_check.errors import Rejected
from proofs_check.reader import Capped

LARGEST_MULTIPLIER = 10**30  # the price of breaking the rows, so that every program has a solution


class Offer(NamedTuple):
    """A task, its owner and a share, with what the principal keeps and each agent would gain."""

    task: int
    owner: int
    share: Fraction
    kept: Fraction
    gains: tuple


class Inequality(NamedTuple):
    """A row of the notion, times the sign, perhaps with a task left out or with a cap.

    With a cap and with the viewer as the holder, it is a quota: it has at most so many tasks.
    """

    viewer: int
    holder: int
    which: int | None = None  # the task left out, or the number of the condition's inequality
    cap: Fraction | None = None  # None for a row of `mu`
    ladder: tuple = ()
    sign: int = 1

    @property
    def is_quota(self):
        return self.viewer == self.holder and self.cap is not None


def offer(problem, task, owner, share):
    values = [row[task] * problem.reward[task] for row in problem.probability]
    gains = [max(share * q - costs[task], 0) for q, costs in zip(values, problem.cost, strict=True)]
    return Offer(task, owner, share, (1 - share) * values[owner], tuple(gains))


def offers(problem):
    """Every offer at a wage or at 1 that makes its owner work."""
    found = []
    for task, reward in enumerate(problem.reward):
        lines = [
            (p[task] * reward, c[task])
            for p, c in zip(problem.probability, problem.cost, strict=True)
        ]
        shares = sorted({Fraction(1), *(c / (q or 1) for q, c in lines if q >= c)})
        for (owner, (q, c)), share in product(enumerate(lines), shares):
            if share * q >= c:
                found.append(offer(problem, task, owner, share))
    return found


def as_node(multipliers):
    """A node's line for these multipliers, by inequality."""
    unit = lcm(*(mu.denominator for mu in multipliers.values()))
    amounts = [x for row in multipliers for x in (row.cap or 0, *dict(row.ladder).values())]
    per = lcm(*(amount.denominator for amount in amounts))
    node = {"unit": unit, "per": per, "mu": [], "capped": [], "quotas": []}
    for row, mu in multipliers.items():
        weight = int(row.sign * mu * unit)
        if row.is_quota:
            node["quotas"].append([row.holder, weight * per])
        elif row.cap is None:
            which = [] if row.which is None else [row.which]
            node["mu"].append([row.viewer, row.holder, *which, weight])
        else:
            rungs = [[task, int(level * per)] for task, level in row.ladder]
            node["capped"].append([row.viewer, row.holder, weight, int(row.cap * per), *rungs])
    return node


class BestBound:
    """One case's program. Capped rows are added for as long as the best mix breaks one."""

    def __init__(self, rule, case, all_offers, plain_rows):
        self.rule, self.case, self.problem = rule, case, rule.problem
        self.offers = [each for each in all_offers if each.owner in case.allowed[each.task]]
        self.rows = {row: self.terms(row, self.offers) for row in plain_rows}
        while True:
            self.mix, self.multipliers = self.solve()
            cuts = [self.deepest_cut(*pair) for pair in permutations(rule.agents, 2)]
            if not (cuts := [row for row in cuts if row and row not in self.rows]):
                break
            self.rows |= {row: self.terms(row, self.offers) for row in cuts}

    def stated(self, row):
        """The notion's row that this one stands on."""
        which = None if self.rule.notion.leaves_out else row.which
        return self.rule.rows[row.viewer, row.holder, which]

    def limit(self, row):
        if row.cap is not None:
            return row.cap * Fraction(self.rule.scale(row.holder), self.rule.per)
        stated = self.stated(row)
        return row.sign * (stated.constant + stated.tolerance * self.rule.epsilon)

    def terms(self, row, some_offers):
        """What each offer uses of the row's limit. Raises `Rejected` for an illegal capped row."""
        if row.is_quota:
            return [self.limit(row._replace(cap=x.owner == row.holder)) for x in some_offers]
        if row.cap is not None:
            capped = Capped(row.viewer, row.holder, 1, row.cap, list(row.ladder))
            charges = dict(self.rule.charges(self.case, capped))

        def term(each):
            if self.rule.notion.leaves_out and each.owner == row.holder and row.cap is not None:
                gain, (_, weight, ceiling, step, divisor) = (
                    each.gains[row.viewer],
                    charges[each.task],
                )
                above = Fraction(0 if ceiling is None else max(gain - ceiling, 0))
                return (gain - above / divisor + step) * Fraction(weight, self.rule.per)
            if self.rule.notion.leaves_out and each[:2] == (row.which, row.holder):
                return 0
            views = self.stated(row).views.items()
            return -sum(a * each.gains[i] for (i, holder), a in views if holder == each.owner)

        return [row.sign * term(each) for each in some_offers]

    def solve(self):
        """The best mix of offers, and the multipliers of the rows."""
        m = len(self.problem.reward)
        places = dict(enumerate(self.rows, m))
        objective = [each.kept for each in self.offers] + [-LARGEST_MULTIPLIER]
        columns = [
            {each.task: 1} | {at: self.rows[row][x] for at, row in places.items()}
            for x, each in enumerate(self.offers)
        ]
        columns.append(dict.fromkeys(places, -1))
        limits = [1] * m + [*map(self.limit, self.rows)]
        if self.rule.notion.pays_subsidies:
            for agent in self.rule.agents:
                column = {
                    at: -row.sign * self.stated(row).subsidies.get(agent, 0)
                    for at, row in places.items()
                }
                columns.append(column | {len(limits): 1})
                objective.append(-1)
            limits.append(self.rule.spare)
        best = maximise(LinearProgram(objective, columns, limits, m))
        mix = {each: best.point[x] for x, each in enumerate(self.offers) if x in best.point}
        return mix, {row: best.duals[at] for at, row in places.items() if best.duals[at]}

    def deepest_cut(self, viewer, holder):
        """The capped row that the mix breaks most. Its amounts are among the viewer's gains."""
        theirs = [each for each in self.mix if each.owner == holder]
        amounts = sorted({Fraction(0), *(each.gains[viewer] for each in theirs)})
        deepest, depth = None, 0
        for row in self.capped_rows(viewer, holder, sorted({x.task for x in theirs}), amounts):
            try:
                terms = self.terms(row, self.mix)
            except Rejected:
                continue
            broken = sum(x * term for x, term in zip(self.mix.values(), terms, strict=True))
            if broken - self.limit(row) > depth:
                deepest, depth = row, broken - self.limit(row)
        return deepest

    def capped_rows(self, viewer, holder, tasks, amounts):
        def is_legal(cap, *ladder):
            try:
                return self.terms(Inequality(viewer, holder, None, cap, ladder), []) == []
            except Rejected:
                return False

        if len(amounts) == 1 or not is_legal(0):
            return
        any_order = is_legal(0, (0, 1)) or (len(tasks) > 1 and is_legal(1, (0, 1), (1, 0)))
        longest = len(tasks) if len(tasks) <= 3 else 2  # past that there are too many to list
        for rungs in range(longest + 1 if is_legal(0, (0, 0)) else 1):
            lists = combinations_with_replacement(amounts, rungs + 1)
            lists = product(amounts, repeat=rungs + 1) if any_order else lists
            for (*levels, cap), order in product(lists, permutations(tasks, rungs)):
                yield Inequality(viewer, holder, None, cap, tuple(zip(order, levels, strict=True)))
