"""A claim made of formulas: where it holds, and a value at which it fails."""

from collections.abc import Iterator, Sequence

from exactefs.documents.forms import jsonable
from exactefs.model.numbers import exact_text
from exactefs.model.parametric.claims import ParametricClaim
from exactefs.model.parametric.results import PiecewiseVerification
from exactefs.model.parametric.spans import Span, interval_of
from exactefs.report.layout.blocks import Block, Cell, Formula, Table, Text
from exactefs.report.piecewise import optima
from exactefs.report.piecewise.glossary import Glossary
from exactefs.report.solutions import figures
from exactefs.report.verifications import after_search, before_search

_MEANINGS = {
    "optimal": "optimal",
    "suboptimal": "suboptimal: a fair contract earns more",
    "infeasible": "infeasible: it breaks a constraint",
    "wrong-revenue": "wrong-revenue: it earns something else",
    "unattainable": "unattainable: no fair contract earns that",
    "undecided": "undecided",
}


def claim_blocks(claim: ParametricClaim) -> list[Block]:
    shares = claim.shares or {}
    owners: list[list[Cell]] = [
        [task, owner, Formula(shares.get(task, ""))]
        for task, owner in (claim.allocation or {}).items()
    ]
    paid: list[list[Cell]] = [[agent, Formula(text)] for agent, text in claim.subsidies.items()]
    amounts = {"revenue": claim.revenue, "epsilon": claim.epsilon, "budget": claim.budget}
    stated = figures(
        ("fairness", claim.fairness),
        ("weights", claim.weights and str(jsonable(claim.weights))),
        *((key, Formula(x)) for key, x in amounts.items() if x),
    )
    tables = [Table(["task", "owner", "share"], owners), Table(["agent", "subsidy"], paid), stated]
    return [table for table in tables if table.rows]


def verification_blocks(result: PiecewiseVerification) -> list[Block]:
    best, claim = result.best, result.claim
    spans = [*(span for span, _ in result.parts), *(result.fair or ())]
    intervals = [*map(interval_of, spans), *optima.revenue_intervals(best)]
    glossary = optima.glossary_for(best.instance, *intervals)
    opening: list[Cell] = ["Claim: this contract is optimal "]
    if isinstance(claim, ParametricClaim) and claim.revenue and claim.allocation is None:
        opening = ["Claim: the optimum is ", glossary.formula(claim.revenue), " "]
    rows = [[glossary.values(interval_of(span)), _MEANINGS[found]] for span, found in result.parts]
    extent = _extent("The claim holds", result.optimal, glossary)
    if result.fair is not None:
        extent = [*_extent("The contract is fair", result.fair, glossary), " ", *extent]
    if any(verdict == "undecided" for _, verdict in result.parts):
        extent = []
    return [
        Text([*opening, *optima.scope(best)], strong=True),
        Table(["for", "the claim is"], rows),
        *([Text(extent)] if extent and result.verdict != "optimal" else []),
        optima.cases(optima.revenue_rows("optimum", best, glossary)),
        *optima.listed(*glossary.boundaries(intervals), *glossary.definitions()),
        *_at_witness(result, glossary),
        Text([f"Verdict: {result.verdict}. ", *_reason(result, glossary)], strong=True),
    ]


def _extent(subject: str, spans: Sequence[Span], glossary: Glossary) -> list[Cell]:
    if not spans:
        return [f"{subject} for no ", Formula(glossary.name), "."]
    parts = [part for x in spans for part in (" and for ", glossary.values(interval_of(x)))]
    return [f"{subject} exactly for ", *parts[1:], "."]


def _witness(result: PiecewiseVerification, glossary: Glossary) -> Formula:
    assert result.witness is not None
    return Formula(f"{glossary.name} = {exact_text(result.witness)}")


def _at_witness(result: PiecewiseVerification, glossary: Glossary) -> Iterator[Block]:
    if result.witness is None:
        return
    yield Text(["At ", _witness(result, glossary)], strong=True)
    if result.at_witness is None:
        yield Text(["The claim divides by zero."])
    else:
        # Its own headline and verdict would repeat those of the whole range.
        yield from [*before_search(result.at_witness)[1:], *after_search(result.at_witness)[:-1]]


def _reason(result: PiecewiseVerification, glossary: Glossary) -> list[Cell]:
    if result.verdict == "optimal":
        return ["The claim holds on the whole range."]
    if result.verdict == "undecided":
        return ["The claim is neither proved nor refuted on the whole range."]
    if result.witness is None:
        return ["The claim fails, though only at irrational values."]
    return ["The claim fails at ", _witness(result, glossary), "."]
