"""A verified claim in words: first what needs no search, then what the search found."""

from collections.abc import Iterator
from fractions import Fraction

from exactefs.documents.forms import jsonable
from exactefs.model.contract import Claim
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verification
from exactefs.report.instances import size
from exactefs.report.layout.blocks import Block, Cell, Items, Table, Text, counted
from exactefs.report.solutions import bare_contract_blocks, contract_tables, figures, question
from proofs_check.fairness import notion_of


def claim_blocks(claim: Claim) -> list[Block]:
    stated = figures(
        ("revenue", claim.revenue),
        ("fairness", claim.fairness),
        ("epsilon", claim.epsilon),
        ("budget", claim.budget),
        ("weights", claim.weights and str(jsonable(claim.weights))),
    )
    contract = [] if claim.contract is None else bare_contract_blocks(claim.contract)
    return [*contract, stated] if stated.rows else contract


def verification_blocks(result: Verification) -> list[Block]:
    return [*before_search(result), *after_search(result)]


def before_search(result: Verification) -> list[Block]:
    scope = [
        *question(result.fairness, result.epsilon, result.budget, result.weights),
        f" ({size(result.instance)})",
    ]
    stated = result.claim.revenue
    if result.revenue is None:
        return [Text(["Claim: the optimum is ", stated or Fraction(0), " ", *scope], strong=True)]
    blocks: list[Block] = [Text(["Claim: this contract is optimal ", *scope], strong=True)]
    misstated: list[Cell] = []
    if stated is not None and stated != result.revenue:
        misstated = [", not the stated ", stated]
    if result.violations:
        broken = f"The contract breaks {counted(len(result.violations), 'constraint')}:"
        blocks += [
            Text([broken]),
            Items([each.parts or [each.message] for each in result.violations]),
        ]
        if misstated:
            blocks.append(Text(["It would earn ", result.revenue, *misstated, "."]))
    else:
        met = "The contract meets every constraint. It earns "
        blocks.append(Text([met, result.revenue, *misstated, "."]))
    return [*blocks, *_cure(result), *_exchange(result)]


def _cure(result: Verification) -> Iterator[Block]:
    """For a contract without subsidies: those that would make it EFS, or why none would."""
    if result.envy_cycle is not None and result.envy_cycle_weight is not None:
        cycle = " -> ".join([*result.envy_cycle, result.envy_cycle[0]])
        yield Text(
            [
                f"No subsidies make these owners and shares EFS. Around the cycle {cycle}, "
                "each agent's envy for the next adds up to ",
                result.envy_cycle_weight,
                ", and subsidies cancel out of that sum.",
            ]
        )
    elif result.least_subsidies is not None and any(result.least_subsidies.values()):
        assert result.revenue is not None
        total = sum(result.least_subsidies.values(), Fraction(0))
        title = "The least subsidies that make these owners and shares EFS"
        yield Table(["agent", "subsidy"], list(result.least_subsidies.items()), title)
        yield Text(["They cost ", total, ", which leaves ", result.revenue - total, "."])
        if result.budget is not None and total > result.budget:
            yield Text(["That is more than the budget allows."])
    elif result.least_subsidies is not None and notion_of(result.fairness).pays_subsidies:
        yield Text(["It needs no subsidy: nobody envies anybody."])


def _exchange(result: Verification) -> Iterator[Block]:
    if result.exchanged is None or result.exchanged_revenue is None:
        return
    yield Text(
        [
            "No subsidies fit these owners at these shares. With whole bundles exchanged, each "
            "declined task given at its least wage, and the least subsidies, the contract is EFS "
            "and earns ",
            result.exchanged_revenue,
            ".",
        ]
    )
    yield from contract_tables(
        result.instance, result.exchanged, result.fairness, "After the exchange"
    )


def after_search(result: Verification) -> list[Block]:
    if result.best is None:
        return []
    verdict = Text([f"Verdict: {result.verdict}. {_reason(result)}"], strong=True)
    if result.verdict == "optimal":
        return [*_contracts(result, result.best), verdict]
    return [*_rounding(result), *_contracts(result, result.best), _figures(result), verdict]


def _rounding(result: Verification) -> Iterator[Block]:
    if not result.rounding:
        return
    if result.violations:
        error = max(violation.amount for violation in result.violations)
        opening = "No constraint is missed by more than "
    elif result.verdict == "wrong-revenue":
        assert result.claim.revenue is not None and result.revenue is not None
        error, opening = result.claim.revenue - result.revenue, "The stated revenue is off by only "
    else:
        error, opening = result.gap or Fraction(0), "The claim misses the optimum by only "
    yield Text([opening, abs(error), ". That may be a floating-point solver's rounding."])


def _contracts(result: Verification, best: Solution) -> Iterator[Block]:
    """The best contract with the claim's own owners, then a better one if there is any."""

    def tables(solution: Solution, title: str) -> list[Block]:
        assert solution.contract is not None
        return contract_tables(result.instance, solution.contract, result.fairness, title)

    repair = result.repair
    reached = None if result.violations else result.revenue
    if repair is not None and result.verdict != "optimal":
        yield Text([*_same_owners(repair, reached), *_is_allocation_optimal(result, repair)])
        if repair.revenue is not None and (reached is None or repair.revenue > reached):
            reached = repair.revenue
            which = "The best contract" if repair.status == "optimal" else "A fair contract"
            yield from tables(repair, f"{which} with the same owners")
    if best.revenue is None:
        yield Text(
            [
                f"No fair contract exists. {best.reason}"
                if best.reason
                else "No fair contract was found in time."
            ]
        )
    elif reached is None or best.revenue > reached:
        proved = best.status == "optimal"
        yield from tables(best, "An optimal contract" if proved else "The best contract found")


def _same_owners(repair: Solution, earned: Fraction | None) -> list[Cell]:
    if repair.status == "infeasible":
        return [f"No fair contract has the same owners. {repair.reason}"]
    if repair.revenue is None:
        return ["Time ran out before a fair contract with the same owners was found."]
    if repair.status != "optimal":
        return ["With the same owners, the best contract found earns ", repair.revenue, "."]
    if repair.revenue == earned:
        return ["No fair contract with the same owners earns more."]
    return ["With the same owners, the best exact contract earns ", repair.revenue, "."]


def _is_allocation_optimal(result: Verification, repair: Solution) -> list[Cell]:
    if repair.revenue is None:
        return []
    if result.allocation_optimal is None:
        return [" Whether that allocation is optimal is not decided."]
    return [f" That allocation is {'optimal' if result.allocation_optimal else 'not optimal'}."]


def _figures(result: Verification) -> Table:
    assert result.best is not None
    open_ended, gap = result.optimum is None, result.gap
    return figures(
        ("claimed", result.claim.revenue if result.revenue is None else None),
        ("the claim earns", None if result.violations else result.revenue),
        ("optimum", result.optimum),
        ("best found", result.best.revenue if open_ended else None),
        ("proved bound", result.best.bound if open_ended else None),
        ("gap, at least" if open_ended else "gap", gap if gap and gap > 0 else None),
        ("excess", -gap if gap and gap < 0 and not open_ended else None),
    )


def _reason(result: Verification) -> str:
    if result.verdict == "infeasible":
        return f"The contract breaks {counted(len(result.violations), 'constraint')}."
    if result.verdict == "wrong-revenue":
        itself = ", though it is optimal" if result.revenue == result.optimum else ""
        return f"The contract does not earn what is stated{itself}."
    return {
        "optimal": "No fair contract earns more.",
        "suboptimal": "The contract shown above is fair and earns more.",
        "unattainable": "No fair contract earns that much.",
        "undecided": "The search stopped before it proved or refuted the claim.",
    }[result.verdict]
