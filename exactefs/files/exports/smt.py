"""The definitions in SMT-LIB, with exact numbers."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations

from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import exact_text

LEGEND = (
    "owns_aJ_tK: agent J owns task K.  gain_aI_tK: agent I's gain from task K at its share.",
    "view_aI_aJ: what agent J's tasks are worth to agent I.",
    "For a solver without `maximize`, put (assert (> revenue R)) in its place and drop the",
    "lines after (check-sat): unsat means that no contract earns more than R.",
)


def smt_lines(instance: Instance, fairness: Fairness, header: Iterable[str]) -> Iterator[str]:
    agents = [f"a{number + 1}" for number in range(len(instance.agents))]
    tasks = [f"t{number + 1}" for number in range(len(instance.tasks))]
    yield from (f"; {line}" for line in header)
    yield from ("(set-option :produce-models true)", "(set-logic QF_LRA)")
    for task in tasks:
        yield f"(declare-const share_{task} Real)"
        yield f"(assert (<= 0.0 share_{task} 1.0))"
        yield from (f"(declare-const owns_{agent}_{task} Bool)" for agent in agents)
        yield f"(assert (= 1.0 {_sum([_if_owns(agent, task, '1.0') for agent in agents])}))"
    earnings = []
    for agent, values, costs in zip(agents, expected_rewards(instance), instance.cost, strict=True):
        for task, value, cost in zip(tasks, values, costs, strict=True):
            net = f"(- (* {_real(value)} share_{task}) {_real(cost)})"
            yield f"(assert (=> owns_{agent}_{task} (>= {net} 0.0)))"
            yield f"(define-fun gain_{agent}_{task} () Real (ite (>= {net} 0.0) {net} 0.0))"
            earnings.append(_if_owns(agent, task, f"(* {_real(value)} (- 1.0 share_{task}))"))
        if fairness.subsidies:
            yield f"(declare-const subsidy_{agent} Real)"
            yield f"(assert (>= subsidy_{agent} 0.0))"
            earnings.append(f"(- subsidy_{agent})")
    if fairness.budget is not None:
        paid = _sum([f"subsidy_{agent}" for agent in agents])
        yield f"(assert (<= {paid} {_real(fairness.budget)}))"
    if fairness.compares:
        for agent in agents:
            for holder in agents:
                gains = [_if_owns(holder, task, f"gain_{agent}_{task}") for task in tasks]
                yield f"(define-fun view_{agent}_{holder} () Real {_sum(gains)})"
        for agent, rival in permutations(agents, 2):
            yield f"(assert {_no_envy(agent, rival, tasks, fairness)})"
    yield "(declare-const revenue Real)"
    yield f"(assert (= revenue {_sum(earnings)}))"
    yield from ("(maximize revenue)", "(check-sat)", "(get-objectives)", "(get-model)")


def _no_envy(agent: str, rival: str, tasks: Sequence[str], fairness: Fairness) -> str:
    own, theirs = f"view_{agent}_{agent}", f"view_{agent}_{rival}"
    if fairness.subsidies:
        return f"(>= (+ {own} subsidy_{agent}) (+ {theirs} subsidy_{rival}))"
    if fairness.epsilon is not None:
        return f"(>= (+ {own} {_real(fairness.epsilon)}) {theirs})"
    if fairness.leaves_out is None:
        return f"(>= {own} {theirs})"
    without = [f"owns_{rival}_{task} (>= {own} (- {theirs} gain_{agent}_{task}))" for task in tasks]
    if fairness.leaves_out == "any":
        return _joined("and", [f"(=> {case})" for case in without])
    owns_nothing = f"(not {_joined('or', [f'owns_{rival}_{task}' for task in tasks])})"
    return _joined("or", [owns_nothing, *(f"(and {case})" for case in without)])


def _if_owns(agent: str, task: str, amount: str) -> str:
    return f"(ite owns_{agent}_{task} {amount} 0.0)"


def _sum(terms: Sequence[str]) -> str:
    return _joined("+", terms)


def _joined(operator: str, terms: Sequence[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({operator}\n  " + "\n  ".join(terms) + ")"


def _real(number: Fraction) -> str:
    top = f"{exact_text(number.numerator)}.0"
    return top if number.denominator == 1 else f"(/ {top} {exact_text(number.denominator)}.0)"
