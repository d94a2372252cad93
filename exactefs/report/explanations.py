"""How a contract looks to each agent, in tables and words."""

from collections.abc import Iterator, Sequence

from exactefs.model.comparisons import AgentView, Explanation
from exactefs.report.blocks import Block, Cell, Table, Text, counted

_SLACK = {
    "eps-ef": ", plus epsilon",
    "ef1": ", with the rival's best task left out",
    "efx": ", with the rival's worst task left out",
}


def explanation_blocks(explanation: Explanation) -> list[Block]:
    views = explanation.agents.values()
    return [*slack_legend(explanation), *(block for view in views for block in view_blocks(view))]


def slack_legend(explanation: Explanation) -> list[Block]:
    if not any(view.slack for view in explanation.agents.values()):
        return []
    meaning = "Slack is how much more an agent values its own tasks and subsidy than a rival's"
    return [Text([f"{meaning}{_SLACK.get(explanation.fairness, '')}. At 0 it is tight."])]


def view_blocks(view: AgentView) -> list[Block]:
    rows: list[list[Cell]] = [
        [f"{holder} (own)" if holder == view.agent else holder, worth, view.slack.get(holder, "")]
        for holder, worth in view.worth.items()
    ]
    header = ["held by", f"worth to {view.agent}", "slack"][: 3 if view.slack else 2]
    return [
        Table(header, [row[: len(header)] for row in rows], f"As {view.agent} sees it"),
        Text(list(_summary(view))),
    ]


def _summary(view: AgentView) -> Iterator[Cell]:
    if view.tasks:
        tasks = _listed(view.tasks) if len(view.tasks) <= 8 else counted(len(view.tasks), "task")
        yield from (f"{view.agent} gains ", view.gain, f" from {tasks}.")
    else:
        yield f"{view.agent} has no task."
    if view.subsidy:
        yield from (" Its subsidy of ", view.subsidy)
        if view.tight:
            yield f" is forced at these shares: with any less, it would envy {_listed(view.tight)}."
        else:
            yield " is not forced: no comparison is tight."
    elif view.tight:
        yield f" It is tight against {_listed(view.tight)}, with no subsidy."
    elif view.slack:
        yield " No comparison is tight."


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
