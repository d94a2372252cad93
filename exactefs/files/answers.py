"""What another solver wrote for an exported model, as a claim."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

from exactefs.files.source import Notes
from exactefs.files.tables.cell_numbers import nearest_binary
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance, Named, expected_rewards
from exactefs.model.numbers import decimal_text, to_fraction

_NAME = (
    r"\b(?P<name>(?:owns|share|kept|omits_a\d++)_a\d++_t\d++|(?:subsidy|forgiven_a\d++)_a\d++"
    r"|share_t\d++)\b"
)
_NUMBER = (
    r"(?P<value>(?>[+-]?[0-9.][0-9./eE+-]*+(?: / \d++|,\d++|%)?|(?i:[+-]?(?:nan|inf)|true|false)"
    r"|(?:Fraction|Rational|mpq)\(-?\d++, ?\d++\)))(?!\w)"
)
# From a key to its value in a list, a table or the text of a Python or JSON object.
_LEADS_TO = (
    r"""(?: *+["'`\]])?(?:[ \t]*+[,:]\s++|(?:[ \t,;:=|*]|[-=]>)++)"""
    r"""(?:\(value |(?:np|numpy)\.\w++\(|Decimal\()?(?:["'] *+)?"""
)
_SMT_NUMBER = r"(?P<value>true|false|[\d.]++\??|\((?:[-/\d.\s]|\([-/\d.\s]++\))++\))"
_SMT_DEFINITION = r"\(define-fun\s++{name}\s++\(\)\s++\w++\s++" + _SMT_NUMBER
_VALUES = (
    # An SMT solver's (get-model) and (get-value).
    _SMT_DEFINITION.replace("{name}", _NAME),
    rf"\(\s*+{_NAME}\s++{_SMT_NUMBER}\s*+\)",
    # HiGHS's "pretty" style: ..., lower, upper, primal, [dual], [type], name.
    rf"^ *+\d++ ++(?:[A-Z]{{2}} ++)?\S++ ++\S++ ++{_NUMBER} [^\n_]*?{_NAME} *+$",
    # Records: CPLEX's XML, Gurobi's JSON, and a list of objects.
    rf"""{_NAME}["'][^<>{{}}]{{0,200}}?(?: value=|["'](?i:x|val|value)["']:)\s*+["']?{_NUMBER}""",
    # The name, then its value. GLPK wraps after a long name, and may put a mark before the value.
    rf"{_NAME}(?:(?:\n {{20,}}+| ++)(?:(?:\*|B|N[LUFS]) ++)?|{_LEADS_TO}){_NUMBER}",
)
_OBJECTIVE = re.compile(
    rf"(?:\bobj(?:ective)?[ _]?(?:val(?:ue)?|function)?|=obj){_LEADS_TO}(?:\w++ = )?{_NUMBER}",
    re.IGNORECASE,
)
_REVENUE = re.compile(rf"\brevenue(?:\s++\(\)\s++Real)?\s++{_SMT_NUMBER}\s*+\)")
_LISTED_REVENUE = re.compile(rf"\brevenue{_LEADS_TO}{_NUMBER}", re.IGNORECASE)
# Where solvers repeat the name of the model or of its file, which may be any word.
_MODEL_NAME = re.compile(
    r'(?:problem|solution)Name="[^"]*+"|^(?:Problem:|# Solution for model).*+'
    r"|(?<![\w./\\-])[\w./\\-]+\.(?:lp|mps|smt2|sol)\b",
    re.MULTILINE,
)
_FAILED = re.compile(
    r"(?<![\w-])(?:infeasible|unbounded|no (?:integer )?solution|undefined|integer empty|unsat)"
    r"(?![\w-])",
    re.IGNORECASE,
)
_AFTER_VALUES = re.compile(r"^# (?:Dual solution|Basis)", re.MULTILINE)
_NOTIONS = {"subsidy": "efs", "omits": "ef1", "forgiven": "efx"}  # by a variable that only it has

_Values = dict[str, dict[tuple[str, ...], Fraction]]  # by kind, then by agents and task


def claim_from_answer(content: bytes, instance: Named | None, note: Notes) -> dict[str, Any]:
    """The claim, under the keys that it would have in JSON.

    Solvers leave out what is 0. But a file with no share and no earnings holds owners alone.
    """
    text = re.sub(r"\r\n?", "\n", content.decode()).replace("\xa0", " ")
    text = _MODEL_NAME.sub("", _AFTER_VALUES.split(text)[0])
    if "Written by exactefs" in text[:1000]:
        raise InputError("this is the exported model. Give the answer that a solver wrote for it.")
    if failed := _FAILED.search(text[:1000]):
        raise InputError(f"the solver found no contract: its answer says {quoted(failed[0])}.")
    values = _values(text)
    agents, tasks = _names(values, instance)
    owners = _owners(values["owns"], tasks, note)
    document: dict[str, Any] = {
        "allocation": {tasks[task]: agents[agent] for task, agent in owners.items()}
    }
    if values["share"] or values["kept"]:
        document["shares"] = {
            tasks[task]: _share(values["share"], agent, task) for task, agent in owners.items()
        }
        document["subsidies"] = {agents[key[0]]: paid for key, paid in values["subsidy"].items()}
    if (revenue := _revenue(text, _earned(values, document, instance))) is not None:
        document["revenue"] = revenue
    if notion := next((name for kind, name in _NOTIONS.items() if values[kind]), None):
        document["fairness"] = notion
    else:
        note(
            "this answer does not show its fairness. Give the --fairness that it was exported with."
        )
    return document


def _share(shares: dict[tuple[str, ...], Fraction], agent: str, task: str) -> Fraction:
    """The SMT model has one share a task, and its solvers leave out none."""
    if len(next(iter(shares), (agent, task))) == 2:
        return shares.get((agent, task), Fraction(0))
    if (task,) not in shares:
        raise InputError(f"share_{task} has no value. Give the whole of the solver's model.")
    return shares[task,]


def _earned(values: _Values, document: dict[str, Any], instance: Named | None) -> Fraction:
    """About what the listed contract earns, or 0 if the file does not show that."""
    if "shares" not in document:
        return Fraction(0)
    kept = list(values["kept"].values())
    if not kept and isinstance(instance, Instance):
        worth = dict(zip(instance.agents, expected_rewards(instance), strict=True))
        kept = [
            worth[document["allocation"][task]][at] * (1 - document["shares"][task])
            for at, task in enumerate(instance.tasks)
        ]
    return sum(kept) - sum(values["subsidy"].values(), Fraction(0)) if kept else Fraction(0)


def _revenue(text: str, earned: Fraction) -> Fraction | None:
    """The objective of mps-min is the negated revenue, which shows in the sign of the earnings."""
    if stated := _OBJECTIVE.search(text):
        size = abs(_number(stated["value"], "objective"))
        return -size if earned < 0 else size
    stated = _REVENUE.search(text) or _LISTED_REVENUE.search(text)
    return _number(stated["value"], "revenue") if stated else None


def _number(text: str, place: str) -> Fraction:
    if text.lower() in ("true", "false"):
        return Fraction(text.lower() == "true")
    if "(" not in text:
        return to_fraction(text.replace(" ", "").removesuffix("?"), place, limits.RESULT_DIGITS)
    # (- (/ 1.0 4.0)), (/ (- 1) 4) or Fraction(-1, 4)
    parts = [_number(part, place) for part in re.findall(r"[\d.]++", text)]
    if len(parts) != 1 + ("/" in text or "," in text) or 0 in parts[1:]:
        raise InputError(f"{place}: {quoted(text)} is not a number.")
    size = parts[0] / parts[1] if parts[1:] else parts[0]
    return -size if text.count("-") % 2 else size


def _values(text: str) -> _Values:
    values: _Values = defaultdict(dict)
    unread = dict.fromkeys(re.findall(_NAME, text))
    pattern = next((form for form in _VALUES if re.search(form, text, re.MULTILINE)), _VALUES[-1])
    for found in re.finditer(pattern, text, re.MULTILINE):
        unread.pop(found["name"], None)
        kind, *labels = found["name"].split("_")
        number = _number(found["value"], found["name"])
        if values[kind].setdefault(tuple(labels), number) != number:
            raise InputError(f"{found['name']} has two values. Keep one solution in the file.")
    if not values["owns"]:
        raise InputError(
            "no value of a variable such as owns_a1_t1 was found. "
            "Have the solver write its solution with the variables' names."
        )
    if unread:
        raise InputError(f"{next(iter(unread))} is named, but no number follows it.")
    if len({len(labels) for labels in values["share"]}) > 1:
        raise InputError("this file mixes the variables of two models. Keep one solution in it.")
    return values


def _names(values: _Values, instance: Named | None) -> tuple[dict[str, str], dict[str, str]]:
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
