"""An instance whose entries are formulas in one parameter."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any

from exactefs.model.carets import pointing
from exactefs.model.errors import InputError, LimitError, quoted
from exactefs.model.fairness import Fairness, to_fairness
from exactefs.model.instance import Instance, joined
from exactefs.model.numbers import Number, short_text, to_fraction
from exactefs.model.parametric.effort import limited
from exactefs.model.parametric.formulas import Parameter, Written, is_sympy, symbols_in, to_text
from exactefs.model.parametric.roots import plain_ends
from exactefs.model.parametric.spans import Span, in_words, union
from exactefs.model.result import Result
from exactefs.notation.formulas import read_formula
from proofs_check.algebra.signs import Interval
from proofs_check.algebra.syntax import free_names
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.contract import ParametricProblem
from proofs_check.parametric.formulas import (
    ONE,
    ZERO,
    interval_text,
    negative_parts,
    range_of,
)
from proofs_check.parametric.reader import PAIRS
from proofs_check.parametric.spellings import renamed, spelled


@dataclass(frozen=True, init=False, repr=False)
class ParametricInstance(Result):
    """An instance for each value of one parameter.

    `reward`, `probability`, `cost`, `agents`, `tasks` and `note` are as for `Instance`, but an
    entry may be a quotient of polynomials, as a text such as "10*delta" or a sympy expression.
    Entries are kept as text. `parameter` names the parameter and gives its range, such as
    "0 < delta <= 1/10"; every entry must be valid on all of it.
    """

    reward: tuple[str, ...]
    probability: tuple[tuple[str, ...], ...]
    cost: tuple[tuple[str, ...], ...]
    agents: tuple[str, ...]
    tasks: tuple[str, ...]
    parameter: str
    note: str = field(compare=False)
    # What the texts above were read as.
    _parameter: Parameter = field(init=False, repr=False, compare=False)
    _values: Interval = field(init=False, repr=False, compare=False)
    _formulas: dict[str, Ratio] = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        reward: Any,
        probability: Any,
        cost: Any,
        agents: Iterable[str] | None = None,
        tasks: Iterable[str] | None = None,
        note: str = "",
        *,
        parameter: Any,
    ) -> None:
        if not isinstance(note, str):
            raise InputError("note: expected text.")
        name, values = to_range(parameter)
        symbols = symbols_in(parameter)
        formulas: dict[str, Ratio] = {}

        def read(quantity: str, value: object, place: str) -> str:
            symbols.extend(symbols_in(value))
            written = read_entry(quantity, value, place, name, values)
            formulas[written.text] = written.formula
            return written.text

        fields = joined(reward, probability, cost, agents, tasks, read)
        if len(fields["agents"]) * len(fields["tasks"]) > PAIRS:
            raise LimitError(f"with a parameter, the limit is {PAIRS} agent-task pairs.")
        vars(self).update(
            fields,
            note=note,
            parameter=interval_text(values, name).replace(" = ", " == "),
            _parameter=Parameter(name, symbols[0] if symbols else None),
            _values=values,
            _formulas=formulas,
        )

    @property
    def span(self) -> Span:
        """The range of the parameter."""
        return Span(values_of(self), parameter_of(self))

    def at(self, value: Number) -> Instance:
        """The ordinary instance in which the parameter has this `value`, which is in its range."""
        number, problem = value_in(self, value), parametric_problem(self)
        probability, cost = (
            [[x.at(number) for x in row] for row in rows]
            for rows in (problem.probability, problem.cost)
        )
        rewards = [x.at(number) for x in problem.reward]
        return Instance(rewards, probability, cost, self.agents, self.tasks, self.note)

    def over(self, parameter: Any) -> "ParametricInstance":
        """The same instance on a part of its range: `parameter` is such as "delta <= 1/100"."""
        return _with_symbol_of(self, over(self, narrowed(self.parameter, parameter)))


def parameter_of(instance: ParametricInstance) -> Parameter:
    return instance._parameter


def values_of(instance: ParametricInstance) -> Interval:
    return instance._values


def _with_symbol_of(source: ParametricInstance, made: ParametricInstance) -> ParametricInstance:
    object.__setattr__(made, "_parameter", source._parameter)
    return made


def over(instance: Instance | ParametricInstance, parameter: Any) -> ParametricInstance:
    """The same entries, on this range."""
    entries = instance.reward, instance.probability, instance.cost
    return ParametricInstance(
        *entries, instance.agents, instance.tasks, instance.note, parameter=parameter
    )


def to_range(parameter: Any, place: str = "parameter") -> tuple[str, Interval]:
    if not (isinstance(parameter, str) or is_sympy(parameter)):
        raise InputError(f"{place}: expected a range, such as 0 < delta <= 1/10.")
    text = parameter if isinstance(parameter, str) else to_text(parameter, place)
    # sympy drops t > 0 from a range when it knows that t is positive.
    for symbol in symbols_in(parameter):
        if symbol.is_nonnegative:
            text += f" and {symbol.name} {'>' if symbol.is_positive else '>='} 0"
    with pointing(place, text), limited(place):
        tree = read_formula(text)
        name = next(iter(free_names(tree)), "")
        return range_of(renamed(tree, name, name))


def narrowed(whole: str, part: Any) -> str:
    """The range `part`, with any end that it leaves out taken from `whole`."""
    (name, values), (other, wanted) = to_range(whole), to_range(part, "--for")
    if spelled(other) != spelled(name):
        raise InputError(f"--for: {other} is a second parameter beside {name}. Fix one with --at.")
    start = values.start if wanted.low == -inf else wanted.start
    end = values.end if wanted.high == inf else wanted.end
    if not values.start <= start < end <= values.end:
        asked = in_words(wanted, name)
        raise InputError(f"--for: {asked} is not within the instance's range, {whole}.")
    return interval_text(Interval(start, end), name).replace(" = ", " == ")


def value_in(instance: ParametricInstance, value: Number) -> Fraction:
    name = parameter_of(instance).name
    number = to_fraction(value, name)
    require_within(number, values_of(instance), name, instance.parameter)
    return number


def require_within(number: Fraction, values: Interval, name: str, as_typed: str) -> None:
    if number not in values:
        raise InputError(f"{name} = {short_text(number)} is not in the range {as_typed}.")


def read_entry(quantity: str, value: object, place: str, name: str, values: Interval) -> Written:
    """Read one entry, and refuse it with the values at which it is out of range."""
    written = Parameter(name).read(value, place)

    def refuse(fault: str, parts: Iterable[Interval]) -> None:
        if found := union(parts):
            where = "" if found == [values] else f" for {listed_values(found, name)}"
            raise InputError(f"{place}: {quoted(written.text)} {fault}{where}.")

    with limited(place):
        refuse("divides by zero", written.undefined(values))
        refuse("is negative", negative_parts(written.formula, values))
        if quantity == "probability":
            refuse("is above 1", negative_parts(ONE - written.formula, values))
    return written


def listed_values(parts: Sequence[Interval], name: str) -> str:
    shown = " and for ".join(in_words(plain_ends(part), name) for part in parts[:3])
    return shown + " and elsewhere" * (len(parts) > 3)


def notion_for(
    instance: ParametricInstance, fairness: str, epsilon: object, budget: object, weights: Any
) -> Fairness:
    """Zeros stand in for the formulas, so that the ordinary rule says which notion takes which."""
    tolerance, most = (None if x is None else 0 for x in (epsilon, budget))
    return to_fairness(fairness, tolerance, most, weights, instance.agents)


def parametric_problem(
    instance: ParametricInstance,
    fairness: str = "none",
    epsilon: object = None,
    budget: object = None,
    weights: Any = None,
) -> ParametricProblem:
    """The instance and a notion as formulas. `epsilon` and `budget` may be formulas too."""
    notion = notion_for(instance, fairness, epsilon, budget, weights)
    name, values, formulas = instance._parameter.name, instance._values, instance._formulas
    tolerance, most = (
        None if value is None else read_entry(place, value, place, name, values).formula
        for place, value in (("epsilon", epsilon), ("budget", budget))
    )
    return ParametricProblem(
        [formulas[text] for text in instance.reward],
        [[formulas[text] for text in row] for row in instance.probability],
        [[formulas[text] for text in row] for row in instance.cost],
        notion.name,
        tolerance or ZERO,
        most,
        notion.weights,
    )


def _welfare(problem: ParametricProblem, agent: int, task: int) -> Ratio:
    """By flint and not in lowest terms, since no clock is running yet and entries may be long."""
    from flint import fmpz_poly

    entries = problem.probability[agent][task], problem.reward[task], problem.cost[agent][task]
    (p, p_per), (r, r_per), (c, c_per) = (
        (fmpz_poly([*x.top]), fmpz_poly([*x.bottom])) for x in entries
    )
    parts = p * r * c_per - c * p_per * r_per, p_per * r_per * c_per
    top, bottom = (tuple(map(int, part.coeffs())) for part in parts)
    return Ratio(top, bottom)


def profitable_throughout(instance: ParametricInstance, drop: bool = False) -> ParametricInstance:
    """Enforce Assumption 2.1 at every value. Only a task that never pays can be dropped."""
    problem, values, kept = parametric_problem(instance), values_of(instance), []
    for task, label in enumerate(instance.tasks):
        losing = [values]
        with limited(f"task {quoted(label)}"):
            for agent in range(len(instance.agents)):
                if losing:
                    welfare = _welfare(problem, agent, task)
                    losing = [x for part in losing for x in negative_parts(welfare, part)]
            losing = [*map(plain_ends, union(losing))]
        able = losing != [values]
        if not losing:
            kept.append(task)
        elif able or not drop:
            advice = (
                "Narrow the range with --for." if able else "Leave it out with --drop-unprofitable."
            )
            raise InputError(
                f"task {quoted(label)}: for {listed_values(losing, parameter_of(instance).name)}, "
                "every agent's cost is above its probability times the reward, so no contract "
                f"exists (Assumption 2.1). {advice}"
            )
    if len(kept) == len(instance.tasks):
        return instance
    if not kept:
        raise InputError("every task loses money with every agent, so no task is left.")
    rewards, names = ([row[task] for task in kept] for row in (instance.reward, instance.tasks))
    probability, cost = (
        [[row[task] for task in kept] for row in rows]
        for rows in (instance.probability, instance.cost)
    )
    entries = rewards, probability, cost, instance.agents, names, instance.note
    return _with_symbol_of(instance, ParametricInstance(*entries, parameter=instance.parameter))
