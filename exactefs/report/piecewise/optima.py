"""An instance with a parameter, and its optimum under one notion or all, as blocks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from exactefs.model.errors import InputError
from exactefs.model.numbers import short_text, to_fraction
from exactefs.model.parametric.instance import ParametricInstance, parameter_of, values_of
from exactefs.model.parametric.results import (
    EndLimit,
    Extended,
    Optimum,
    Piece,
    PiecewiseComparison,
    PiecewiseSolution,
    optimum_of,
    piece_texts,
)
from exactefs.model.parametric.spans import interval_of, near
from exactefs.report import instances
from exactefs.report.layout.blocks import (
    Block,
    Cell,
    Formula,
    InDecimal,
    Items,
    NotionName,
    Table,
    Text,
    counted,
)
from exactefs.report.layout.decimals import as_typed
from exactefs.report.piecewise.glossary import Glossary
from exactefs.report.solutions import question
from exactefs.solvers.parametric.limits import limit
from proofs_check.algebra.signs import Cut, Interval, Root
from proofs_check.algebra.univariate import Ratio
from proofs_check.fairness import notion_of
from proofs_check.parametric.formulas import formula_text


def instance_blocks(instance: ParametricInstance) -> list[Block]:
    texts = instances.entries(instance)
    numbers = {}
    for text in texts:
        with suppress(InputError):
            numbers[text] = to_fraction(text, "")
    typed = as_typed(numbers.values(), beside_fractions=True)

    def shown(text: str) -> Cell:
        number = typed(numbers[text]) if text in numbers else None
        return number if isinstance(number, InDecimal) else Formula(text)

    values = Text(["For ", glossary_for(instance).values(values_of(instance)), "."])
    return [*instances.note_blocks(instance.note), values, *instances.entry_tables(instance, shown)]


def glossary_for(instance: ParametricInstance, *intervals: Interval) -> Glossary:
    return Glossary(parameter_of(instance).name, intervals)


def intervals_of(solution: PiecewiseSolution) -> list[Interval]:
    return [interval_of(span) for span in (*(x.span for x in solution.pieces), *solution.uncovered)]


def scope(solution: PiecewiseSolution) -> list[Cell]:
    """As in "under efs, for 0 < delta <= 1/10 (2 agents, 1 task)"."""
    instance = solution.instance
    parts = question(solution.fairness, solution.epsilon, solution.budget, solution.weights)
    if solution.fixed:
        parts.append(f", given {counted(len(solution.fixed), 'fixed owner')}")
    values = glossary_for(instance).values(values_of(instance))
    return [*parts, ", for ", values, f" ({instances.size(instance)})"]


def revenue_parts(solution: PiecewiseSolution) -> list[Optimum]:
    """The pieces without their contracts, joined where neighbours have the same revenue."""
    parts: list[Optimum] = []
    for interval, _, revenue in map(optimum_of, solution.pieces):
        if parts and (parts[-1].revenue, parts[-1].interval.end) == (revenue, interval.start):
            interval = Interval(parts.pop().interval.start, interval.end)
        parts.append(Optimum(interval, None, revenue))
    return parts


def revenue_intervals(solution: PiecewiseSolution) -> list[Interval]:
    return [x.interval for x in revenue_parts(solution)] + [*map(interval_of, solution.uncovered)]


def revenue_rows(label: Cell, solution: PiecewiseSolution, glossary: Glossary) -> list[list[Cell]]:
    found: list[tuple[Interval, Cell]] = [
        (part, "no contract" if x is None else glossary.formula(formula_text(x, glossary.name)))
        for part, _, x in revenue_parts(solution)
    ]
    found += [(interval_of(span), "not decided") for span in solution.uncovered]
    found.sort(key=lambda row: row[0].start)
    return [
        ["" if at else label, value, "for", glossary.values(part)]
        for at, (part, value) in enumerate(found)
    ]


def cases(rows: Sequence[Sequence[Cell]]) -> Table:
    constant = not any(isinstance(value, Formula) for _, value, _, _ in rows)
    return Table([""] * 4, rows, decimals=constant, cases=True)


def listed(*items: Sequence[Cell]) -> list[Block]:
    return [Items(items)] if items else []


def solution_blocks(solution: PiecewiseSolution) -> list[Block]:
    glossary = glossary_for(solution.instance, *intervals_of(solution))
    return _solution(solution, glossary) + _long_formulas(glossary)


def comparison_blocks(comparison: PiecewiseComparison) -> list[Block]:
    glossary = glossary_for(comparison.instance, *_compared_intervals(comparison))
    return _comparison(comparison, glossary) + _long_formulas(glossary)


def page_blocks(
    solution: PiecewiseSolution, comparison: PiecewiseComparison
) -> tuple[list[Block], list[Block], list[Block]]:
    """The solution, the comparison and the long formulas, with the same names in all three."""
    intervals = intervals_of(solution) + _compared_intervals(comparison)
    glossary = glossary_for(solution.instance, *intervals)
    first, second = _solution(solution, glossary), _comparison(comparison, glossary)
    return first, second, listed(*glossary.definitions())


def _solution(solution: PiecewiseSolution, glossary: Glossary) -> list[Block]:
    opening = {
        "optimal": "Optimal contract ",
        "infeasible": "No contract exists ",
        "undecided": "Optimal contract on part of the range, ",
    }[solution.status]
    blocks: list[Block] = [Text([opening, *scope(solution)], strong=True)]
    if solution.status == "infeasible":
        return blocks
    blocks.append(cases(revenue_rows("revenue", solution, glossary)))
    limits = [_limit_sentence(glossary.name, end) for end in solution.limits]
    blocks += listed(*glossary.boundaries(intervals_of(solution)), *limits)
    if solution.uncovered:
        blocks.append(Text(["The search stopped early. Each piece that is shown is proved."]))
    subsidised = notion_of(solution.fairness).pays_subsidies
    for piece in solution.pieces:
        blocks += _contract(piece, subsidised, glossary) if piece.allocation else []
    return blocks


def _long_formulas(glossary: Glossary) -> list[Block]:
    if not glossary.formulas:
        return []
    return [Text(["The long formulas"], strong=True), Items(list(glossary.definitions()))]


def _extended(value: Extended | None) -> Cell:
    if isinstance(value, float):
        return Formula("infinity" if value > 0 else "-infinity")
    return "" if value is None else value


def _tending(name: str, to: Extended) -> list[Cell]:
    return ["As ", Formula(name), " tends to ", _extended(to)]


def _limit_sentence(name: str, end: EndLimit) -> list[Cell]:
    price = [] if end.price is None else [" and the price of fairness to ", _extended(end.price)]
    return [*_tending(name, end.at), ", the revenue tends to ", _extended(end.revenue), *price, "."]


def _contract(piece: Piece, subsidised: bool, glossary: Glossary) -> Iterator[Block]:
    earned, shares, subsidies = piece_texts(piece)
    interval, _, revenue = optimum_of(piece)
    yield Text(["For ", glossary.values(interval), *_in_decimals(interval)], strong=True)
    if earned in glossary.formulas and revenue is not None:
        ends = [_value_at(revenue, end) for end in (interval.start, interval.end)]
        yield Text(
            [
                "The revenue, ",
                glossary.formula(earned),
                ", goes from ",
                ends[0],
                " to ",
                ends[1],
                ".",
            ]
        )
    owners = piece.allocation.items()
    yield Table(
        ["task", "owner", "share"], [[k, j, glossary.formula(shares[k])] for k, j in owners]
    )
    if any(paid != "0" for paid in subsidies.values()):
        yield Table(["agent", "subsidy"], [[i, glossary.formula(x)] for i, x in subsidies.items()])
    elif subsidised:
        yield Text(["No subsidy is paid."])


def _value_at(formula: Ratio, end: Cut) -> Cell:
    if isinstance(end[0], Root):
        return "about " + InDecimal(formula.at(near(end[0])), 6).text
    value = limit(formula, end)
    return InDecimal(value, 6) if isinstance(value, Fraction) else _extended(value)


def _in_decimals(interval: Interval) -> list[Cell]:
    low, high = (None if isinstance(x, float) else near(x) for x in (interval.low, interval.high))
    if all(end is None or end.denominator == 1 for end in (low, high)):
        return []
    start, end = (InDecimal(x or Fraction(0), 6).text for x in (low, high))
    if low is None or high is None:
        return [f" (up to {end})" if low is None else f" (from {start})"]
    return [f" ({start})" if low == high else f" ({start} to {end})"]


def _compared_intervals(comparison: PiecewiseComparison) -> list[Interval]:
    return [part for one in comparison.solutions.values() for part in revenue_intervals(one)]


def _comparison(comparison: PiecewiseComparison, glossary: Glossary) -> list[Block]:
    instance, solutions = comparison.instance, comparison.solutions
    rows = [
        row
        for name, solution in solutions.items()
        for row in revenue_rows(NotionName(name), solution, glossary)
    ]
    values = glossary.values(values_of(instance))
    title: list[Cell] = [
        "The optimum under each notion, for ",
        values,
        f" ({instances.size(instance)})",
    ]
    notes = [*glossary.boundaries(_compared_intervals(comparison))]
    for name, one in solutions.items():
        if one.epsilon is not None:
            allows = " allows envy up to " if notion_of(name).envy else " has epsilon "
            notes.append([NotionName(name), allows, Formula(one.epsilon), "."])
        if one.budget is not None:
            notes.append(
                [NotionName(name), " may pay at most ", Formula(one.budget), " in subsidies."]
            )
    if weights := next(iter(solutions.values())).weights:
        named = (f"{agent} {short_text(weight)}" for agent, weight in weights.items())
        notes.append([f"The weights are: {', '.join(named)}."])
    blocks = [Text(title, strong=True), cases(rows), *listed(*notes)]
    for end in comparison.limits:
        names = list(end.ratios)
        limits = {
            name: x.revenue for name in names for x in solutions[name].limits if x.at == end.at
        }
        grid = [
            [NotionName(name), *map(_extended, (limits.get(name), *end.ratios[name].values()))]
            for name in names
        ]
        meaning = "Each optimum's limit, then that of its ratio to the optimum of each column. "
        free = [NotionName(name) for name in names if notion_of(name).condition is None]
        prices: list[Cell] = ["The row of ", *free, " holds the prices of fairness."]
        blocks += [
            Text(_tending(glossary.name, end.at), strong=True),
            Table(["", "limit", *map(NotionName, names)], grid, decimals=False),
            Text([meaning, *(prices if free else [])]),
        ] * bool(names)
    return blocks
