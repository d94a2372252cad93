"""Saved proofs are accepted and worded, and forged ones are rejected."""

import json
from copy import deepcopy

import pytest

from exactefs.explore.quantities import NAMES
from proofs_check.algebra.syntax import parse
from proofs_check.errors import Rejected, Unsupported
from proofs_check.reader import read_lines
from proofs_check.theorem.certificate import check_theorem
from proofs_check.theorem.statement import FORMAT, Statement, read_statement, worded
from proofs_check.work import METER, Allowance, setting
from tests.support import DATA


def saved(name):
    with (DATA / "formats" / name).open("rb") as stream:
        return list(read_lines(stream))


THIRD = saved("theorem-1.jsonl")  # 3*efs >= opt, for two agents and any number of tasks
FAMILY = saved("theorem-1-family.jsonl")
SIZES = saved("theorem-1-sizes.jsonl.gz")
HEADER = {"format": FORMAT, "conjecture": "opt >= 0", "agents": [1, 1], "tasks": [1, 1]}


def changed(lines, **header):
    return [{key: x for key, x in (lines[0] | header).items() if x is not None}, *lines[1:]]


def steps(*lines, conjecture="opt >= 0"):
    return [HEADER | {"conjecture": conjecture}, {"size": [1, 1]}, *lines]


# The largest welfare is not negative, and the supposition says that it is.
BY_HAND = [
    {"inequality": {"best(0)": "1"}},
    {"axiom": [2]},
    {"axiom": [-2]},
    {"clause": [], "from": [0, 1]},
]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (steps(*BY_HAND), "opt >= 0 holds for every instance with 1 agent and 1 task."),
        (THIRD, "3*efs >= opt holds for every instance with 2 agents and any number of tasks."),
        (
            changed(THIRD, tasks=[2, 5]),
            "3*efs >= opt holds for every instance with 2 agents and 2 to 5 tasks.",
        ),
        (
            SIZES,
            "2*ef1 >= opt and ef1 >= efx holds for every instance with 1 to 2 agents and 1 to 2 "
            "tasks in which every reward is 1 and opt > 0.",
        ),
        (
            FAMILY,
            "efs > ef implies subsidy > 0 holds for every instance with 2 agents and 1 task, if it "
            "has this form, for 0 < delta <= 1/10:\n  reward [1]\n"
            "  probability [[10*delta], [1/2]]\n  cost [[delta], [c]]",
        ),
    ],
    ids=["by hand", "any", "summed", "sizes", "family"],
)
def test_a_proof_is_accepted_for_what_it_proves(lines, words):
    proved = check_theorem(lines)
    assert worded(proved.statement) == words
    assert proved.steps == len(lines) - 1


@pytest.mark.parametrize(
    ("text", "may_lack"),
    [
        *((text, True) for text in ("opt/efs", "1/(m - 1)", "c(1, 2)", "eps_ef(opt - 1)")),
        *((text, False) for text in ("opt/3", "2^n/m", "abs(c(1, m))", "eps_ef(0.1)", "price")),
    ],
)
def test_the_words_say_when_a_conjecture_may_have_no_value(text, may_lack):
    """No instance meets the condition, so each size has a proof of one line."""
    header = HEADER | {"conjecture": f"{text} > 0 or opt > 0", "where": "1 < 0", "tasks": [1, 2]}
    lines = [header, {"size": [1, 1]}, {"axiom": []}, {"size": [1, 2]}, {"axiom": []}]
    assert ("wherever it has a value" in worded(check_theorem(lines).statement)) == may_lack


def test_a_condition_with_or_is_kept_apart_from_the_restrictions():
    header = HEADER | {
        "where": "ef > 0 or n > 1",
        "restrictions": ["zero-costs", "identical-agents"],
    }
    words = "in which all agents are alike and every cost is 0 and (ef > 0 or n > 1), wherever"
    assert words in worded(read_statement(header))


@pytest.mark.parametrize(
    "forged",
    [
        changed(THIRD, conjecture="2.99*efs >= opt"),
        changed(THIRD, conjecture="3*ef >= opt"),
        changed(THIRD, agents=[3, 3]),
        changed(THIRD, agents=[2, 3]),
        changed(THIRD, agents=[1, 2]),
        [THIRD[0] | {"agents": [3, 3]}, {"size": [3, 1]}, *THIRD[2:]],
        changed(THIRD, by=None),
        changed(THIRD, by=None, tasks=[2, 2]),
        changed(THIRD, where="opt > 1"),
        changed(SIZES, tasks=[1, 3]),
        changed(SIZES, tasks=[1, 1]),
        changed(SIZES, tasks="any", by="sums"),
        changed(SIZES, conjecture="1.9*ef1 >= opt and ef1 >= efx"),
        changed(SIZES, where="opt >= 0"),
        changed(FAMILY, conjecture="efs >= ef implies subsidy > 0"),
    ],
    ids=lambda lines: json.dumps(list(lines[0].values())[1:])[:70],
)
def test_a_proof_of_another_statement_is_rejected(forged):
    with pytest.raises(Rejected):
        check_theorem(forged)


def test_a_proof_that_needs_its_restriction_is_rejected_without_it():
    lines = steps({"inequality": {"c(0,0)": "-1"}}, *BY_HAND[1:], conjecture="c(1, 1) <= 0")
    family = {"reward": ["1"], "probability": [["t"]], "cost": [["0"]]}
    check_theorem(changed(lines, restrictions=["zero-costs"]))
    check_theorem(changed(lines, family=family))
    for header in ({}, {"restrictions": ["equal-rewards"]}, {"family": family | {"cost": [["t"]]}}):
        with pytest.raises(Rejected, match="line 4: this clause is no axiom"):
            check_theorem(changed(lines, **header))


def test_a_proof_with_an_unfair_contract_is_rejected():
    """Without its subsidy the contract leaves envy, so it bounds the optimum no longer."""
    forged = deepcopy(THIRD)
    paying = [line for line in forged if any(line.get("subsidies", ()))]
    assert paying
    for line in paying:
        line["subsidies"] = [{}, {}]
    with pytest.raises(Rejected, match="no axiom"):
        check_theorem(forged)


def test_a_contract_bounds_the_optimum_only_if_it_is_fair():
    offer = [
        {"constant": "0", "task": 0},
        {"offer": 0, "owners": [0], "shares": [0], "subsidies": [{}]},
    ]
    bound = {"inequality": {"revenue(0)": "1", "q(0,0)": "-1"}}
    works = {"inequality": {"c(0,0)": "-1"}}
    for literals, words in (([2, -3], "cut off"), ([2], "no axiom")):
        with pytest.raises(Rejected, match=words):
            check_theorem(steps(*offer, bound, works, {"axiom": literals}, conjecture="ef >= opt"))


def test_a_root_that_need_not_exist_is_not_taken_for_granted():
    """That the pay reaches 1 is an axiom only beside the condition that the value does."""
    root = {"root": {"": "1"}, "task": 0, "slopes": ["1"]}
    reaches = [{"inequality": {name: "1", "": "-1"}} for name in ("x(0,0)", "q(0,0)")]
    for literals, words in (([2, -3], "cut off"), ([2], "no axiom")):
        with pytest.raises(Rejected, match=words):
            check_theorem(steps(root, *reaches, {"axiom": literals}))


@pytest.mark.parametrize("name", ["x(0,0)", "u(0,0)", "a(0)", "anything"])
def test_a_root_cannot_rest_on_itself(name):
    with pytest.raises(Rejected, match="has not been declared"):
        check_theorem(steps({"root": {name: "1"}, "task": 0, "slopes": ["1"]}))


@pytest.mark.parametrize("lines", [THIRD, SIZES], ids=["any", "sizes"])
def test_a_proof_that_is_cut_off_is_rejected(lines):
    ends = [at for at, line in enumerate(lines) if "size" in line]
    for end in (0, *ends, ends[-1] + 1, len(lines) - 1):
        with pytest.raises(Rejected, match=f"^line {end + 1}: "):
            check_theorem(lines[:end])


@pytest.mark.parametrize("extra", [None, {}, BY_HAND[-1]])
def test_nothing_may_follow_the_last_line(extra):
    with pytest.raises(Rejected, match=r"^line 7: a line follows the last one$"):
        check_theorem(steps(*BY_HAND, extra))


def test_a_statement_is_not_proved_by_sums_nor_total_unless_it_says_so():
    statement = Statement(parse("opt >= 0"), range(1, 2), range(2, 3))
    assert statement.sizes == [(1, 2)]
    assert worded(statement).endswith("wherever it has a value.")


def test_a_form_may_name_every_unknown():
    form = dict.fromkeys(["", "r(0)", "q(0,0)", "c(0,0)", "best(0)"], "1")
    assert check_theorem(steps(*BY_HAND[:3], {"inequality": form}, BY_HAND[3]))


X, LESS_X = {"best(0)": "1"}, {"best(0)": "-1"}


@pytest.mark.parametrize(
    ("forms", "literals", "weights", "words"),
    [
        ([X, LESS_X], [2, 3], ["1", "1"], None),  # x >= 0 or x <= 0
        ([X, LESS_X], [-2, -3], ["1", "1"], "not absurd"),  # both may hold, at 0
        ([X, LESS_X | {"": "-1"}], [-2, -3], ["2", "2"], None),
        ([X, LESS_X | {"": "-1"}], [2, 3], ["1", "1"], "not absurd"),
        ([X, LESS_X | {"": "1"}], [2, 3], ["1", "1"], None),
        ([X, LESS_X | {"": "1"}], [-2, -3], ["1", "1"], "not absurd"),
        ([X], [2, -2], ["1", "1"], None),
        ([X], [-2, 2], ["1", "1"], None),
        ([X, LESS_X], [-2, -3, 2], ["1", "1", "0"], "not absurd"),
        ([X, LESS_X], [2, 3, -2], ["1", "1", "0"], None),
        ([X, LESS_X], [2, 3], ["1", "2"], "do not cancel"),
        ([X], [2, 2], ["1", "-1"], "no whole number"),
        ([X, LESS_X], [2, 3], ["1/2", "1/3"], "no whole number"),
        ([X, LESS_X], [2, 3], ["1"], "of length 2"),
        ([], [], [], "not absurd"),
        ([], [-1], ["1"], "other than inequalities"),
    ],
)
def test_a_lemma_needs_weights_that_make_its_denial_absurd(forms, literals, weights, words):
    lines = [*({"inequality": form} for form in forms), {"lemma": literals, "weights": weights}]
    with pytest.raises(Rejected, match=words or "cut off"):
        check_theorem(steps(*lines))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({"clause": [-4], "from": [1, 0]}, "cut off"),  # which is to say, accepted
        ({"clause": [-4], "from": [1]}, "does not follow"),
        ({"clause": [-4], "from": []}, "does not follow"),
        ({"clause": [], "from": [1, 0]}, "forces nothing"),
        ({"clause": [], "from": [0, 0]}, "does not follow"),
        ({"clause": [], "from": [2]}, "nothing that came before"),
        ({"clause": [], "from": [-1]}, "nothing that came before"),
        ({"clause": [], "from": [True]}, "nothing that came before"),
        ({"clause": [0], "from": [0]}, "nothing that came before"),
        ({"clause": [5], "from": [0]}, "nothing that came before"),
        ({"clause": ["2"], "from": [0]}, "not an integer"),
        ({"clause": [-4], "from": [1, 0], "note": ""}, "expected an object"),
        ({"axiom": []}, "no axiom"),
        ({"axiom": [4]}, "no axiom"),
        ({"inequality": ["best(0)"]}, "not an object"),
        ({"attain": 0}, "nothing that came before"),
        ({"constant": "1/2", "task": 1}, "out of range"),
        ({"constant": "1/2", "task": 0, "more": 1}, "expected an object"),
        ({"root": {}, "task": 0, "slopes": ["1"], "more": 1}, "expected an object"),
        ({"multiply": [0, 0], "slopes": ["1"]}, "expected an object"),
        ({"attaining": 0}, "expected an object"),
        ({"offer": 0, "owners": [0], "shares": [], "subsidies": [{}]}, "a share of each task"),
        ({"believe": [2]}, "expected an object"),
        ([], "no object"),
    ],
)
def test_a_faulty_step_is_rejected(line, words):
    """Proposition 4 is that both 2 and 3 hold. Clause 0 denies 2, and by clause 1, 4 implies 2."""
    start = [{"inequality": X}, {"inequality": {"c(0,0)": "1"}}, {"all": [2, 3]}]
    with pytest.raises(Rejected, match=words):
        check_theorem(steps(*start, {"axiom": [-2]}, {"axiom": [-4, 2]}, line))


ONE_BY_ONE = {"reward": ["1"], "probability": [["t"]], "cost": [["0"]]}


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ({"format": "exactefs-theorem/0"}, "not a file of the format"),
        ({"format": 2}, "not a file of the format"),
        ({"note": ""}, "expected an object"),
        *(({"agents": x}, "range of agents") for x in ([0, 1], [2, 1], [1, True], [1.0, 1.0])),
        ({"tasks": "any"}, "needs the rule for sums"),
        ({"by": "faith"}, "the only rule"),
        ({"restrictions": ["zero-costs", "zero-costs"]}, "there twice"),
        ({"restrictions": ["small"]}, "is unknown"),
        ({"conjecture": 1}, "not a string"),
        ({"conjecture": "opt"}, "expected a comparison"),
        ({"conjecture": "opt*opt >= 0"}, "not linear"),
        ({"family": ONE_BY_ONE, "by": "sums"}, "takes no family"),
        ({"family": ONE_BY_ONE, "agents": [1, 2]}, "one size"),
        ({"family": ONE_BY_ONE, "agents": [1, 2], "tasks": [1, 2]}, "one size"),
        ({"family": ONE_BY_ONE | {"cost": [["0", "0"]]}}, "of length 1"),
        ({"family": ONE_BY_ONE | {"note": ""}}, "expected an object"),
        *(({"family": ONE_BY_ONE | {"cost": [[name]]}}, "names a quantity") for name in NAMES),
        ({"family": ONE_BY_ONE, "tasks": "any", "by": "sums"}, "takes no family"),
        ({"family": ONE_BY_ONE | {"for": "r(1) > 0"}}, "names a quantity"),
        ({"family": ONE_BY_ONE | {"cost": [["t*t"]]}}, "not linear"),
    ],
)
def test_a_faulty_header_is_rejected(header, words):
    with pytest.raises(Rejected, match=words):
        check_theorem(changed(steps(*BY_HAND), **header))


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ({"format": "exactefs-theorem/2"}, "upgrade exactefs"),
        ({"agents": [1, 9]}, "limit of 8 agents"),
        ({"conjecture": "9^9^9 > opt"}, "past the limit"),
    ],
)
def test_what_is_past_a_limit_gets_no_verdict(header, words):
    with pytest.raises(Unsupported, match=f"^line [12]: .*{words}"):
        check_theorem(changed(steps(*BY_HAND), **header))


LONG = "1" + "0" * 4000


@pytest.mark.parametrize(
    "lines",
    [
        steps(conjecture="sum(sum(max(opt, k*j), k, 1, 300), j, 1, 300) >= 0"),
        steps(conjecture=" + ".join(["x" * 400] * 80) + " > 0"),
        steps(*[{"constant": "1/2", "task": 0}] * 2000),
        steps({"all": [1] * 30_000}),
        steps(*BY_HAND[:2], {"clause": [2], "from": [0] * 30_000}),
        steps(
            {"inequality": {"best(0)": LONG, "": "1"}}, {"lemma": [2] * 99, "weights": ["3"] * 99}
        ),
    ],
    ids=["ranges", "printing", "shares", "literals", "reasons", "weights"],
)
def test_all_work_is_metered(lines):
    with setting(METER, Allowance(20_000)), pytest.raises(Unsupported, match="limit on work"):
        check_theorem(lines)
