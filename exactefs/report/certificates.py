"""What a checked proof shows, and whether it is about the instance in hand."""

from collections.abc import Callable, Iterator
from typing import Any

from exactefs.files.parametric import interval_json
from exactefs.model.errors import quoted
from exactefs.model.instance import Instance
from exactefs.model.numbers import short_text
from exactefs.model.parametric.instance import ParametricInstance, moving_problem, over, to_range
from exactefs.report.blocks import jsonable
from proofs_check.algebra.proofs import Theorem
from proofs_check.algebra.univariate import Ratio
from proofs_check.certificate import Proved
from proofs_check.checking import Accepted
from proofs_check.parametric.certificate import ProvedRange
from proofs_check.parametric.formulas import formula_text, interval_text


def differences(accepted: Accepted, instance: Instance | ParametricInstance) -> Iterator[str]:
    """How the proof's instance differs from this one. Order does not matter; names do."""
    if isinstance(accepted, Theorem):
        yield "it proves a symbolic statement"
    elif isinstance(accepted, ProvedRange):
        name, proved = accepted.header.parameter, accepted.header.values
        if isinstance(instance, Instance):  # with epsilon or the budget as the parameter
            instance = over(instance, f"{name} > 0")
        elif (wanted := to_range(instance.parameter)[1]) & proved != wanted:
            yield f"it covers {interval_text(proved, name)}, and not all of {instance.parameter}"
        yield from _entries(
            accepted.header, instance, moving_problem(instance), lambda x: formula_text(x, name)
        )
    elif isinstance(instance, Instance):
        yield from _entries(accepted.header, instance, instance, short_text)
    else:
        yield "it has no parameter, and the instance file has one; choose a value with --at"


def _entries(header: Any, names: Any, given: Any, text: Callable[[Any], str]) -> Iterator[str]:
    """`names` has the file's agents and tasks, and `given` its numbers or formulas."""
    strangers = [
        f"{kind} {quoted(name)} is only in the {place}"
        for kind, ours, theirs in (
            ("agent", names.agents, header.agents),
            ("task", names.tasks, header.tasks),
        )
        for place, only in (
            ("instance file", set(ours) - set(theirs)),
            ("certificate", set(theirs) - set(ours)),
        )
        for name in sorted(only)
    ]
    if strangers:
        yield from strangers
        return
    row = {agent: at for at, agent in enumerate(header.agents)}
    column = {task: at for at, task in enumerate(header.tasks)}
    problem = header.problem
    rows = [("reward", "", given.reward, problem.reward)]
    for at, agent in enumerate(names.agents):
        whose = f" of {quoted(agent)}"
        rows += [
            ("probability", whose, given.probability[at], problem.probability[row[agent]]),
            ("cost", whose, given.cost[at], problem.cost[row[agent]]),
        ]
    for quantity, whose, values, proved in rows:
        for task, value in zip(names.tasks, values, strict=True):
            if value != proved[column[task]]:
                yield (
                    f"the {quantity}{whose} for task {quoted(task)} is "
                    f"{text(proved[column[task]])} in the certificate and "
                    f"{text(value)} in the instance file"
                )


def accepted_json(accepted: Accepted, statement: str) -> dict[str, object]:
    if isinstance(accepted, Theorem):
        parts = {"proves": accepted.statement, "assume": accepted.assume}
        rest = {**parts, "integer": accepted.integer, "steps": accepted.steps}
        return {"accepted": True, "status": "proved", "statement": statement, **rest}
    header, problem = accepted.header, accepted.header.problem
    if isinstance(accepted, Proved):
        status, text = accepted.status, jsonable
        bound = None if status == "infeasible" else accepted.header.bound
        found = {"revenue": jsonable(accepted.header.revenue), "bound": jsonable(bound)}
    else:
        name, some = accepted.header.parameter, any(x is not None for _, x in accepted.optima)
        status = "undecided" if accepted.uncovered else "optimal" if some else "infeasible"

        def text(value: object) -> object:
            return formula_text(value, name) if isinstance(value, Ratio) else None

        found = {
            "parameter": name,
            "pieces": [interval_json(x, name) | {"revenue": text(y)} for x, y in accepted.optima],
            "uncovered": [interval_json(part, name) for part in accepted.uncovered],
        }
    return {
        "accepted": True,
        "status": status,
        "statement": statement,
        "fairness": problem.fairness,
        "epsilon": text(problem.epsilon) if problem.fairness == "eps-ef" else None,
        "budget": text(problem.budget),
        **found,
        "fixed": {header.tasks[k]: header.agents[j] for k, j in header.fixed.items()},
        "nodes": accepted.nodes,
    }
