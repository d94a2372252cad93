"""Z3 as an outside oracle, modelled straight from the definitions. It shares no code."""

from fractions import Fraction
from itertools import permutations

import z3


def optimiser(instance, fairness, epsilon=None, fixed=None, budget=None):
    agents, tasks = range(len(instance.agents)), range(len(instance.tasks))

    def real(number):
        return z3.Q(number.numerator, number.denominator)

    q = [[real(instance.probability[i][k] * instance.reward[k]) for k in tasks] for i in agents]
    c = [[real(cost) for cost in row] for row in instance.cost]
    owns = [[z3.Bool(f"owns_{i}_{k}") for k in tasks] for i in agents]
    share = [z3.Real(f"share_{k}") for k in tasks]
    subsidy = [z3.Real(f"subsidy_{i}") for i in agents]
    solver = z3.Optimize()
    for k in tasks:
        solver.add(z3.Or([owns[i][k] for i in agents]), share[k] >= 0, share[k] <= 1)
        solver.add([z3.Not(z3.And(owns[i][k], owns[j][k])) for i in agents for j in range(i)])
        solver.add([z3.Implies(owns[i][k], share[k] * q[i][k] >= c[i][k]) for i in agents])
    solver.add([paid >= 0 if fairness == "efs" else paid == 0 for paid in subsidy])
    solver.add([owns[owner][task] for task, owner in (fixed or {}).items()])
    if budget is not None:
        solver.add(z3.Sum(subsidy) <= real(budget))

    def gain(i, k):
        net = share[k] * q[i][k] - c[i][k]
        return z3.If(net > 0, net, 0)

    def worth(i, j):
        return z3.Sum([z3.If(owns[j][k], gain(i, k), 0) for k in tasks]) + subsidy[j]

    for i, j in permutations(agents, 2):
        envy = worth(i, j) - worth(i, i)
        if fairness in ("efs", "ef"):
            solver.add(envy <= 0)
        elif fairness == "eps-ef":
            solver.add(envy <= real(Fraction(epsilon)))
        elif fairness == "ef1":
            cures = [z3.And(owns[j][k], envy <= gain(i, k)) for k in tasks]
            solver.add(z3.Or(z3.Not(z3.Or(owns[j])), *cures))
        elif fairness == "efx":
            solver.add([z3.Implies(owns[j][k], envy <= gain(i, k)) for k in tasks])
    kept = [z3.If(owns[i][k], (1 - share[k]) * q[i][k], 0) for i in agents for k in tasks]
    return solver, solver.maximize(z3.Sum(kept) - z3.Sum(subsidy))


def optimum(instance, fairness, epsilon=None, fixed=None, budget=None):
    """The best revenue, or None if no contract exists."""
    solver, objective = optimiser(instance, fairness, epsilon, fixed, budget)
    outcome = solver.check()
    assert outcome != z3.unknown
    return Fraction(str(objective.value())) if outcome == z3.sat else None
