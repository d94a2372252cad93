"""Conjectures for every instance of a size: a proof is replayed, a counterexample solved again."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import count

import pytest

from exactefs import InputError, Instance, LimitError, ParametricInstance, prove, refute, worst
from exactefs.explore.engine import certifying, loop
from exactefs.explore.fractions import plainest_between
from proofs_check.checking import check_file
from proofs_check.theorem.statement import worded
from tests.oracle import optimum
from tests.support import DATA, EXAMPLES, ROOT, run

ROWS = json.loads((DATA / "theorems.json").read_text())
SLOW = "85*efs >= opt"  # benchmarks.theorems has it
OPEN = {"reward": [1], "probability": [["10*delta"], ["1/2"]], "cost": [["delta"], ["c"]]}
RANGES = "0 < delta <= 1/10 and 0 <= c <= 1/2"


def replayed(path):
    with path.open("rb") as stream:
        return worded(check_file(stream).statement)


def rows(true):
    chosen = [row for row in ROWS if row["true"] == true and row["conjecture"] != SLOW]
    return [(row["conjecture"], row["agents"], row["tasks"]) for row in chosen]


@pytest.mark.parametrize(("conjecture", "agents", "tasks"), rows(True))
def test_true_conjectures_are_proved(conjecture, agents, tasks, tmp_path):
    proof = prove(conjecture, agents=agents, tasks=tasks, certificate=tmp_path / "proof.jsonl")
    assert (proof.status, proof.proved) == ("proved", ((agents, tasks),))
    sizes = f"{agents} agents and {'any number of' if tasks == 'any' else tasks} task"
    assert proof.theorem.startswith(f"{conjecture} holds for every instance with {sizes}")
    assert replayed(tmp_path / "proof.jsonl") == proof.theorem


@pytest.mark.parametrize(("conjecture", "agents", "tasks"), rows(False))
def test_false_conjectures_get_an_exact_counterexample(conjecture, agents, tasks, tmp_path):
    proof = prove(conjecture, agents=agents, tasks=tasks, certificate=tmp_path / "proof.jsonl")
    assert (proof.status, proof.minimal, list(tmp_path.iterdir())) == ("refuted", True, [])
    assert len(proof.instance.agents) == agents
    assert len(proof.instance.tasks) == (1 if tasks == "any" else tasks)
    for name in proof.values.keys() - {"subsidy"}:
        assert proof.values[name] == optimum(proof.instance, "none" if name == "opt" else name)
    values = [f"{name} == {value}" for name, value in proof.values.items()]
    assert prove(f"not ({conjecture})", assume=values).status == "proved"


@pytest.mark.parametrize(
    ("conjecture", "options"),
    [
        ("props == efs", {"tasks": 2}),
        ("eqs >= eq and eps_efs(opt/10) >= efs", {"tasks": 1}),
        ("efs_budget(subsidy) == efs", {"tasks": 1}),
        ("2*max(efs, ef1) >= opt", {"tasks": 2}),
        ("subsidy == 0 implies efs == ef", {"tasks": 2}),
        ("price <= 3", {}),
        ("efs == opt", {"tasks": 2, "zero_costs": True}),
        ("ef == opt", {"tasks": 2, "identical_agents": True}),
        ("efs >= opt - 1/2", {"tasks": 1, "equal_rewards": True}),
        ("4*ef >= opt", {"tasks": 1, "equal_rewards": True, "where": "least(p(i,1),i,1,n) >= 1/4"}),
    ],
)
def test_other_kinds_of_conjecture_are_proved(conjecture, options, tmp_path):
    proof = prove(conjecture, agents=2, **options, certificate=tmp_path / "proof.gz")
    assert replayed(tmp_path / "proof.gz") == proof.theorem
    restrictions = options.keys() - {"tasks"}
    if restrictions:
        loose = {"tasks": options["tasks"], "equal_rewards": "where" in options}
        assert prove(conjecture, agents=2, **loose).status == "refuted"


def test_a_counterexample_may_need_any_reward():
    assert prove("opt <= 5000", agents=1, tasks=1).values["opt"] > 5000


def test_a_bound_that_fails_for_one_task_gets_a_counterexample_of_the_size_asked():
    assert len(prove("2*efs >= opt", agents=2, tasks=2).instance.tasks) == 2


def test_without_the_rule_for_sums_any_number_of_tasks_can_only_be_refuted(tmp_path):
    proof = prove("efs >= ef", agents=2, tasks="any", certificate=tmp_path / "proof.jsonl")
    assert (proof.status, proof.proved) == ("unknown", ((2, 1), (2, 2), (2, 3), (2, 4)))
    assert (proof.theorem, list(tmp_path.iterdir())) == (None, [])
    assert len(prove("ef1 == opt", agents=2).instance.tasks) == 2


def test_example_3_2_with_two_parameters(tmp_path):
    proof = prove(
        "efs >= ef", instance=OPEN, parameter=RANGES, certificate=tmp_path / "proof.jsonl"
    )
    assert RANGES in replayed(tmp_path / "proof.jsonl") == proof.theorem
    proof = prove("ef >= efs", instance=OPEN, parameter=RANGES, out=tmp_path / "out")
    delta, c = proof.witness["delta"], proof.witness["c"]
    assert 0 < delta <= Fraction(1, 10)
    assert proof.instance == Instance([1], [[10 * delta], ["1/2"]], [[delta], [c]])
    assert optimum(proof.instance, "ef") < optimum(proof.instance, "efs") == proof.values["efs"]
    assert len(proof.files) == 3


@pytest.mark.parametrize(
    ("conjecture", "status"),
    [("ef == 9*delta", "refuted"), ("c > 1/20 implies ef == 9*delta", "proved")],
)
def test_a_conjecture_may_name_the_parameters(conjecture, status):
    assert prove(conjecture, instance=OPEN, parameter=RANGES).status == status


def test_a_family_is_read_from_a_table_a_file_or_an_instance(tmp_path):
    table = tmp_path / "team.csv"
    table.write_text(
        "agent,task,probability,cost,reward\nAnn,job,10*δ,δ,1\nBo,job,1/2,c,1\n", "utf-8"
    )
    proof = prove("ef >= efs", instance=table, parameter=["0 < δ <= 1/10", "c >= 0"])
    assert (proof.instance.agents, set(proof.witness)) == (("Ann", "Bo"), {"delta", "c"})
    formulas = ParametricInstance([1], [["t"]], [[0]], parameter="0 < t <= 1/2")
    for family in (EXAMPLES / "example-delta.json", formulas, formulas.at("1/2")):
        assert prove("0 < opt <= 9/10", instance=family).status == "proved"


def test_the_price_of_efx_has_no_bound():
    family = {"reward": [1, 1], "probability": [["t", 0], [1, "t"]], "cost": [[0, 1], ["1/2", 0]]}
    assert prove("efx == 2*t and opt == 1/2 + t", instance=family, parameter="0 < t <= 1/4").theorem


@pytest.mark.parametrize(
    ("conjecture", "options", "words"),
    [
        ("efs*ef <= opt", {"agents": 2}, "conjecture: this is not linear"),
        ("opt <= sqrt(n)*ef1", {"agents": 2}, "not a fraction"),
        ("welfare <= opt", {"agents": 2}, "cannot speak of welfare"),
        ("opt >= 0", {"agents": 2, "where": "p(1, 1) > 0"}, "where: .* only with --equal-rewards"),
        ("opt >= 0", {"agents": 2, "where": bool}, "Python function"),
        ("opt >= 0", {"tasks": 2}, "how many agents"),
        ("opt >= 0", {"agents": 2, "assume": "opt > 0"}, "Use where"),
        ("opt >= 0", {"agents": 2, "parameter": "t > 0"}, "Name that file"),
        ("opt >= 0", {"agents": 2, "tasks": 1, "where": "ef > efs"}, "nothing to prove"),
        ("1/(m - 1) < 0", {"agents": 2, "tasks": 1}, "nothing to prove"),
        ("opt < 0", {"instance": OPEN, "parameter": "delta > 1"}, "nothing to prove"),
        ("opt >= d", {"instance": OPEN}, "unknown name 'd'"),
        ("opt >= 0", {"instance": OPEN, "agents": 3}, "the instance has 2"),
        ("opt >= 0", {"instance": OPEN, "tasks": "any"}, "the instance has 1"),
        ("opt >= 0", {"instance": OPEN, "parameter": "c*delta < 1"}, "--for: this is not linear"),
        ("opt >= 0", {"instance": OPEN | {"reward": ["c^2"]}}, "reward, task 't1': this is not"),
        ("opt >= 0", {"instance": OPEN | {"reward": ["n"]}}, "n has another meaning"),
        ("opt >= 0", {"instance": OPEN | {"reward": ["NaN"]}}, "NaN is not a number"),
        ("opt >= 0", {"instance": OPEN | {"reward": [-1]}}, "is negative"),
    ],
)
def test_what_cannot_be_asked_is_refused_with_the_reason(conjecture, options, words):
    with pytest.raises(InputError, match=words):
        prove(conjecture, **options)


def test_a_size_past_the_limit_is_refused():
    with pytest.raises(LimitError, match="limit of 8"):
        prove("opt >= 0", agents="2..9")


def test_a_size_with_no_instance_is_pointed_out():
    proof = prove("ef1 >= ef", agents="1..2", tasks=1, where="ef < opt")
    assert (proof.status, proof.empty) == ("proved", ((1, 1),))


def test_a_stop_leaves_the_sizes_that_were_proved(monkeypatch):
    monkeypatch.setattr("exactefs.system.clock.REPORT_SECONDS", 0)
    seen = []
    proof = prove(
        "(n^n - 1)*efs >= (n - 1)*opt",
        agents="2..6",
        progress=seen.append,
        stop=lambda: bool(seen and seen[-1].done),
    )
    assert (proof.status, proof.proved[0], proof.reason) == (
        "unknown",
        (2, "any"),
        "It was interrupted.",
    )
    assert (seen[-1].stage, seen[-1].total) == ("proving", 5)
    assert prove("3*efs >= opt", agents=2, time_limit=0).reason == "The time limit was reached."
    assert prove("opt >= 0", agents=1, tasks=1, time_limit=float("inf")).status == "proved"


def test_workers_change_neither_the_proof_nor_the_counterexample(tmp_path):
    results = []
    for workers in (1, 2):
        path, sizes = tmp_path / f"{workers}.jsonl", {"agents": "1..2", "tasks": "1..2"}
        prove("2*ef1 >= opt", **sizes, certificate=path, workers=workers)
        results.append((path.read_bytes(), prove("ef == opt", **sizes, workers=workers)))
    assert results[0] == results[1]


def test_nothing_is_proved_on_the_solvers_word(monkeypatch):
    monkeypatch.setattr(loop.Smt, "check", lambda *_: "unsat")
    assert prove("3*efs >= opt", agents=2).status == "unknown"
    monkeypatch.setattr(loop, "certify", lambda *_: [{"axiom": []}])
    with pytest.raises(AssertionError, match="failed the check"):
        prove("3*efs >= opt", agents=2)


def test_a_log_that_calls_every_clause_a_lemma_still_gives_a_proof(monkeypatch):
    derived = loop.Smt.derived
    monkeypatch.setattr(loop.Smt, "derived", lambda smt: [(True, x) for _, x in derived(smt)])
    monkeypatch.setattr(
        certifying,
        "_may_cancel",
        lambda logic, x: bool(x) and all(certifying._denial(logic, y) for y in x),
    )
    assert prove("3*efs >= opt", agents=2).status == "proved"


@pytest.mark.parametrize("seed", range(2))
def test_refute_finds_that_efx_can_cost_more_than_half(seed):
    found = refute("2*efx >= opt", agents=2, seed=seed).instance
    assert 2 * optimum(found, "efx") < optimum(found, "none")


def test_it_is_the_engine_that_finds_what_hinges_on_a_tie(monkeypatch):
    options = {"agents": 2, "tasks": 1, "instances": 1500}
    assert refute("7*opt != 9*efs + 1/13", **options).refuted
    monkeypatch.setattr("exactefs.explore.conjectures.advice.HEAD_START", 10**6)
    assert not refute("7*opt != 9*efs + 1/13", **options).refuted


def test_an_equality_among_the_entries_does_not_cripple_the_search():
    options = {"agents": 3, "tasks": 1, "families": False, "instances": 3000}
    found = worst("opt/efs", where="p(1,1)+p(2,1)+p(3,1)==1", **options)
    assert sum(row[0] for row in found.instance.probability) == 1
    assert found.value > Fraction("12.9")


@pytest.mark.parametrize(
    ("expression", "agents", "tasks", "bound"),
    [
        ("opt/efs", 3, 1, 13),
        ("subsidy/opt", 2, 1, Fraction(1, 3)),
        ("0 - efs/opt", 2, "1..2", Fraction(-1, 3)),
    ],
)
def test_a_worst_case_becomes_a_proved_constant(expression, agents, tasks, bound, tmp_path):
    path = tmp_path / "bound.jsonl"
    found = worst(
        expression, agents=agents, tasks=tasks, instances=500, prove=True, certificate=path
    )
    assert (found.status, found.bound) == ("proved", bound)
    assert bound - abs(bound) / 100 < found.value < bound
    assert replayed(path) == found.theorem


@pytest.mark.parametrize(("expression", "tasks"), [("opt/ef", 1), ("opt", 1)])
def test_a_value_that_keeps_growing_looks_unbounded(expression, tasks):
    found = worst(expression, agents=2, tasks=tasks, instances=200, prove=True)
    assert (found.status, found.bound) == ("unbounded", None)
    assert found.value > 10**6


def test_a_bound_that_cannot_be_proved_is_refused_before_the_search():
    with pytest.raises(InputError, match="not linear"):
        worst("opt*efs", prove=True, stop=pytest.fail)
    with pytest.raises(InputError, match="goes with --prove"):
        worst("opt", certificate="proof.jsonl")


def test_the_plainest_fraction_has_the_least_denominator():
    ends = sorted({Fraction(top, bottom) for top in range(-9, 10) for bottom in (1, 4, 7, 9)})
    for at, low in enumerate(ends):
        for high in ends[at : at + 4]:
            bottom = next(x for x in count(1) if -(-low * x // 1) <= high * x)
            found = plainest_between(low, high)
            assert (low <= found <= high, found.denominator) == (True, bottom)


def test_the_command_gives_the_usual_exit_codes_and_a_proof_that_needs_nothing_installed(tmp_path):
    path = tmp_path / "proof.jsonl"
    for conjecture, code, status in (
        ("3*efs >= opt", 0, "proved"),
        ("2*efs >= opt", 1, "refuted"),
        ("opt >= efs", 3, "unknown"),
    ):
        done = run("prove", conjecture, "--agents", 2, "--json", "--certificate", path)
        assert (done.returncode, json.loads(done.stdout)["status"]) == (code, status)
    checked = subprocess.run(
        [sys.executable, "-S", "-m", "proofs_check", path], cwd=ROOT, capture_output=True, text=True
    )
    assert checked.returncode == 0
    assert "2 agents and any number of tasks" in checked.stdout


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--zero-costs"], "--zero-costs goes with --agents"),
        (["--agents", 2, "--steps"], "--steps is for"),
    ],
)
def test_flags_of_the_other_kind_of_statement_are_refused(flags, words):
    done = run("prove", "opt >= 0", *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
