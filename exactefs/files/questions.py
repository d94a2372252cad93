"""What is asked about: an instance with `--for` and `--at` applied, and a claim about it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from exactefs.api.kinds import has_parameter, of_numbers
from exactefs.files.source import Notes
from exactefs.model.contract import Claim
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import exact_text, to_fraction
from exactefs.system.clock import Clock

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance


class Question(NamedTuple):
    """What a command is asked about, once `--for` and `--at` are applied."""

    instance: "Instance | ParametricInstance"
    whole: "Instance | ParametricInstance"  # before a task is dropped or a value is put in
    value: Fraction | None  # of `--at`
    epsilon: Any  # the option's text, or with `--at` a formula's value
    budget: Any
    weights: Any  # the option's text, or the column that it names

    @property
    def amounts(self) -> dict[str, Any]:
        """As `solve`, `verify` and `compare` take them."""
        return {"epsilon": self.epsilon, "budget": self.budget, "weights": self.weights}

    def ordinary(self, asker: str) -> Instance:
        return of_numbers(self.instance, asker, "--at")


def load_question(
    path: str,
    values: str | None = None,
    at: str | None = None,
    *,
    epsilon: str | None = None,
    budget: str | None = None,
    weights: str | None = None,
    drop_unprofitable: bool | None = None,
    notes: Notes,
) -> Question:
    """Read an instance. Each argument is the text of the flag of its name, and `values` of `--for`.

    A task that breaks Assumption 2.1 is refused or dropped, unless `drop_unprofitable` is None.
    """
    from exactefs.files.instances import read_weighted

    name, _, number = (part.strip("= ") for part in (at or "").rpartition("="))
    value = None if at is None else to_fraction(number, "--at")
    column = weights if has_letters(weights) and not re.search("[,=]", weights or "") else None
    read = partial(read_weighted, path, column, at=value, name=name, notes=notes)
    texts = {"--epsilon": epsilon, "--budget": budget}
    amounts: list[object] = [epsilon, budget]
    if values is None and value is None and not any(map(has_letters, texts.values())):
        whole, in_file = read()
        instance = whole
    else:
        from exactefs.model.parametric.instance import parameter_of
        from proofs_check.parametric.spellings import spelled

        may_be_second = value is not None and _is_an_amount(values, name, texts)
        whole, in_file = read(parameter=None if may_be_second else values)
        if may_be_second:
            whole, value, name = _beside_at(whole, str(values), value, name)
        if not has_parameter(whole):
            whole = _with_parameter(whole, values, value, texts)
        parameter = parameter_of(whole)
        if name and spelled(name) != spelled(parameter.name):
            raise InputError(f"--at: the parameter is {parameter.name}, not {quoted(name)}.")
        instance = whole if value is None else whole.at(value)
        if value is not None:
            amounts = [x and parameter.value_of(x, flag, value) for flag, x in texts.items()]
    if drop_unprofitable is not None:
        instance = _only_profitable(instance, path, drop_unprofitable, notes)
    return Question(instance, whole, value, amounts[0], amounts[1], in_file or weights)


def read_claimed(
    claim: str,
    question: Question,
    fairness: str | None,
    clock: Clock,
    notes: Notes,
    folder: Path | None = None,
) -> Any:
    """A file if there is one of that name in `folder`, or else a revenue, a formula or a bound."""
    from exactefs.api.bounds import as_bound
    from exactefs.files.claims import Owners, read_claim, read_claim_or_owners

    whole, path = question.whole, claim if folder is None else os.path.join(folder, claim)
    is_file = path == "-" or os.path.lexists(path)
    if not is_file and re.fullmatch(r"[+-]?\.?\d[\d./eE%+-]*", claim):
        return Claim(revenue=claim)
    bound = None if is_file else as_bound(claim)
    if not has_parameter(whole):
        found = claim if bound else read_claim_or_owners(path, instance=whole, notes=notes)
        with naming(path):
            is_owners = isinstance(found, Owners)
            return _from_owners(found, question, fairness, clock, notes) if is_owners else found
    from exactefs.model.parametric.claims import ParametricClaim, ordinary_claim
    from exactefs.model.parametric.instance import parameter_of

    parameter, value = parameter_of(whole), question.value
    if bound is not None:
        relation, amount = bound
        return (
            claim
            if value is None
            else relation + exact_text(parameter.value_of(amount, "bound", value))
        )
    names_a_file = is_file or re.search(r"\.[A-Za-z]{2,}$", claim)
    claimed = (
        read_claim(path, instance=whole, notes=notes) if names_a_file else ParametricClaim(claim)
    )
    if value is None or isinstance(claimed, Claim):
        return claimed
    with naming(claim):
        return ordinary_claim(claimed, parameter, value)


def _from_owners(
    owners: Any, question: Question, fairness: str | None, clock: Clock, notes: Notes
) -> Claim:
    """Raises `Stopped` if the clock ends the search for their best contract."""
    from exactefs.api.verify import claimed_notion, contract_for_owners

    instance = question.ordinary("a file of owners alone")
    stated = Claim(0, None, owners.fairness, owners.epsilon, owners.budget, owners.weights)
    notion = claimed_notion(stated, instance.agents, fairness, **question.amounts)
    contract = contract_for_owners(instance, owners.allocation, notion, clock)
    notes(
        "The file gives owners alone. Their best fair contract is judged, or if they have none, "
        "the one that pays each its wage."
    )
    return Claim(
        owners.revenue, contract, notion.name, notion.epsilon, notion.budget, notion.weights
    )


def _with_parameter(
    instance: Instance, values: str | None, at: Fraction | None, amounts: dict[str, str | None]
) -> "ParametricInstance":
    """An ordinary instance, on the range of a name in `--epsilon` or `--budget`."""
    from exactefs.model.parametric.formulas import names_in
    from exactefs.model.parametric.instance import over

    if values is not None:
        return over(instance, values)
    for flag, text in amounts.items():
        for name in names_in([text]):
            if at is not None:
                return over(instance, f"{name} == {exact_text(at)}")
            raise InputError(
                f"{flag}: {quoted(text)} is not a number. If {name} is a parameter, "
                f'give its range, as in --for "{name} >= 0".'
            )
        if text is not None:
            to_fraction(text, flag)
    raise InputError("--at: the instance has no parameter, and no option has one.")


def _is_an_amount(values: str | None, fixed: str, amounts: dict[str, str | None]) -> bool:
    """Whether `--for` is about a name in the tolerance or budget, other than the one `fixed`."""
    from exactefs.model.parametric.formulas import names_in
    from exactefs.model.parametric.instance import to_range

    named = set(names_in([text for text in amounts.values() if text])) - set(names_in([fixed]))
    return values is not None and to_range(values, "--for")[0] in named


def _beside_at(
    whole: "Instance | ParametricInstance", values: str, value: Any, name: str
) -> tuple["Instance | ParametricInstance", Fraction | None, str]:
    """In `--at t=1/9 --budget B --for "B >= 0"`, `--at` is spent on the file, and B stays open."""
    from exactefs.model.parametric.instance import parameter_of, require_within, to_range

    open_name, interval = to_range(values)
    if has_parameter(whole) and parameter_of(whole).name != open_name:
        return whole.at(value), None, ""
    require_within(value, interval, open_name, values)
    return whole, value, name


def has_letters(amount: str | None) -> bool:
    """Whether this may be a formula. The e of 1e-3 is none."""
    return bool(amount and re.search(r"[^\W\d]", re.sub(r"[\d.][eE][+-]?\d", "", amount)))


def _only_profitable(
    instance: "Instance | ParametricInstance", path: str, drop: bool, notes: Notes
) -> "Instance | ParametricInstance":
    kept: Instance | ParametricInstance
    with naming(path):
        if not has_parameter(instance):
            kept = profitable(instance, drop)
        else:
            from exactefs.model.parametric.instance import profitable_throughout

            kept = profitable_throughout(instance, drop)
    if kept is not instance:
        remaining = set(kept.tasks)
        dropped = [quoted(task) for task in instance.tasks if task not in remaining]
        more = f" and {len(dropped) - 10:,} more" if len(dropped) > 10 else ""
        notes(f"{file_name(path)}: left out as unprofitable: {', '.join(dropped[:10])}{more}.")
    return kept


def file_name(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def naming(path: str, kind: type[InputError] = InputError) -> Iterator[None]:
    """Put the file's name before an error in what was read from it."""
    try:
        yield
    except kind as error:
        raise type(error)(f"{file_name(path)}: {error}") from None
