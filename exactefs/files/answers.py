"""What another solver wrote for an exported model, as a claim."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

from exactefs.files.source import Notes
from exactefs.files.tables.cell_numbers import nearest_binary
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Named
from exactefs.model.numbers import decimal_text, to_fraction

_NAME = (
    r"\b(?P<name>(?:owns|share|kept|omits_a\d++)_a\d++_t\d++|(?:subsidy|forgiven_a\d++)_a\d++)\b"
)
_NUMBER = r"(?P<value>[+-]?(?:[0-9.][0-9./eE+-]*+(?:,\d++)?|(?i:nan|inf)))"
_VALUES = (
    # HiGHS's "pretty" style: ..., lower, upper, primal, [dual], [type], name.
    rf"^ *+\d++ ++(?:[A-Z]{{2}} ++)?\S++ ++\S++ ++{_NUMBER} [^\n_]*?{_NAME} *+$",
    # CPLEX's XML and Gurobi's JSON.
    rf'{_NAME}"[^<>{{}}]{{0,200}}?(?: value=|"X":)\s*+"?{_NUMBER}',
    # The name, then its value. GLPK marks integers with a star, and wraps after a long name.
    rf'{_NAME}"?(?:[ \t,;:=*]++|\n {{20,}}+\*? *+){_NUMBER}',
)
_OBJECTIVE = re.compile(
    rf'(?:\bobjective[ _]?(?:value)?|=obj=|"ObjVal")[ \t,;:="]*+(?:\w++ = )?{_NUMBER}',
    re.IGNORECASE,
)
_FAILED = re.compile(r"infeasible|unbounded|no solution|undefined|integer empty", re.IGNORECASE)
_AFTER_VALUES = re.compile(r"^# (?:Dual solution|Basis)", re.MULTILINE)
_NOTIONS = {"subsidy": "efs", "omits": "ef1", "forgiven": "efx"}  # by a variable that only it has


def claim_from_answer(content: bytes, instance: Named | None, note: Notes) -> dict[str, Any]:
    """The claim, under the keys that it would have in JSON. A variable that is absent is 0."""
    text = re.sub(r"\r\n?", "\n", content.decode()).replace("\xa0", " ")
    text = _AFTER_VALUES.split(text)[0]
    if "Written by exactefs" in text[:1000]:
        raise InputError("this is the exported model. Give the answer that a solver wrote for it.")
    if failed := _FAILED.search(text[:1000]):
        raise InputError(f"the solver found no contract: its answer says {quoted(failed[0])}.")
    values = _values(text)
    agents, tasks = _names(values, instance)
    owners = _owners(values["owns"], tasks, note)
    subsidies = {agents[labels[0]]: paid for labels, paid in values["subsidy"].items()}
    document: dict[str, Any] = {
        "allocation": {tasks[task]: agents[agent] for task, agent in owners.items()},
        "shares": {
            tasks[task]: values["share"].get((agent, task), 0) for task, agent in owners.items()
        },
        "subsidies": subsidies,
    }
    if stated := _OBJECTIVE.search(text):
        revenue = to_fraction(stated["value"], "objective", limits.RESULT_DIGITS)
        is_negated = revenue < 0 <= sum(values["kept"].values()) - sum(subsidies.values())
        document["revenue"] = -revenue if is_negated else revenue
    if notion := next((name for kind, name in _NOTIONS.items() if values[kind]), None):
        document["fairness"] = notion
    else:
        note(
            "this answer does not show its fairness. Give the --fairness that it was exported with."
        )
    return document


def _values(text: str) -> dict[str, dict[tuple[str, ...], Fraction]]:
    """By the kind of variable, and by the labels of its agents and task."""
    values: dict[str, dict[tuple[str, ...], Fraction]] = defaultdict(dict)
    pattern = next((form for form in _VALUES if re.search(form, text, re.MULTILINE)), _VALUES[-1])
    for found in re.finditer(pattern, text, re.MULTILINE):
        kind, *labels = found["name"].split("_")
        number = to_fraction(found["value"], found["name"])
        if values[kind].setdefault(tuple(labels), number) != number:
            raise InputError(f"{found['name']} has two values. Keep one solution in the file.")
    if not values["owns"]:
        raise InputError(
            "no value of a variable such as owns_a1_t1 was found. "
            "Have the solver write its solution with the variables' names."
        )
    return values


def _names(
    values: dict[str, dict[tuple[str, ...], Fraction]], instance: Named | None
) -> tuple[dict[str, str], dict[str, str]]:
    """The agents and the tasks by their labels in the model."""
    used = dict.fromkeys(label for kind in values.values() for key in kind for label in key)
    if instance is None:
        agents, tasks = ({label: label for label in used if label[0] == kind} for kind in "at")
    else:
        agents = {f"a{number}": name for number, name in enumerate(instance.agents, 1)}
        tasks = {f"t{number}": name for number, name in enumerate(instance.tasks, 1)}
    for label in used:
        if label not in agents and label not in tasks:
            raise InputError(
                f"this answer is for another instance: it has variables for {label}, "
                f"but the model of this one ends at a{len(agents)} and t{len(tasks)}."
            )
    return agents, tasks


def _owners(
    owns: dict[tuple[str, ...], Fraction], tasks: dict[str, str], note: Notes
) -> dict[str, str]:
    owners: dict[str, list[str]] = {task: [] for task in tasks}
    for (agent, task), value in owns.items():
        binary = nearest_binary(value, note)
        if binary is None:
            raise InputError(
                f"owns_{agent}_{task} is {decimal_text(value)}, which is neither 0 nor 1. "
                "The solver may have stopped at the relaxation."
            )
        owners[task] += [agent] * binary
    for task, found in owners.items():
        if len(found) != 1:
            raise InputError(f"task {quoted(tasks[task])} has {len(found)} owners in this answer.")
    return {task: found[0] for task, found in owners.items()}
