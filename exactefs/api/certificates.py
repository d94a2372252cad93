"""Whether a checked proof is about the instance in hand."""

from collections.abc import Callable, Iterator
from typing import Any

from exactefs.api.kinds import has_parameter
from exactefs.model.errors import quoted
from exactefs.model.instance import Instance
from exactefs.model.numbers import short_text
from exactefs.model.parametric.instance import (
    ParametricInstance,
    over,
    parametric_problem,
    to_range,
)
from proofs_check.algebra.proofs import Theorem
from proofs_check.checking import Accepted
from proofs_check.parametric.certificate import ProvedRange
from proofs_check.parametric.formulas import formula_text, interval_text
from proofs_check.theorem.certificate import ProvedSizes


def differences(accepted: Accepted, instance: Instance | ParametricInstance) -> Iterator[str]:
    """How the proof's instance differs from this one. Order does not matter; names do."""
    if isinstance(accepted, Theorem):
        yield "it proves a symbolic statement"
    elif isinstance(accepted, ProvedSizes):
        yield "it proves a theorem about many instances"
    elif isinstance(accepted, ProvedRange):
        name, proved = accepted.header.parameter, accepted.header.values
        if not has_parameter(instance):  # with epsilon or the budget as the parameter
            instance = over(instance, f"{name} > 0")
        elif (wanted := to_range(instance.parameter)[1]) & proved != wanted:
            yield f"it covers {interval_text(proved, name)}, and not all of {instance.parameter}"
        yield from _entries(
            accepted.header, instance, parametric_problem(instance), lambda x: formula_text(x, name)
        )
    elif not has_parameter(instance):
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
