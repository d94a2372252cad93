"""The families that have a parameter, with that parameter left open."""

from collections.abc import Iterable
from fractions import Fraction

from exactefs import constructions
from exactefs.constructions import Amount, Line
from exactefs.model.errors import InputError, LimitError
from exactefs.model.numbers import exact_text, whole_number
from exactefs.model.parametric.formulas import Parameter, names_in
from exactefs.model.parametric.instance import ParametricInstance
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.formulas import ENTRY_DEGREE, formula_text


def open_family(family: str, agents: int, parameter: object) -> ParametricInstance:
    """`parameter` is a name, for the family's whole range, or a range within that."""
    names = names_in([parameter])
    if len(names) != 1:
        raise InputError("--for: expected one name, or a range such as 0 < t <= 1/100.")
    (name,), n = names, Fraction(whole_number(agents, "agents", 2))
    if family != "example" and n > ENTRY_DEGREE:
        raise LimitError(f"with its parameter open, {family} has at most {ENTRY_DEGREE} agents.")
    t, tasks, note = Parameter(name).symbol, 1, f"The {family} family with {n} agents."
    lines: Iterable[Line]
    if family == "example":
        lines, largest = constructions.example_lines(t), constructions.example_largest_delta()
        note = "Example 3.2."
    elif family == "sharp":
        lines = [constructions.sharp_line(n, i, t) for i in range(int(n))]
        largest = constructions.sharp_largest_t(n)
    else:
        strong, weak = constructions.crowd_lines(t)
        lines, largest, tasks = (
            [strong, *[weak] * int(n - 1)],
            constructions.crowd_largest_t(),
            int(n),
        )
    probability, cost = (
        [[formula_text(as_formula(entry, name), name)] * tasks for entry in column]
        for column in zip(*lines, strict=True)
    )
    whole = f"0 < {name} <= {exact_text(largest)}"
    instance = ParametricInstance([1] * tasks, probability, cost, note=note, parameter=whole)
    return instance if str(parameter).strip(" \\") == name else instance.over(parameter)


def as_formula(value: Amount, name: str) -> Ratio:
    """What a construction gives for the symbol of that name, in lowest terms."""
    return Parameter(name).read(value, "formula").formula
