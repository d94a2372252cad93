"""Where the printed text needs care. Each function confirms its witness before it reports it."""

from fractions import Fraction

from exactefs import constructions
from exactefs.model.contract import Contract
from exactefs.model.findings.paper import Correction
from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import exact_text
from exactefs.paper import algorithms, extremes
from exactefs.paper.auditing.evidence import (
    breaches,
    certified,
    earned,
    expect,
    fairly_earned,
    outcome,
)


def range_of_delta() -> Correction:
    delta = Fraction(1, 50)
    instance, (share, subsidy) = extremes.example(delta), constructions.example_contract(delta)
    contract = Contract({"t1": "a2"}, {"t1": share}, {"a1": subsidy})
    found = breaches(instance, contract)
    expect([(b.kind, b.agent) for b in found] == [("envy", 1)], "a2 alone envies", instance)
    return Correction(
        text="The example should ask for delta <= 1/100: its contract is EFS exactly then.",
        witness=f"At delta = 1/50, a2 envies a1 by {exact_text(found[0].amount)}.",
        instance=instance,
        contract=contract,
    )


def share_cap() -> Correction:
    instance = Instance([1, 1], [[1, 0], ["1/4", "1/100"]], [["1/2", 0], [0, 0]])
    contract = Contract({"t1": "a1", "t2": "a2"}, {"t1": "1/2", "t2": "25/2"})
    optimum, uncapped = certified(instance)[0], earned(instance, contract)
    only_the_cap = [breach.kind for breach in breaches(instance, contract)] == ["share"]
    expect(only_the_cap and uncapped > optimum, "a share above 1 beats the optimum")
    return Correction(
        text="The programs should list alpha <= 1, which the model requires and which can bind.",
        witness=(
            "With r = [1, 1], p = [[1, 0], [1/4, 1/100]] and c = [[1/2, 0], [0, 0]] the optimum "
            f"is {exact_text(optimum)}, but a share of 25/2 earns {exact_text(uncapped)}."
        ),
        instance=instance,
        contract=contract,
    )


def equal_subsidies() -> Correction:
    instance = extremes.example()
    _, contract = certified(instance)
    other, own = contract.subsidies["a1"], contract.subsidies["a2"]
    expect(contract.allocation["t1"] == "a2" and own < other, "the owner is paid less", instance)
    return Correction(
        text="The proof's third constraint should range over the agents other than the owner.",
        witness=(
            f"The optimum of Example 3.2 at delta = 1/1000 pays the owner {exact_text(own)} "
            f"and the other agent {exact_text(other)}."
        ),
        instance=instance,
        contract=contract,
    )


def tied_gains() -> Correction:
    instance = extremes.example()
    optimum, best = certified(instance)
    contract = Contract({"t1": "a1"}, best.shares, {"a2": best.subsidies["a1"]})
    revenue = fairly_earned(instance, contract)
    expect(revenue < optimum, "the other tied agent earns the principal less", instance)
    return Correction(
        text="Among agents tied for the largest gain, the owner should have the largest p*r.",
        witness=(
            f"In Example 3.2 at delta = 1/1000 both agents gain most at the share "
            f"{exact_text(best.shares['t1'])}; a2 earns the principal {exact_text(optimum)} "
            f"and a1 only {exact_text(revenue)}."
        ),
        instance=instance,
        contract=contract,
    )


def lone_agent() -> Correction:
    instance = Instance([1], [["1/2"]], [["1/4"]])
    _, contract = certified(instance)
    expect(not any(contract.subsidies.values()), "a lone agent gets no subsidy")
    return Correction(
        text="With one agent the second-largest gain is a maximum of nothing, and should be 0.",
        witness="With r = 1, p = 1/2 and c = 1/4 the optimum pays no subsidy.",
        instance=instance,
        contract=contract,
    )


def zero_slope() -> Correction:
    instance = Instance([1], [[0], ["1/2"]], [[0], [1]])
    first = algorithms.rounds(instance).rounds[0]
    slope = expected_rewards(instance)[instance.agents.index(first.agent)][0]
    _, contract = outcome(algorithms.approximate(instance))
    best = fairly_earned(instance, contract) == certified(instance)[0]
    expect(slope == 0 == first.share and best, "the share 0 serves where p*r is 0")
    return Correction(
        text="Algorithm 1 divides by p*r, which may be 0. It should then take the share 0.",
        witness="With r = 1, p = [0, 1/2] and c = [0, 1], its first round divides 0 by 0.",
        instance=instance,
        contract=contract,
    )


def effort_index() -> Correction:
    instance = extremes.lower_bound(3)
    optimum, contract = certified(instance)
    gain = contract.shares["t1"] * instance.probability[0][0] - instance.cost[0][0]
    expect(contract.allocation["t1"] != "a1" and gain < 0, "a non-owner would shirk", instance)
    return Correction(
        text="The effort constraint should range over j in S_i; S_j is a misprint.",
        witness=(
            f"It must bind the owner alone: at the optimum {exact_text(optimum)} of the "
            f"lower-bound family with 3 agents, effort would bring a1 {exact_text(gain)}."
        ),
        instance=instance,
        contract=contract,
    )
