"""The definitions in Lean give the same verdicts and revenues as `proofs_check.contract`."""

from collections import defaultdict
from fractions import Fraction
from random import Random

from exactefs import Instance, solve
from exactefs.lean.notions import wording
from exactefs.lean.optimum import contract_text, fairness_text, instance_text
from exactefs.lean.texts import fixed_text
from exactefs.model.contract import to_indexed
from exactefs.model.fairness import to_fairness
from proofs_check.contract import IndexedContract, Problem, breaches, revenue
from proofs_check.fairness import NOTIONS

SIZES = [(1, 2), (2, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2), (3, 3), (3, 4), (4, 3)]
CONDITIONS = [
    "view(i,i) + s(i) >= w(i)/W/5 - epsilon",
    "view(i,i) - (view(i,j) - s(i))/2 >= -(j - i)/(8*w(n)) and s(1) == 2^(-1)*s(n)",
    "sum(view(j,Fair)*w(Fair), Fair, 1, n) <= 2*W*view(j,j) + sum(view(k,k)/k, k, 2, n)",
]
DECIDABLE = """
section
variable {n m : Nat} (I : Instance n m) (C : Contract n m) (w : Fin n → Rat) (ε : Rat)
"""
DECIDABLE += "".join(
    f"instance : Decidable ({use}) := by unfold {use.split()[0]}; infer_instance\n"
    for use in (
        *("Feasible I C", "Unsubsidised C", "EFS I C w ε", "EF I C w ε"),
        *(f"{name} I C w" for name in ("PROPS", "PROP", "EQS", "EQ", "EF1", "EFX")),
    )
)
DECIDABLE += "end\n"
VERDICTS = "#eval IO.print (all.map fun C => @decide (Fair C) (by unfold Fair; infer_instance))"


def random_instance(random, n, m):
    """Coarse numbers, so that ties, zeros and agents who would lose are common."""
    reward = [Fraction(random.randint(1, 3), 2) for _ in range(m)]
    probability = [[Fraction(random.randint(0, 4), 4) for _ in range(m)] for _ in range(n)]
    cost = [[p * Fraction(random.randint(0, 4), 6) for p in row] for row in probability]
    cost[0] = [min(c, p * r) for c, p, r in zip(cost[0], probability[0], reward, strict=True)]
    return Instance(reward, probability, cost)


def nudged(random, contract):
    owners, shares, subsidies = map(list, contract)
    numbers = random.choice([shares, shares, subsidies])
    numbers[random.randrange(len(numbers))] += Fraction(random.choice([-1, 1]), 1000)
    return IndexedContract(owners, shares, subsidies)


def random_contract(random, n, m):
    paid = random.choice([0, 0, 1])
    return IndexedContract(
        [random.randrange(n) for _ in range(m)],
        [Fraction(random.choice([3, 5, 6, 7, 8, 8, 8, 9]), 8) for _ in range(m)],
        [Fraction(paid * random.randrange(3), 4) for _ in range(n)],
    )


def questions(random, instance):
    """Each notion with the options that it takes, and contracts on the edges of all of them."""
    n, m = len(instance.agents), len(instance.tasks)
    weights = random.choice([None, [Fraction(random.randint(1, 5), 2) for _ in range(n)]])
    notions, contracts = {}, [random_contract(random, n, m) for _ in range(15)]
    for name in [*NOTIONS, *CONDITIONS]:
        options = {"epsilon": Fraction(1, 16) if "eps" in name else None, "weights": weights}
        if to_fairness(name, options["epsilon"]).subsidies and random.random() < 0.4:
            options["budget"] = Fraction(1, 20)
        notions[name] = to_fairness(name, **options, agents=instance.agents)
        if best := solve(instance, name, **options).contract:
            contracts += [to_indexed(instance, best), nudged(random, to_indexed(instance, best))]
    return notions, contracts


def test_the_definitions_agree_with_the_checker(lean):
    random, text, expected = Random(0), fixed_text("Model", "Welfare") + DECIDABLE, []
    verdicts = defaultdict(list)
    for number, (n, m) in enumerate(SIZES):
        instance = random_instance(random, n, m)
        numbers = instance.reward, instance.probability, instance.cost
        notions, contracts = questions(random, instance)
        text += f"namespace Case{number}\n{instance_text(instance)}"
        text += "".join(contract_text(f"c{at}", x) for at, x in enumerate(contracts))
        text += f"def all := [{', '.join(f'c{at}' for at in range(len(contracts)))}]\n"
        text += "#eval IO.print (OPT I :: all.map (revenue I))\n"
        earned = [revenue(Problem(*numbers, "none"), contract) for contract in contracts]
        expected.append(f"[{', '.join(map(str, [solve(instance, 'none').revenue, *earned]))}]")
        for at, (name, notion) in enumerate(notions.items()):
            text += f"namespace N{at}\n{fairness_text(notion, wording(notion, n).words, n, m)}"
            text += f"{VERDICTS}\nend N{at}\n"
            options = notion.epsilon or Fraction(0), notion.budget, notion.weights
            problem = Problem(*numbers, notion.name, *options)
            fair = [not any(breaches(problem, contract)) for contract in contracts]
            expected.append(str(fair).lower())
            verdicts[name] += fair
        text += f"end Case{number}\n"
    assert lean(text).messages == expected
    assert all(min(fair.count(True), fair.count(False)) >= 20 for fair in verdicts.values())
