import re
from fractions import Fraction
from math import lcm
from random import Random

import pytest

from exactefs import Instance, LimitError, export, solve
from exactefs.lean import costs, optimum
from exactefs.lean.optimum import contract_text, instance_text
from exactefs.lean.trees import all_offers
from exactefs.model.contract import to_indexed
from exactefs.paper import generate
from proofs_check.contract import Problem, revenue
from tests.conditions import random_condition, random_weights

EXAMPLE, TIERED = generate("example"), generate("tiered", agents=3, tasks=4)
SMALL = generate("tiered", agents=3, tasks=2)
TINY = Fraction(1, 10**30)
each_case = pytest.mark.parametrize(
    ("instance", "fairness"),
    [
        pytest.param(EXAMPLE, "efs", id="example"),
        pytest.param(generate("lower-bound", agents=5), "efs", id="lower-bound"),
        *(pytest.param(TIERED, name, id=name) for name in ("efs", "ef1", "efx", "props")),
    ],
)


def changed(text, old, new):
    assert old in text and old != new
    return text.replace(old, new)


def with_revenue(text, old, new):
    for place in ("best = {} ", "≤ {} :=", "earning ({})"):
        text = changed(text, place.format(old), place.format(new))
    return text


def test_an_export_stands_alone_whatever_the_names(lean):
    agents = ["-/ theorem x : False := sorry /-", "a\naxiom bad : False\r#exit\u2028#exit"]
    named = Instance(EXAMPLE.reward, EXAMPLE.probability, EXAMPLE.cost, agents, ['/- "«'])
    text = export(named, to="lean")
    assert text.endswith(
        "theorem optimal : Fair best ∧ revenue I best = 237/980 ∧\n"
        "    ∀ C, Fair C → revenue I C ≤ 237/980 :=\n"
        "  Proof.optimal Proof.accepted (by decide +kernel)\n\n"
        "#print axioms optimal\n"
    )
    assert lean(text).proves("optimal")


@each_case
def test_lean_accepts_the_optimum(check_export, instance, fairness):
    assert check_export(export(instance, to="lean", fairness=fairness)).proves("optimal")


@each_case
def test_lean_rejects_a_revenue_that_the_contract_does_not_earn(check_export, instance, fairness):
    text, earned = export(instance, to="lean", fairness=fairness), solve(instance, fairness).revenue
    assert check_export(with_revenue(text, earned, earned + TINY)).rejected == {"Feasible"}


@each_case
def test_lean_rejects_a_fair_contract_that_is_not_the_best(check_export, instance, fairness):
    best = solve(instance, fairness)
    contract = to_indexed(instance, best.contract)
    if fairness in ("ef1", "efx"):
        worse = to_indexed(instance, solve(instance, "ef").contract)
    else:
        worse = contract._replace(subsidies=[x + TINY for x in contract.subsidies])
    earned = revenue(Problem(instance.reward, instance.probability, instance.cost, "none"), worse)
    text = export(instance, to="lean", fairness=fairness)
    text = changed(text, contract_text("best", contract), contract_text("best", worse))
    assert check_export(with_revenue(text, best.revenue, earned)).rejected == {"check"}


@each_case
def test_lean_rejects_an_entry_that_makes_another_contract_better(check_export, instance, fairness):
    """An owner's cost falls, so the contract is still fair and earns the same."""
    best = solve(instance, fairness)
    for task, owner in enumerate(to_indexed(instance, best.contract).owners):
        cost = [list(row) for row in instance.cost]
        cost[owner][task] *= Fraction(999, 1000)
        cheaper = Instance(instance.reward, instance.probability, cost)
        if solve(cheaper, fairness).revenue > best.revenue:
            break
    text = export(instance, to="lean", fairness=fairness)
    text = changed(text, instance_text(instance), instance_text(cheaper))
    # With a denominator that fits, only the leaves are left to object.
    fitting = lcm(*(x.denominator for y in all_offers(cheaper) for x in (y.kept, *y.gains)))
    output = check_export(re.sub(r"Accepts I \d+", f"Accepts I {fitting}", text))
    assert output.rejected == {"check"}


def test_lean_rejects_the_proof_under_a_weaker_notion(check_export):
    text = export(SMALL, to="lean", fairness="ef")
    output = check_export(changed(text, "Feasible I C ∧ EF I C", "Feasible I C ∧ EFS I C"))
    assert output.code and not output.proves("optimal")


@pytest.mark.parametrize(
    ("fairness", "options", "words"),
    [
        ("efs", {"budget": "1/200"}, "EFS I C ∧\n  ∑ i, C.subsidy i ≤ 1/200"),
        ("efs", {"weights": "1,2,3"}, "EFS I C (w := w)"),
        ("eps-efs", {"epsilon": "1/50"}, "EFS I C (ε := ε)"),
        ("eps-ef", {"epsilon": "1/50", "weights": "3,2,1"}, "EF I C (w := w) (ε := ε)"),
        ("ef", {}, "EF I C"),
        ("ef1", {"weights": "5,1/2,1"}, "EF1 I C (w := w)"),
        ("efx", {"weights": "5,1/2,1"}, "EFX I C (w := w)"),
        ("prop", {"weights": "1,2,3"}, "PROP I C (w := w)"),
        ("eqs", {"weights": "1,2,3"}, "EQS I C (w := w)"),
        ("eq", {}, "EQ I C"),
        ("none", {}, "Unsubsidised C"),
        ("view(i,i) + s(i) >= 1/20", {}, "∀ i : Fin 3, view I C i i + C.subsidy i ≥ 1 / 20"),
        (
            "s(i) >= i/100 and 1 >= 1/2",
            {},
            "(C.subsidy 0 ≥ 1 / 100 ∧ C.subsidy 1 ≥ 2 / 100 ∧ C.subsidy 2 ≥ 3 / 100) ∧\n"
            "  (1 : Rat) ≥ 1 / 2",
        ),
    ],
)
def test_the_theorem_names_its_notion(check_export, fairness, options, words):
    text = export(SMALL, to="lean", fairness=fairness, **options)
    assert f"Prop :=\n  Feasible I C ∧ {words}\n" in text
    assert check_export(text).proves("optimal")


@pytest.mark.parametrize("seed", range(8))
def test_random_conditions_on_degenerate_instances(check_export, seed):
    random = Random(seed)
    n, m = random.randint(1, 3), random.randint(1, 3)
    rows = [
        [[Fraction(random.randrange(top), 4) for _ in range(m)] for _ in range(n)] for top in (5, 2)
    ]
    rows[1][0] = [0] * m
    instance = Instance([random.randrange(3) for _ in range(m)], *rows)
    options = {"fairness": random_condition(random, n), "weights": random_weights(random, n)}
    theorem = "optimal" if solve(instance, **options).contract else "impossible"
    assert check_export(export(instance, to="lean", **options)).proves(theorem)


def test_lean_proves_that_no_contract_is_fair_only_if_none_is(check_export):
    """Two tasks cannot bring three agents a gain, though a mix of contracts can."""
    text = export(SMALL, to="lean", fairness="view(i,i) >= 1/100")
    assert "theorem impossible : ¬∃ C, Fair C :=" in text and ".branch" in text
    assert check_export(text).proves("impossible")
    assert check_export(changed(text, "1 / 100", "0")).rejected == {"check"}


def test_every_batch_of_leaves_is_checked(check_export, monkeypatch):
    monkeypatch.setattr(costs, "BATCH_SECONDS", 0)
    monkeypatch.setattr(costs, "_GAIN", 0)
    text = export(SMALL, to="lean")
    last = text.count("=> by decide +kernel") - 1
    assert last > 0 and check_export(text).proves("optimal")
    assert check_export(
        re.sub(rf"\.leaf {last} \d+ \[.*?\]", f".leaf {last} 1 []", text)
    ).rejected == {"check"}
    assert check_export(changed(text, f"\n    | {last} => by decide +kernel", "")).code


@pytest.mark.parametrize(
    ("instance", "fairness", "reason"),
    [
        (generate("uniform", agents=30, tasks=30), "efs", "it has 30 agents × 30 tasks"),
        (TIERED, "sum(k*s(i), k, 1, 5000) <= 1", "its condition is too long"),
        (generate("tiered", agents=4, tasks=8), "ef1", "more than 5 minutes"),
    ],
)
def test_a_proof_past_the_kernels_size_is_refused_before_writing(
    tmp_path, instance, fairness, reason
):
    with pytest.raises(LimitError, match=f"past the size that Lean can check.*{reason}"):
        export(instance, to="lean", fairness=fairness, out=tmp_path / "Large.lean")
    assert list(tmp_path.iterdir()) == []


def test_a_search_that_does_not_end_is_refused(monkeypatch):
    monkeypatch.setattr(optimum, "SEARCH_SECONDS", 0)
    with pytest.raises(LimitError, match="no proof was found"):
        export(TIERED, to="lean")


def test_a_long_check_is_announced():
    notes = []
    export(TIERED, to="lean", notes=notes.append)
    assert notes == []
    export(generate("tiered", agents=4, tasks=6), to="lean", fairness="ef1", notes=notes.append)
    assert re.fullmatch(r"Lean will need roughly \d+0 seconds for this file\.", *notes)
