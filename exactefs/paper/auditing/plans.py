"""The list of results: what each claims, how it is checked, and what is left to the reader."""

from collections.abc import Callable
from dataclasses import dataclass

from exactefs.model.findings.paper import Correction
from exactefs.paper.auditing import corrections, instance_checks


@dataclass(frozen=True)
class Plan:
    claim: str
    unchecked: str | None = None
    lemmas: tuple[str, ...] = ()  # the parts of claims.toml
    on_instances: Callable[[], str] | None = None
    corrections: tuple[Callable[[], Correction], ...] = ()
    symbolic: bool = False  # whether the lemmas carry the result, and not merely a part of it
    in_lean: str | None = None  # what `--lean` proves


RESULTS = {
    "efs-program": Plan(
        "The program states the principal's problem.",
        corrections=(corrections.share_cap,),
    ),
    "prop-2.2": Plan(
        "Paying each task's least wage is EFS.",
        "that no envy follows when nobody gains",
        ("least-wage",),
        instance_checks.least_wage,
    ),
    "prop-3.1": Plan(
        "EFS can earn unboundedly more than EF.",
        "that the two agents' cases cover every EF contract",
        ("example",),
        instance_checks.unbounded_gain,
        symbolic=True,
    ),
    "example-3.2": Plan(
        "EF earns 9*delta, and the printed contract 1/5 - 5*delta.",
        "that the two agents' cases cover every EF contract",
        ("example",),
        instance_checks.unbounded_gain,
        (corrections.range_of_delta,),
    ),
    "thm-4.1": Plan(
        "The price of fairness is n^(n+O(1)).",
        "putting prop-4.3 and prop-4.5 together, and their own prose",
        ("growth", "rounds", "sums", "lower-bound", "sizes"),
        symbolic=True,
    ),
    "lemma-4.2": Plan(
        "A lone task goes to whoever gains most, and the others get the second-largest gain.",
        "the step from pairs of agents to all of them",
        ("subsidies",),
        instance_checks.second_largest_gain,
        (corrections.equal_subsidies, corrections.tied_gains, corrections.lone_agent),
    ),
    "prop-4.3": Plan(
        "The price of fairness is at most (n+1)^n.",
        "only the paper's own route, the induction over the rounds of Algorithm 1",
        ("rounds", "sums", "sizes"),
        instance_checks.guarantee,
        symbolic=True,
        in_lean="some EFS contract earns at least OPT/(n+1)^n, by way of the sharper bound",
    ),
    "lemma-4.4": Plan(
        "Algorithm 1 ends within n rounds, and earns at least OPT/(n+1)^n.",
        "the induction over rounds",
        ("rounds",),
        instance_checks.few_rounds,
        (corrections.zero_slope,),
    ),
    "prop-4.5": Plan(
        "A one-task family has the price of fairness (n^2/(n+1))^(n-1).",
        "that ordered crossings give the upper envelope, and the use of lemma-4.2",
        ("lower-bound",),
        instance_checks.lower_bound_price,
        symbolic=True,
    ),
    "prop-5.1": Plan(
        "EFS reduces to EF with m + n more tasks.",
        "the proof for all instances",
        on_instances=instance_checks.shifted_optimum,
    ),
    "thm-5.2": Plan(
        "Finding the optimum is NP-hard, from 3-Partition.",
        "which envy constraints give the lemmas' assumptions, and the hardness of 3-Partition",
        ("gadget",),
        instance_checks.gadget,
        symbolic=True,
    ),
    "prop-5.3": Plan(
        "For a constant number of tasks, one LP an allocation finds the optimum.",
        "the proof for all instances, and the running time",
        on_instances=instance_checks.enumeration,
        corrections=(corrections.effort_index,),
    ),
    "sharp-bound": Plan(
        "Not in the paper: the price of fairness is exactly (n^n-1)/(n-1).",
        "for tightness, that ordered crossings give the upper envelope",
        ("sharp-bound", "sharp-family", "sums", "sizes"),
        instance_checks.sharp_price,
        symbolic=True,
        in_lean="some EFS contract earns at least OPT/(1 + n + ... + n^(n-1))",
    ),
    "two-agents": Plan(
        "Not in the paper: finding the optimum is NP-hard with two agents, from Partition.",
        "that revenue and slack are the sums that are bounded, and the hardness of Partition",
        ("two-agents",),
        instance_checks.two_agents,
        symbolic=True,
    ),
    "crowd": Plan(
        "Not in the paper: EF1 can cost a factor that tends to n.",
        "the count of tasks that EF1 needs, and adding over tasks",
        ("crowd",),
        instance_checks.crowd,
        symbolic=True,
    ),
    "ef1-two-agents": Plan(
        "Not in the paper: with two agents, the price of EF1 is exactly 2.",
        "with more than four tasks, the pairing of the tasks",
        ("pairs",),
        instance_checks.half_under_ef1,
        symbolic=True,
    ),
    "efx-unbounded": Plan(
        "Not in the paper: the price of EFX has no bound, with two agents and two tasks.",
        None,
        ("efx",),
        instance_checks.unbounded_under_efx,
        symbolic=True,
    ),
    "approximation": Plan(
        "Not in the paper: a fixed number of agents has a fully polynomial approximation scheme.",
        "the exchange of bundles, the paths of envy, and the dynamic program",
        ("approximation",),
        instance_checks.repairs,
        symbolic=True,
    ),
}
