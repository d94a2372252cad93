"""Claims about instances: an optimum, a theorem for a size, and a counterexample."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactefs.api.kinds import has_parameter
from exactefs.api.prove import prove
from exactefs.api.solve import solve
from exactefs.api.verify import verify
from exactefs.explore.counterexamples import refute
from exactefs.explore.language import NO_VALUE, read_formula
from exactefs.explore.quantities import Quantities
from exactefs.files.manuscript.claims_file import Entry
from exactefs.files.questions import Question, load_question, read_claimed
from exactefs.manuscript.outcomes import Outcome, Setting
from exactefs.model.errors import InputError
from exactefs.model.fairness import NOTIONS
from exactefs.model.findings.claims import BoundVerification, Status
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text, short_text
from exactefs.model.parametric.claims import ParametricClaim
from exactefs.model.parametric.instance import parameter_of
from exactefs.model.verdicts import Verification
from exactefs.system.clock import Clock
from proofs_check.algebra.syntax import free_names
from proofs_check.algebra.syntax_text import as_text

_RESTRICTIONS = ("agents", "tasks", "identical_agents", "zero_costs", "equal_rewards")
_STATUS: dict[str, Status] = {
    **dict.fromkeys(("optimal", "holds", "proved"), "holds"),
    **dict.fromkeys(("undecided", "unknown"), "unknown"),
}


def check_optimum(entry: Entry, setting: Setting, outcome: Outcome) -> None:
    keys, (name, path) = entry.keys, setting.artifact.new_file()
    question, seconds = _question(entry, setting, outcome), setting.seconds(entry)
    text, fairness = setting.expanded(str(keys["verify"])), keys.get("fairness")
    clock, folder = Clock(seconds, setting.stop), setting.file.path.parent
    claim = read_claimed(text, question, fairness, clock, outcome.notes.append, folder)
    result: Any = verify(
        question.instance,
        claim,
        fairness,
        **question.amounts,
        time_limit=seconds,
        certificate=path,
        stop=setting.stop,
    )
    outcome.status = _STATUS.get(result.verdict, "fails")
    value = _claimed_value(result, question)
    outcome.checked.append(f"{value or text} under {result.best.fairness}, on {keys['instance']}")
    if outcome.status != "holds":
        outcome.reason = _why_not(result)
        return
    outcome.listed["proofs"] = [
        setting.artifact.about(name) | ({"optimum": value} if value else {})
    ]
    if getattr(claim, "contract", None) or getattr(claim, "allocation", None) or not value:
        outcome.notes.append("Its certificate proves the optimum, perhaps with another contract.")


def _claimed_value(result: Any, question: Question) -> str | None:
    """The claim in the checker's words, unless it is a contract that depends on a parameter."""
    if isinstance(result, BoundVerification):
        return result.claim
    if isinstance(result, Verification):
        earned = result.revenue if result.claim.revenue is None else result.claim.revenue
        return f"optimum == {exact_text(earned or Fraction(0))}"
    if not (isinstance(result.claim, ParametricClaim) and result.claim.revenue):
        return None
    assert has_parameter(question.instance)
    parameter = parameter_of(question.instance)
    return f"optimum == {as_text(parameter.tree(result.claim.revenue, parameter.name))}"


def _why_not(result: Any) -> str:
    if result.verdict == "undecided":
        return "The search was stopped. Give it a longer time_limit."
    optimum = getattr(result.best, "revenue", None)
    found = "" if optimum is None else f" The best contract found earns {short_text(optimum)}."
    if isinstance(result, BoundVerification):
        where = " and".join(f" for {part}" for part in result.fails_for)
        return f"It is false{where}.{found}"
    if isinstance(result, Verification):
        broken = "".join(f" {violation}" for violation in result.violations[:1])
        return f"The claim is {result.verdict}.{broken}{found}"
    span, verdict = next(x for x in result.parts if x[1] not in ("optimal", "undecided"))
    return f"The claim is {verdict} for {span}."


def check_theorem(entry: Entry, setting: Setting, outcome: Outcome) -> None:
    keys = entry.keys
    options = {key: keys[key] for key in _RESTRICTIONS if key in keys}
    if "where" in keys:
        options["where"] = setting.expanded(keys["where"])
    if "instance" in keys:
        options["instance"] = setting.path(keys["instance"])
    if "for" in keys:
        options["parameter"] = setting.expanded(keys["for"])
    scope = _scope(keys)
    for conjecture in map(setting.expanded, keys["prove"]):
        name, path = setting.artifact.new_file()
        outcome.checked.append(conjecture + scope)
        result: Any = prove(
            conjecture,
            **options,
            certificate=path,
            time_limit=setting.seconds(entry),
            stop=setting.stop,
        )
        outcome.status = _STATUS.get(result.status, "fails")
        if outcome.status != "holds":
            outcome.reason = result.reason
            if outcome.status == "fails":
                outcome.reason = _counterexample(result.instance, result.values)
            return
        outcome.listed["proofs"].append(setting.artifact.about(name))


def check_counterexample(entry: Entry, setting: Setting, outcome: Outcome) -> None:
    keys = entry.keys
    conjecture = setting.expanded(keys["refute"])
    where = setting.expanded(keys["where"]) if "where" in keys else None
    searching = {key: keys[key] for key in (*_RESTRICTIONS, "seed", "instances") if key in keys}
    scope = _scope(keys)
    outcome.checked.append(f"{conjecture} has a counterexample{scope}")
    parts = [(where, "where")] * (where is not None) + [(conjecture, "refute")]
    *conditions, formula = (read_formula(str(x), place, condition=True) for x, place in parts)
    if "instance" in keys:
        if searching:
            raise InputError(f"{next(iter(searching))} is for a search, and an instance is given.")
        instance: Instance | None = _question(entry, setting, outcome).ordinary("refute")
        assert instance is not None
        quantities = Quantities(instance, Clock(setting.seconds(entry), setting.stop).expired)
        try:
            applies = all(condition.verdict(quantities).holds for condition in conditions)
            is_false = applies and not formula.verdict(quantities).holds
        except NO_VALUE as error:
            outcome.status, outcome.reason = "fails", f"It has no value on that instance: {error}"
            return
        values = {label: quantities[quantity] for label, quantity in formula.named(quantities)}
        if not is_false:
            cause = "The conjecture is true" if applies else "The condition under where is false"
            outcome.status, outcome.reason = "fails", f"{cause} on that instance{_with(values)}."
            return
    else:
        limit = setting.seconds(entry, 30) if "instances" not in keys else setting.seconds(entry)
        found = refute(conjecture, where=where, **searching, time_limit=limit, stop=setting.stop)
        if (instance := found.instance) is None:
            outcome.reason = f"None of {found.tried:,} instances is a counterexample."
            return
        values = dict(found.values)
    outcome.status, outcome.reason = "holds", _counterexample(instance, values)
    whole = " implies ".join(f"({as_text(x.tree)})" for x in (*conditions, formula))
    names = free_names(*(x.tree for x in (*conditions, formula)))
    _certify(instance, [name for name in names if name not in ("n", "m")], entry, setting, outcome)
    outcome.listed["false"] = whole


def _certify(
    instance: Instance, names: list[str], entry: Entry, setting: Setting, outcome: Outcome
) -> None:
    """A proof of each optimum, if the conjecture names nothing else. The checker then tests it."""
    notions = {"opt": "none"} | {x: x for x in NOTIONS if NOTIONS[x].epsilon is None}
    for quantity in names if set(names) <= notions.keys() else ():
        name, path = setting.artifact.new_file()
        limits: dict[str, Any] = {"time_limit": setting.seconds(entry), "stop": setting.stop}
        solve(instance, notions[quantity], certificate=path, **limits)
        outcome.listed["proofs"].append(setting.artifact.about(name) | {"quantity": quantity})


def _scope(keys: Mapping[str, Any]) -> str:
    shown = ("instance", "for", "at", "where", *_RESTRICTIONS)
    return "".join(f", {key} = {keys[key]}" for key in shown if key in keys)


def _question(entry: Entry, setting: Setting, outcome: Outcome) -> Question:
    def text(key: str) -> str | None:
        value = entry.keys.get(key)
        if isinstance(value, dict):
            return ",".join(f"{name}={number}" for name, number in value.items())
        if isinstance(value, list):
            return ",".join(map(str, value))
        return None if value is None else setting.expanded(str(value))

    return load_question(
        setting.path(entry.keys["instance"]),
        text("for"),
        text("at"),
        epsilon=text("epsilon"),
        budget=text("budget"),
        weights=text("weights"),
        drop_unprofitable=entry.keys.get("drop_unprofitable", False),
        notes=outcome.notes.append,
    )


def _counterexample(instance: Instance, values: Mapping[str, Fraction]) -> str:
    def listed(entries: Any) -> str:
        shown = (listed(x) if isinstance(x, tuple) else short_text(x) for x in entries)
        return f"[{', '.join(shown)}]"

    size = len(instance.agents) * len(instance.tasks)
    entries = zip("rpc", (instance.reward, instance.probability, instance.cost), strict=True)
    where = (
        ", ".join(f"{name} = {listed(x)}" for name, x in entries) if size <= 30 else "the instance"
    )
    return f"It is false at {where}{_with(values)}."


def _with(values: Mapping[str, Fraction]) -> str:
    named = ", ".join(f"{name} = {short_text(value)}" for name, value in values.items())
    return f", where {named}" if named else ""


CHECKS = {
    "optimum": check_optimum,
    "theorem": check_theorem,
    "counterexample": check_counterexample,
}
