"""What a checked certificate proves, and whether it is about the instance in hand."""

from collections.abc import Iterator

from exactefs.model.errors import quoted
from exactefs.model.instance import Instance
from exactefs.model.numbers import short_text
from exactefs.report.blocks import jsonable
from proofs_check.certificate import Proved
from proofs_check.reader import Header
from proofs_check.statement import statement


def differences(header: Header, instance: Instance) -> Iterator[str]:
    """How the certificate's instance differs from this one. Order does not matter; names do."""
    strangers = [
        f"{kind} {quoted(name)} is only in the {place}"
        for kind, ours, theirs in (
            ("agent", instance.agents, header.agents),
            ("task", instance.tasks, header.tasks),
        )
        for place, names in (
            ("instance file", set(ours) - set(theirs)),
            ("certificate", set(theirs) - set(ours)),
        )
        for name in sorted(names)
    ]
    if strangers:
        yield from strangers
        return
    row = {agent: at for at, agent in enumerate(header.agents)}
    column = {task: at for at, task in enumerate(header.tasks)}
    problem = header.problem
    rows = [("reward", "", instance.reward, problem.reward)]
    for at, agent in enumerate(instance.agents):
        whose = f" of {quoted(agent)}"
        rows += [
            ("probability", whose, instance.probability[at], problem.probability[row[agent]]),
            ("cost", whose, instance.cost[at], problem.cost[row[agent]]),
        ]
    for quantity, whose, given, proved in rows:
        for task, value in zip(instance.tasks, given, strict=True):
            if value != proved[column[task]]:
                yield (
                    f"the {quantity}{whose} for task {quoted(task)} is "
                    f"{short_text(proved[column[task]])} in the certificate and "
                    f"{short_text(value)} in the instance file"
                )


def proved_json(proved: Proved) -> dict[str, object]:
    header, problem = proved.header, proved.header.problem
    return {
        "accepted": True,
        "status": proved.status,
        "statement": statement(proved),
        "fairness": problem.fairness,
        "epsilon": jsonable(problem.epsilon) if problem.fairness == "eps-ef" else None,
        "revenue": jsonable(header.revenue),
        "bound": None if proved.status == "infeasible" else jsonable(header.bound),
        "fixed": {header.tasks[k]: header.agents[j] for k, j in header.fixed.items()},
        "nodes": proved.nodes,
    }
