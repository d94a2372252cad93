"""One file in which Lean proves an instance's optimum, or that it has no fair contract."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from exactefs.api.solve import solve
from exactefs.lean.costs import KernelCost, too_large
from exactefs.lean.notions import wording
from exactefs.lean.texts import comment, fixed_text, header, numbers
from exactefs.lean.trees import PlainSearch
from exactefs.model.contract import to_indexed
from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.system.clock import Clock, Stopped
from proofs_check.contract import IndexedContract

SEARCH_SECONDS = 60  # a search is many times faster than the kernel's check of what it finds
NOTED_SECONDS = 30
NO_LIMITS = "set_option maxHeartbeats 0\nset_option maxRecDepth 100000\n"

_OPTIMAL = """\
/-- The contract `best` is fair, it earns this, and no fair contract earns more. -/
theorem optimal : Fair best ∧ revenue I best = {revenue} ∧
    ∀ C, Fair C → revenue I C ≤ {revenue} :=
  Proof.optimal Proof.accepted (by decide +kernel)

#print axioms optimal
"""
_IMPOSSIBLE = """\
/-- No contract is fair. -/
theorem impossible : ¬∃ C, Fair C :=
  Proof.impossible Proof.accepted

#print axioms impossible
"""
_ACCEPTED = """\
namespace Proof
def notion : Notion {size} := {notion}
noncomputable def tree : Tree {size} {batches} :=
  {tree}
theorem accepted : Accepts I {denominator} notion ({goal}) tree where
  fit := by decide +kernel
  closed{checks}
end Proof
"""


def optimum_text(
    instance: Instance,
    notion: Fairness,
    legend: Sequence[str],
    notes: Callable[[str], object] | None = None,
) -> str:
    """`legend` is lines of comment, which say who the agents and tasks are."""
    n, m = len(instance.agents), len(instance.tasks)
    cost, clock = KernelCost(n, m), Clock(SEARCH_SECONDS)
    words, value = wording(notion, n)
    cost.add_notion(value)
    solution = solve(
        instance,
        notion.name,
        epsilon=notion.epsilon,
        budget=notion.budget,
        weights=notion.weights,
        time_limit=SEARCH_SECONDS,
    )
    try:
        if solution.status not in ("optimal", "infeasible"):
            raise Stopped
        search = PlainSearch(instance, notion, solution.revenue, cost, clock.poll)
        tree = search.tree()
    except Stopped:
        raise too_large(f"no proof was found in {SEARCH_SECONDS} seconds") from None
    except RecursionError:
        raise too_large("its proof is too deep") from None
    if notes is not None and cost.seconds > NOTED_SECONDS:
        notes(f"Lean will need roughly {round(cost.seconds, -1):.0f} seconds for this file.")

    question = [comment(legend) + instance_text(instance), fairness_text(notion, words, n, m)]
    if solution.contract is None or solution.revenue is None:
        title, goal, theorem = "A proof that no contract is fair.", "always", _IMPOSSIBLE
    else:
        revenue = exact_text(solution.revenue)
        title, goal = "The best fair contract, with its proof.", f"earning ({revenue})"
        question.append(contract_text("best", to_indexed(instance, solution.contract)))
        theorem = _OPTIMAL.format(revenue=revenue)
    accepted = _ACCEPTED.format(
        size=f"{n} {m}",
        notion=value,
        batches=cost.batches,
        tree=tree,
        denominator=exact_text(search.denominator),
        goal=goal,
        checks="".join(f"\n    | {batch} => by decide +kernel" for batch in range(cost.batches)),
    )
    rule = fixed_text("Sums", "Rows", "Rule")
    return "\n".join(
        [header(title), fixed_text("Model"), NO_LIMITS, *question, rule, accepted, theorem]
    )


def instance_text(instance: Instance) -> str:
    return (
        f"def I : Instance {len(instance.agents)} {len(instance.tasks)} where\n"
        f"  reward := Vector.get {numbers(instance.reward)}\n"
        f"  probability i := {_row_of(instance.probability)}\n"
        f"  cost i := {_row_of(instance.cost)}\n"
    )


def _row_of(matrix: Sequence[Sequence[Fraction]]) -> str:
    rows = ",".join(f"\n    {numbers(row)}" for row in matrix)
    return f"Vector.get <| Vector.get #v[{rows}] i"


def fairness_text(notion: Fairness, words: str, n: int, m: int) -> str:
    text = ""
    if notion.weights:
        text += f"def w : Fin {n} → Rat := Vector.get {numbers(notion.weights)}\n"
    if notion.epsilon is not None:
        text += f"def ε : Rat := {exact_text(notion.epsilon)}\n"
    return f"{text}def Fair (C : Contract {n} {m}) : Prop :=\n  Feasible I C ∧ {words}\n"


def contract_text(name: str, contract: IndexedContract) -> str:
    return (
        f"def {name} : Contract {len(contract.subsidies)} {len(contract.owners)} where\n"
        f"  owner := Vector.get {numbers(contract.owners)}\n"
        f"  share := Vector.get {numbers(contract.shares)}\n"
        f"  subsidy := Vector.get {numbers(contract.subsidies)}\n"
    )
