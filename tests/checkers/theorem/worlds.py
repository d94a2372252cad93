"""The numbers that a checker's unknowns stand for, on one real instance."""

from fractions import Fraction
from random import Random

from exactefs import Instance, solve
from exactefs.model.contract import to_indexed
from proofs_check.fairness import NOTIONS
from proofs_check.theorem.axioms import Axioms

NAMES = {notion: name for name, notion in NOTIONS.items()}


def random_instance(seed, n, m, rewards=(0, 1, 1, 2, 3)):
    """On a coarse grid, so that zeros and ties are common."""
    random = Random(seed)
    reward = [Fraction(random.choice(rewards)) for _ in range(m)]
    probability = [[Fraction(random.randint(0, 6), 6) for _ in range(m)] for _ in range(n)]
    cost = [
        [p * r * Fraction(random.randint(0, 5), 4) for p, r in zip(row, reward, strict=True)]
        for row in probability
    ]
    for k in range(m):
        able = random.randrange(n)
        cost[able][k] = min(cost[able][k], probability[able][k] * reward[k])
    return Instance(reward, probability, cost)


class World:
    def __init__(self, axioms: Axioms, instance):
        self.axioms, self.instance, self.point = axioms, instance, {"": 1}
        self.value = [
            [p * r for p, r in zip(row, instance.reward, strict=True)]
            for row in instance.probability
        ]
        for k, reward in enumerate(instance.reward):
            self.point[f"r({k})"] = reward
            for i in axioms.agents:
                self.point[f"q({i},{k})"] = self.value[i][k]
                self.point[f"c({i},{k})"] = instance.cost[i][k]
            welfares = (self.value[i][k] - instance.cost[i][k] for i in axioms.agents)
            self.point[f"best({k})"] = max(welfares)

    def gain(self, agent, task, share):
        return max(share * self.value[agent][task] - self.instance.cost[agent][task], 0)

    def set_share(self, at, task, share):
        self.point[f"a({at})"] = share
        for i in self.axioms.agents:
            self.point[f"x({i},{at})"] = share * self.value[i][task]
            self.point[f"u({i},{at})"] = self.gain(i, task, share)

    def set_optimum(self, at):
        """Returns an optimal contract with the least subsidy, by trying every allocation."""
        notion, tolerance, budget, *_ = self.axioms.optima[at]
        best = solve(
            self.instance,
            NAMES[notion],
            epsilon=self.at(tolerance) if notion.takes_epsilon else None,
            budget=budget and self.at(budget),
            least_subsidy=notion.pays_subsidies,
            method="enumerate",
        )
        self.point |= {f"revenue({at})": best.revenue, f"subsidy({at})": best.total_subsidy}
        return to_indexed(self.instance, best.contract)

    def set_terms(self, first, owners, shares, subsidies):
        """Those of an attaining contract. `first` is the number of its first share."""
        self.point |= {f"s({i},{first})": subsidy for i, subsidy in enumerate(subsidies)}
        for k, (owner, share) in enumerate(zip(owners, shares, strict=True)):
            at = first + k
            self.set_share(at, k, share)
            self.point[f"owner({at})"] = owner
            self.point[f"kept({at})"] = (1 - share) * self.value[owner][k]
            for i in self.axioms.agents:
                for j in self.axioms.agents:
                    self.point[f"v({i},{j},{at})"] = self.gain(i, k, share) * (j == owner)

    def at(self, form):
        return sum(factor * self.point[name] for name, factor in form.terms.items())

    def is_true(self, literal):
        meaning = self.axioms.propositions[abs(literal)]
        if isinstance(meaning, tuple):
            holds = sum(factor * self.point[name] for name, factor in meaning) >= 0
        else:
            holds = all(map(self.is_true, meaning))
        return holds == (literal > 0)

    def holds(self, **changed):
        """Whether every clause is true, once these amounts are added to some unknowns."""
        before = self.point
        self.point = before | {name: before[name] + step for name, step in changed.items()}
        try:
            return all(any(map(self.is_true, clause)) for clause in self.axioms.clauses)
        finally:
            self.point = before

    def pins(self, name):
        """Whether the clauses leave this unknown no other value nearby."""
        return not any(self.holds(**{name: Fraction(step, 1000)}) for step in (1, -1))
