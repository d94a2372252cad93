"""A parametric certificate's lines, read strictly into formulas."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from proofs_check.algebra.signs import (
    CUTTER,
    Cutter,
    Interval,
    Place,
    Root,
    cutting_at,
    roots,
)
from proofs_check.algebra.syntax import NAME, ExpressionError, TooLarge, parse
from proofs_check.algebra.univariate import Dense, Ratio, dense, ratio
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.parametric.bounds import Leaf
from proofs_check.parametric.contract import ParametricContract, ParametricProblem
from proofs_check.parametric.formulas import (
    ONE,
    formula_of,
    negative_parts,
    range_of,
    read_formula,
    read_range,
)
from proofs_check.reader import (
    AGENTS,
    INEQUALITIES,
    TASKS,
    read_fairness,
    read_index,
    read_list,
    read_names,
    read_number,
    read_object,
    read_pair,
    require_within,
)
from proofs_check.work import bits, product_steps, setting, spend

FAMILY = "exactefs-parametric-certificate/"
FORMATS = {1: FAMILY + "1", 2: FAMILY + "2"}
PAIRS, DEGREE = 400, 5000
SPAN = ("from", "to", "includes")


class RangeHeader(NamedTuple):
    agents: list[str]
    tasks: list[str]
    parameter: str
    values: Interval
    problem: ParametricProblem
    fixed: dict[int, int]  # task -> owner
    cutter: Cutter  # knows the cuts that the file supplies


@contextmanager
def reading_text(text: str) -> Iterator[str]:
    try:
        spend(20 + 5 * len(text))
        yield text
    except ExpressionError as error:
        kind = Unsupported if isinstance(error, TooLarge) else Rejected
        raise kind(f"in a formula, {ascii(str(error).removesuffix('.'))[1:-1]}") from None


def read_header(line: Any) -> RangeHeader:
    found = line.get("format") if isinstance(line, dict) else None
    if isinstance(found, str) and re.fullmatch(FAMILY + "([3-9]|[1-9][0-9]{1,8})", found):
        raise Unsupported(f"the format {found} is newer than {FORMATS[2]}; upgrade exactefs")
    require(found in FORMATS.values(), f"this is not a file of the format {FORMATS[1]} or /2")
    is_first = found == FORMATS[1]
    optional = "epsilon budget fixed" + ("" if is_first else " cuts weights")
    read_object(line, "format parameter instance fairness", optional)
    data = read_object(line["instance"], "agents tasks reward probability cost")
    agents, tasks = read_names(data["agents"], AGENTS), read_names(data["tasks"], TASKS)
    n, m = len(agents), len(tasks)
    require_within(n * m, PAIRS, "agent-task pairs")
    require(isinstance(line["parameter"], str), "expected the range as text")
    with reading_text(line["parameter"]) as text:
        parameter, values = read_range(text) if is_first else range_of(parse(text))
    cuts = [read_end(cut) for cut in read_list(line.get("cuts", []))]
    cutter = cutting_at(cuts)

    def amount(text: Any, at_most_one: bool = False) -> Ratio:
        require(isinstance(text, str), "expected a formula as text")
        with reading_text(text):
            formula, divisors = (
                read_formula(text, parameter) if is_first else formula_of(parse(text), parameter)
            )
        with setting(CUTTER, cutter):
            require(not any(roots(x, values) for x in divisors), "an entry has a pole in the range")
            require(not any(negative_parts(formula, values)), "an entry is negative in the range")
            above = at_most_one and any(negative_parts(ONE - formula, values))
        require(not above, "a probability is above 1 in the range")
        return formula

    def table(key: str) -> list[list[Ratio]]:
        rows = (read_list(row, m) for row in read_list(data[key], n))
        return [[amount(text, key == "probability") for text in row] for row in rows]

    fairness, weights = read_fairness(line, n, not is_first)
    problem = ParametricProblem(
        [amount(text) for text in read_list(data["reward"], m)],
        table("probability"),
        table("cost"),
        fairness,
        amount(line.get("epsilon", "0")),
        amount(line["budget"]) if "budget" in line else None,
        weights,
    )
    fixed = dict(read_pair(pair, m, n) for pair in read_list(line.get("fixed", [])))
    require(len(fixed) == len(line.get("fixed", [])), "a task is fixed twice")
    if not NAME.fullmatch(parameter):
        from proofs_check.parametric.spellings import plain_name

        parameter = plain_name(parameter)
    return RangeHeader(agents, tasks, parameter, values, problem, fixed, cutter)


def read_span(line: Any, known: dict[object, Root]) -> tuple[Interval, dict[str, Any]]:
    """A line's interval, and its other keys. `known` spares isolating a root twice."""
    require(isinstance(line, dict) and line.keys() >= set(SPAN), "expected from, to and includes")
    includes = read_list(line["includes"], 2)
    require(all(type(flag) is bool for flag in includes), "includes holds true or false")
    low, high = (read_place(line[key], known) for key in ("from", "to"))
    span = Interval.of(low, high, (includes[0], includes[1]))
    require(span, "the interval is empty")
    return span, {key: value for key, value in line.items() if key not in SPAN}


def read_place(value: Any, known: dict[object, Root]) -> Place:
    if not isinstance(value, dict):
        return inf if value == "inf" else -inf if value == "-inf" else read_end(value)
    low, high = map(read_end, read_list(read_object(value, "root_of between")["between"], 2))
    key = (read_polynomial(value["root_of"]), low, high)
    try:
        return known[key] if key in known else known.setdefault(key, Root(*key))
    except Unsupported:
        raise
    except ValueError as error:
        raise Rejected(str(error)) from None


def read_end(value: Any) -> Fraction:
    """A fraction that will be sorted, compared and perhaps printed."""
    number = read_number(value)
    spend(10 + product_steps(bits(number), bits(number), 10))
    return number


def read_polynomial(value: Any) -> Dense:
    require_within(len(read_list(value)) - 1, DEGREE, "for a degree")
    require(all(type(x) is int for x in value), "a coefficient is not an integer")
    spend(2 + len(value))
    return dense(value)


def read_ratios(value: Any, count: int) -> list[Ratio]:
    pairs = [[*map(read_polynomial, read_list(pair, 2))] for pair in read_list(value, count)]
    require(all(bottom for _, bottom in pairs), "a denominator is zero")
    return [ratio(top, bottom) for top, bottom in pairs]


def read_terms(value: Any, n: int, m: int) -> ParametricContract:
    read_object(value, "owners shares subsidies")
    owners = [read_index(owner, n) for owner in read_list(value["owners"], m)]
    return ParametricContract(
        owners, read_ratios(value["shares"], m), read_ratios(value["subsidies"], n)
    )


def read_leaf(line: Any, n: int, m: int) -> Leaf:
    read_object(line, "unit mu ceilings", "spending")
    weights = []
    for entry in read_list(line["mu"]):
        require(len(read_list(entry)) in (3, 4), "a multiplier has three or four parts")
        last = read_index(entry[2], INEQUALITIES) if len(entry) == 4 else None
        weights.append((*read_pair(entry[:2], n, n), last, read_polynomial(entry[-1])))
    unit, spending = read_polynomial(line["unit"]), read_polynomial(line.get("spending", []))
    return Leaf(unit, weights, spending, read_ratios(line["ceilings"], m))
