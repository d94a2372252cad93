"""How a contract looks to each agent, in tables and words."""

from collections.abc import Iterator, Sequence
from itertools import chain

from exactefs.model.comparisons import AgentView, Explanation
from exactefs.report.layout.blocks import Block, Cell, Table, Text, counted
from proofs_check.fairness import notion_of

_LEFT_OUT = {"some": "best", "any": "worst"}


def explanation_blocks(explanation: Explanation) -> list[Block]:
    return [*slack_legend(explanation), *chain.from_iterable(each_view(explanation))]


def each_view(explanation: Explanation) -> list[list[Block]]:
    envy = notion_of(explanation.fairness).envy
    return [view_blocks(view, envy) for view in explanation.agents.values()]


def slack_legend(explanation: Explanation) -> list[Block]:
    if not any(view.slack for view in explanation.agents.values()):
        return []
    notion = notion_of(explanation.fairness)
    meaning = "how much more an agent values its own tasks and subsidy than a rival's"
    if not notion.envy:
        meaning = f"the room that is left in {notion.condition}"
    elif explanation.weights:
        meaning += ", each over its holder's weight"
    if notion.envy and notion.takes_epsilon:
        meaning += ", plus epsilon"
    if notion.leaves_out:
        meaning += f", with the rival's {_LEFT_OUT[notion.leaves_out]} task left out"
    return [Text([f"Slack is {meaning}. At 0 it is tight."])]


def view_blocks(view: AgentView, envy: bool = False) -> list[Block]:
    rows: list[list[Cell]] = [
        [f"{holder} (own)" if holder == view.agent else holder, worth, view.slack.get(holder, "")]
        for holder, worth in view.worth.items()
    ]
    header = ["held by", f"worth to {view.agent}", "slack"][: 3 if view.slack else 2]
    return [
        Table(header, [row[: len(header)] for row in rows], f"As {view.agent} sees it"),
        Text(list(_summary(view, envy))),
    ]


def _summary(view: AgentView, envy: bool) -> Iterator[Cell]:
    if view.tasks:
        tasks = _listed(view.tasks) if len(view.tasks) <= 8 else counted(len(view.tasks), "task")
        yield from (f"{view.agent} gains ", view.gain, f" from {tasks}.")
    else:
        yield f"{view.agent} has no task."
    if not envy:
        yield from (" Its subsidy is ", view.subsidy, ".") if view.subsidy else ()
        yield " The condition is tight for it." if view.tight else ""
    elif view.subsidy:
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
