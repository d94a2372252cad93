"""The definitions in SMT-LIB, with exact numbers."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import exact_text
from proofs_check.fairness import Inequality, notion_of, rows_of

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
        rows = rows_of(notion_of(fairness.name), len(agents), fairness.weights)
        for (first, second, _), row in rows.items():
            yield f"(assert {_fair(row, first, second, tasks, fairness)})"
    yield "(declare-const revenue Real)"
    yield f"(assert (= revenue {_sum(earnings)}))"
    yield from ("(maximize revenue)", "(check-sat)", "(get-objectives)", "(get-model)")


def _fair(row: Inequality, agent: int, rival: int, tasks: Sequence[str], fairness: Fairness) -> str:
    parts = [(rate, f"view_a{i + 1}_a{j + 1}") for (i, j), rate in row.views.items()]
    parts += [(rate, f"subsidy_a{i + 1}") for i, rate in row.subsidies.items()]
    parts.append((row.constant + row.tolerance * (fairness.epsilon or 0), "1.0"))
    if fairness.leaves_out is None:
        return _not_negative(parts)
    viewer, holder, rate = f"a{agent + 1}", f"a{rival + 1}", -row.views[agent, rival]
    without = [
        f"owns_{holder}_{task} {_not_negative([*parts, (rate, f'gain_{viewer}_{task}')])}"
        for task in tasks
    ]
    if fairness.leaves_out == "any":
        return _joined("and", [f"(=> {case})" for case in without])
    owns_nothing = f"(not {_joined('or', [f'owns_{holder}_{task}' for task in tasks])})"
    return _joined("or", [owns_nothing, *(f"(and {case})" for case in without)])


def _not_negative(parts: Sequence[tuple[Fraction | int, str]]) -> str:
    """A sum of multiples that is at least 0, with the negative ones on the right."""

    def side(sign: int) -> str:
        kept = [(Fraction(sign * rate), name) for rate, name in parts if sign * rate > 0]
        terms = [name if rate == 1 else f"(* {_real(rate)} {name})" for rate, name in kept]
        return f"(+ {' '.join(terms)})" if terms[1:] else next(iter(terms), "0.0")

    return f"(>= {side(1)} {side(-1)})"


def _if_owns(agent: str, task: str, amount: str) -> str:
    return f"(ite owns_{agent}_{task} {amount} 0.0)"


def _sum(terms: Sequence[str]) -> str:
    return _joined("+", terms)


def _joined(operator: str, terms: Sequence[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({operator}\n  " + "\n  ".join(terms) + ")"


def _real(number: Fraction) -> str:
    top = f"{exact_text(number.numerator)}.0"
    return top if number.denominator == 1 else f"(/ {top} {exact_text(number.denominator)}.0)"
