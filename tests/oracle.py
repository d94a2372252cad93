"""Z3 as an outside oracle, modelled straight from the definitions. It shares no code."""

import ast
import operator
import re
from fractions import Fraction
from itertools import permutations

import z3

SUBSIDISED = ("efs", "eps-efs", "props", "eqs")
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.GtE: operator.ge,
    ast.LtE: operator.le,
    ast.Eq: operator.eq,
}


def optimiser(instance, fairness, epsilon=None, fixed=None, budget=None, weights=None):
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
    pays = fairness in SUBSIDISED or re.search(r"\bs\(", fairness)
    solver.add([paid >= 0 if pays else paid == 0 for paid in subsidy])
    solver.add([owns[owner][task] for task, owner in (fixed or {}).items()])
    if budget is not None:
        solver.add(z3.Sum(subsidy) <= real(budget))

    def gain(i, k):
        net = share[k] * q[i][k] - c[i][k]
        return z3.If(net > 0, net, 0)

    def view(i, j):
        return z3.Sum([z3.If(owns[j][k], gain(i, k), z3.RealVal(0)) for k in tasks])

    w = [Fraction(weight) for weight in weights or [1] * len(agents)]

    def worth(i, j):
        return (view(i, j) + subsidy[j]) / real(w[j])

    for i, j in permutations(agents, 2):
        envy = worth(i, j) - worth(i, i)
        if fairness in ("efs", "ef"):
            solver.add(envy <= 0)
        elif fairness in ("eps-ef", "eps-efs"):
            solver.add(envy <= real(Fraction(epsilon)))
        elif fairness == "ef1":
            cures = [z3.And(owns[j][k], envy <= gain(i, k) / real(w[j])) for k in tasks]
            solver.add(z3.Or(z3.Not(z3.Or(owns[j])), *cures))
        elif fairness == "efx":
            solver.add([z3.Implies(owns[j][k], envy <= gain(i, k) / real(w[j])) for k in tasks])
        elif fairness in ("eq", "eqs"):
            solver.add(worth(i, i) == worth(j, j))
    for i in agents if fairness in ("prop", "props") else ():
        everything = z3.Sum([view(i, j) + subsidy[j] for j in agents])
        solver.add(worth(i, i) >= everything / real(sum(w)))
    if "(" in fairness:
        calls = {"view": view, "s": subsidy.__getitem__, "w": lambda i: real(w[i])}
        names = {"n": len(agents), "W": real(sum(w)), "epsilon": real(Fraction(epsilon or 0))}
        solver.add(list(_constraints(fairness, calls, names)))
    kept = [z3.If(owns[i][k], (1 - share[k]) * q[i][k], 0) for i in agents for k in tasks]
    return solver, solver.maximize(z3.Sum(kept) - z3.Sum(subsidy))


def _constraints(condition, calls, names):
    """A condition of one's own, read by Python's parser. No chains, and sums run over k."""

    def whole(node, names):
        return names[node.id] if isinstance(node, ast.Name) else node.value

    def value(node, names):
        if isinstance(node, ast.Name | ast.Constant):
            found = whole(node, names)
            return z3.RealVal(found) if isinstance(found, int) else found
        if isinstance(node, ast.UnaryOp):
            return -value(node.operand, names)
        if isinstance(node, ast.BinOp):
            return OPERATORS[type(node.op)](value(node.left, names), value(node.right, names))
        if node.func.id == "sum":
            term, index, low, high = node.args
            ends = whole(low, names), whole(high, names) + 1
            return z3.Sum([value(term, names | {index.id: at}) for at in range(*ends)])
        return calls[node.func.id](*(whole(agent, names) - 1 for agent in node.args))

    for text in condition.split(" and "):
        comparison = ast.parse(text, mode="eval").body
        used = {node.id for node in ast.walk(comparison) if isinstance(node, ast.Name)}
        running = sorted(used & {"i", "j"})
        for agents in permutations(range(1, names["n"] + 1), len(running)):
            at = names | dict(zip(running, agents, strict=True))
            sides = value(comparison.left, at), value(comparison.comparators[0], at)
            yield OPERATORS[type(comparison.ops[0])](*sides)


def optimum(instance, fairness, epsilon=None, fixed=None, budget=None, weights=None):
    """The best revenue, or None if no contract exists."""
    solver, objective = optimiser(instance, fairness, epsilon, fixed, budget, weights)
    outcome = solver.check()
    assert outcome != z3.unknown
    return Fraction(str(objective.value())) if outcome == z3.sat else None
