"""The supposition that a proof refutes: some instance of one size is a counterexample."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from proofs_check.algebra.evaluation import Undefined
from proofs_check.algebra.syntax_tree import Expression, free_names, walk
from proofs_check.theorem.axioms import Axioms
from proofs_check.theorem.conjecture import Meanings, NotLinear, Quotient, linear, times
from proofs_check.theorem.logic import CONSTANT, ONE, TRUE, ZERO, Linear
from proofs_check.theorem.statement import Family, Statement


class NoRuleForSums(NotLinear):
    """The conjecture does not pass from one task to many."""


class Supposition(NamedTuple):
    """Every instance of the size that meets the restrictions makes the axioms true."""

    axioms: Axioms
    fails: int  # true for a counterexample
    is_total: bool  # the formulas have a value on every instance


def suppose(statement: Statement, n: int, m: int) -> Supposition:
    axioms = Axioms(n, m)
    meanings = Meanings(axioms)
    _restrict(meanings, statement.restrictions)
    if statement.family is not None:
        _keep_to_family(meanings, statement.family)
    elif not any(node.calls("p", "c", "r") for node in statement.nodes):
        axioms.sort()
    meets = TRUE if statement.where is None else meanings.truth(statement.where).true
    fails = axioms.all_of([meets, meanings.truth(statement.conjecture).false])
    if statement.by_sums:
        broken = [-axioms.at_least(form) for form in _additive_bounds(meanings, statement)]
        fails = axioms.any_of([fails, *broken])
    return Supposition(axioms, fails, meanings.is_total)


def _restrict(meanings: Meanings, restrictions: tuple[str, ...]) -> None:
    axioms = meanings.axioms
    equal: list[tuple[Linear, Linear]] = []
    if "identical-agents" in restrictions:
        equal += [(entry, row[0]) for row in axioms.value + axioms.cost for entry in row]
    if "zero-costs" in restrictions:
        equal += [(entry, ZERO) for row in axioms.cost for entry in row]
    if "equal-rewards" in restrictions:
        equal += [(reward, ONE) for reward in axioms.reward]
        meanings.probability = axioms.value
    for pair in equal:
        axioms.imply([], axioms.equal(*pair))


def _keep_to_family(meanings: Meanings, family: Family) -> None:
    axioms = meanings.axioms
    meanings.parameters = {name: axioms.unknown(name) for name in family.parameters}
    if family.ranges is not None:
        axioms.state(meanings.truth(family.ranges).true)

    def entry(node: Expression) -> Linear:
        return linear(node, meanings.value(node, []))

    meanings.probability = []
    for k, node in enumerate(family.reward):
        reward, chances = entry(node), [entry(row[k]) for row in family.probability]
        meanings.probability.append(chances)
        axioms.imply([], axioms.equal(axioms.reward[k], reward))
        for i, chance in enumerate(chances):
            axioms.imply([], axioms.equal(axioms.cost[k][i], entry(family.cost[i][k])))
            axioms.imply([], [axioms.at_least(chance), axioms.at_least(ONE, chance)])
            if reward.is_constant or chance.is_constant:
                axioms.imply([], axioms.equal(axioms.value[k][i], times(node, chance, reward)))
        if not reward.is_constant:  # of a product of parameters, only the sign is kept
            points = [(ZERO, ZERO), (ONE, reward), *zip(chances, axioms.value[k], strict=True)]
            for (low, little), (high, much) in combinations(points, 2):
                axioms.signs(high - low, reward, much - little)


def _additive_bounds(meanings: Meanings, statement: Statement) -> Iterator[Linear]:
    """Forms that imply the conjecture if none is negative, and whose signs survive a sum of tasks.

    OPT adds up over the tasks, and so does a contract that meets rows without constants. So such
    an optimum is at least the sum of those of the single tasks.
    """
    axioms = meanings.axioms
    refusal = NoRuleForSums("the rule for sums needs a bound on opt by optima such as efs and ef.")
    if statement.where is not None or "m" in free_names(statement.conjecture):
        raise refusal
    additive = {name for x in axioms.optima if x.adds_up for name in x.revenue.terms}
    (opt,) = axioms.opt.terms
    never_negative = {opt, CONSTANT, *additive}
    if meanings.price is not None:  # where opt is 0, all is as on one task with no reward
        meanings.price = Quotient(axioms.opt, meanings.optimum("efs").revenue)
    for link in _links(statement.conjecture):
        if link.kind not in ("<=", ">=") or any(node.is_unknown for node in walk(link)):
            raise refusal
        try:
            top, bottom = meanings.excess(link, [])
        except Undefined:
            continue  # at this n it has no value, whatever the tasks
        rises = all(name == opt or (name in additive and x > 0) for name, x in top.terms.items())
        signed = all(name in never_negative and x > 0 for name, x in bottom.terms.items())
        if not (rises and signed):
            raise refusal
        yield top


def _links(node: Expression) -> list[Expression]:
    return [x for part in node.operands for x in _links(part)] if node.kind == "and" else [node]
