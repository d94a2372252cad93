"""Whole proofs: a saved one replays, and each way of spoiling it is rejected."""

import json
from copy import deepcopy

import pytest

from proofs_check.algebra import terms
from proofs_check.algebra.proofs import RULES, Replay, Theorem, check_proof, worded
from proofs_check.errors import Rejected, Unsupported
from tests.support import ROOT

SAVED = ROOT / "tests" / "data" / "formats" / "proof-1.jsonl"


@pytest.fixture
def lines():
    return [json.loads(line) for line in SAVED.read_text().splitlines()]


def proof(statement, *body, assume=(), integer=(), version=2):
    header = {"statement": statement, "assume": [*assume], "integer": [*integer]}
    return [{"format": f"exactefs-proof/{version}", **header}, *body]


def test_the_saved_proof_uses_every_rule_and_replays(lines):
    rules = [line["rule"] for line in lines if "rule" in line]
    assert set(rules) == set(RULES)
    expected = Theorem(
        "sum(k, k, 1, n) >= n and x^4 - abs(x) + 1 > 0", ("n >= 0",), ("n",), len(rules)
    )
    assert check_proof(lines) == expected


def test_the_saved_proof_of_the_second_version_replays():
    lines = list(map(json.loads, SAVED.with_name("proof-2.jsonl").read_text().splitlines()))
    assert lines[0]["format"] == "exactefs-proof/2"
    assert check_proof(lines).statement == lines[0]["statement"]


def test_what_is_proved_is_worded_as_it_was_read():
    theorem = check_proof(proof("2>(1)", {"goals": []}, assume=["0<n"], integer=["(n)"]))
    assert worded(theorem) == "2 > 1 has a value and is true wherever n is an integer, and 0 < n."
    theorem = check_proof(proof("2²≥0", {"goals": []}, version=1))
    assert worded(theorem) == "2^2 >= 0 has a value and is true for all real numbers."


@pytest.mark.parametrize(
    "change",
    [
        {"statement": "sum(k, k, 1, n) >= n + 1 and x^4 - abs(x) + 1 > 0"},
        {"statement": "sum(k, k, 1, n) >= n and x^4 - abs(x) + 1 > 1"},
        {"statement": "sum(k, k, 1, n) >= n and x^4 - abs(x) + 1 > 0 and x > 0"},
        {"statement": "sum(k, k, 1, n) >= n and x^4 - abs(x) + 1 + 0/x > 0"},
        {"statement": "sum(k, k, 1, n) <= n and x^4 - abs(x) + 1 > 0"},
        {"assume": ["n >= -1"]},
        {"assume": ["n >= 0 or x > 0"]},
        {"assume": []},
        {"integer": []},
        {"integer": ["x"]},
    ],
)
def test_a_proof_proves_no_other_claim(lines, change):
    with pytest.raises(Rejected, match=r"^line (?!1:)"):
        check_proof([lines[0] | change, *lines[1:]])


def test_a_proof_that_is_cut_off_anywhere_is_rejected(lines):
    for length in (1, 2, len(lines) // 2, len(lines) - 1):
        with pytest.raises(Rejected, match=f"^line {length + 1}: the proof is cut off"):
            check_proof(lines[:length])
    with pytest.raises(Rejected, match=r"^line 1: this is not a file"):
        check_proof([])


def test_nothing_may_follow_the_last_line(lines):
    with pytest.raises(Rejected, match="follows the last"):
        check_proof([*lines, {"variable": "y"}])


def test_skipping_any_condition_of_a_law_is_rejected_at_its_line(lines):
    places = [at for at, line in enumerate(lines) if line.get("rule") == "law" and line["by"]]
    assert len(places) > 2
    for at in places:
        for skipped in range(len(lines[at]["by"])):
            spoilt = deepcopy(lines)
            del spoilt[at]["by"][skipped]
            with pytest.raises(Rejected, match=f"^line {at + 1}: a condition is not shown"):
                check_proof(spoilt)


def test_each_goal_needs_its_own_step(lines):
    *first, second, third = lines[-1]["goals"]
    for goals, words in (([second], "other goals"), ([second, second], "not proved")):
        with pytest.raises(Rejected, match=words):
            check_proof([*lines[:-1], {"goals": first + goals}])
    assert check_proof([*lines[:-1], {"goals": [*first, second, third]}])


def test_supposing_the_statement_does_not_prove_it():
    body = {"variable": "x"}, {"rule": "suppose", "fact": [2, ">"]}, {"goals": [3]}
    with pytest.raises(Rejected, match="not proved"):
        check_proof(proof("x > 0", *body))


def test_a_range_in_a_file_binds_the_variable_that_it_names():
    body = [
        *({"variable": name} for name in "jn"),
        {"apply": "sum", "to": [2, 2, "1", 3]},
        {"apply": "product", "to": [2, 2, "1", 3]},
        {"polynomial": [[4], ["-1", 5]]},
        {"rule": "assumption", "fact": [3, "integer"], "clause": 0, "by": []},
        {"rule": "assumption", "fact": [6, ">"], "clause": 1, "by": []},
        {"goals": [7, 8]},
    ]
    text = "sum(k, k, 1, n) > product(k, k, 1, n)"
    assert check_proof(proof(text, *body, assume=[text])).steps == 2


@pytest.mark.parametrize(
    ("function", "count"),
    [
        *((name, 1) for name in ("inverse", "abs", "floor", "exp", "log", "factorial")),
        *(("power", 2), ("binomial", 2), ("sum", 4), ("product", 4), ("best", 4)),
    ],
)
def test_each_function_takes_its_own_number_of_terms(function, count):
    def applying(count):
        return proof(
            "1 > 0", {"variable": "x"}, {"apply": function, "to": [2] * count}, {"goals": []}
        )

    assert check_proof(applying(count))
    with pytest.raises(Rejected, match="length"):
        check_proof(applying(count + 1))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ([], "expected an object"),
        (7, "expected an object"),
        ({}, "keys"),
        ({"variable": 1}, "expected a string"),
        ({"variable": "y", "more": 1}, "keys"),
        ({"apply": "sqrt", "to": [2]}, "function is unknown"),
        ({"apply": "sum", "to": [2, "1", 2, 2]}, "index is not a variable"),
        ({"apply": "product", "to": [2, "1", 2, 2]}, "index is not a variable"),
        ({"apply": "best", "to": [2, "1", 2, 2]}, "index is not a variable"),
        ({"apply": "a[]", "to": []}, "needs an argument"),
        ({"goals": [3], "witnesses": [2]}, "other witnesses"),
        ({"polynomial": [[4]]}, "an earlier term"),
        ({"polynomial": [[3]]}, "an earlier term"),
        ({"polynomial": [[2.0]]}, "an earlier term"),
        ({"polynomial": [["1/0"]]}, "expected a number"),
        ({"rule": "trust", "fact": [2, ">"]}, "rule is unknown"),
        ({"rule": "suppose", "fact": [2, "<"]}, "relation is unknown"),
        ({"rule": "suppose", "fact": [2]}, "length 2"),
        ({"rule": "suppose", "fact": [2, ">"], "by": []}, "keys"),
        ({"rule": "assumption", "fact": [2, ">"], "clause": -1, "by": []}, "a clause"),
        ({"rule": "assumption", "fact": [2, ">"], "clause": False, "by": []}, "a clause"),
        ({"rule": "lemma", "fact": [2, ">"], "lemma": 4, "with": [], "by": []}, "an earlier step"),
        ({"rule": "lemma", "fact": [2, ">"], "lemma": 3, "with": [[2]], "by": []}, "length 2"),
        ({"goals": [2]}, "an earlier step"),
    ],
)
def test_a_malformed_line_is_rejected_by_its_number(line, words):
    start = {"variable": "x"}, {"rule": "suppose", "fact": [2, ">"]}
    with pytest.raises(Rejected, match=f"^line 4: .*{words}"):
        check_proof(proof("x > 0", *start, line, assume=["x > 0"]))


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"format": "exactefs-proof/3"}, Unsupported, "upgrade"),
        ({"format": "exactefs-certificate/1"}, Rejected, "not a file of the format"),
        ({"format": 1}, Rejected, "not a file of the format"),
        ({"proved": True}, Rejected, "keys"),
        ({"statement": "x +"}, Rejected, "statement cannot be read at character 4"),
        ({"statement": "x + 1"}, Rejected, "expected a comparison"),
        ({"statement": ["x > 0"]}, Rejected, "expected a string"),
        ({"statement": "x > " + "9" * 10_001}, Unsupported, "limit"),
        ({"assume": ["x + 1"]}, Rejected, "expected a comparison"),
        ({"assume": "x > 0"}, Rejected, "expected a list"),
        ({"integer": ["x + 1"]}, Rejected, "needs a name"),
    ],
)
def test_a_faulty_header_is_refused(change, error, words):
    with pytest.raises(error, match=f"^line 1: .*{words}"):
        check_proof([proof("1 > 0")[0] | change, {"goals": []}])


@pytest.mark.parametrize(
    "lines",
    [
        proof("1 > 0", *[{"polynomial": []}] * 3_000),
        proof("1 > 0", assume=["1 > " + " " * 3_000 + "0"]),
        proof("1 > 0", {"polynomial": [["3"]]}, *({"polynomial": [[k, k]]} for k in range(2, 30))),
    ],
    ids=["many lines", "long texts", "squaring"],
)
def test_a_file_that_asks_for_too_much_work_is_unsupported(lines, monkeypatch):
    monkeypatch.setattr(terms, "MAX_WORK", 50_000)
    with pytest.raises(Unsupported, match="operations"):
        check_proof(lines)


def test_each_text_and_each_line_counts_as_work():
    replay = Replay(proof("1 > 0")[0])
    before = replay.algebra.work
    replay.parsed("x + y", "")
    replay.read(2, {"goals": []})
    assert replay.algebra.work - before == (100 + 20 * 5 + 5 * 5) + 20


@pytest.mark.parametrize(
    ("action", "work"),
    [
        (lambda replay: replay.parsed("-" * 15 + "x", ""), 100 + 20 * 16 + 17 * (5 + 16 // 8)),
        (lambda replay: replay.parsed("-" * 7 + "x", ""), 100 + 20 * 8 + 9 * (5 + 8 // 8)),
        (lambda replay: replay.number("7" * 600), 3 + 3**2),
        (lambda replay: replay.terms_in([2] * 50), 50),
        (lambda replay: replay.premises([3] * 50), 50),
    ],
)
def test_deep_texts_long_numbers_and_long_lists_are_paid_for(action, work):
    replay = Replay(proof("1 > 0")[0])
    replay.read(2, {"variable": "x"})
    replay.read(3, {"rule": "suppose", "fact": [2, ">"]})
    before = replay.algebra.work
    action(replay)
    assert replay.algebra.work - before == work


@pytest.mark.parametrize("text", ["2x > x", "x² >= 0", "x \\ge x", "x = x", "δ == δ", "1e1 > 0"])
def test_a_new_proof_holds_the_plain_form_alone(text):
    with pytest.raises(Rejected, match=r"cannot be read at character \d+; it must be in the plain"):
        check_proof(proof(text, {"goals": []}))


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("key", ["statement", "assume", "integer"])
def test_a_rejection_quotes_nothing_of_the_file(version, key):
    text = "\\min_{\nAccepted\n} > 0"
    header = proof("1 > 0", version=version)[0] | {key: text if key == "statement" else [text]}
    with pytest.raises(Rejected, match="prove it again" if version == 1 else "plain") as raised:
        check_proof([header])
    assert "Accepted" not in str(raised.value)


def test_a_zeroth_power_is_one_except_in_the_first_version():
    assert check_proof(proof("0^0 == 1", {"goals": []}))
    with pytest.raises(Rejected, match="other goals"):
        check_proof(proof("0^0 == 1", {"goals": []}, version=1))


@pytest.mark.parametrize(
    ("assumption", "version", "said"),
    [("x^n > 0", 1, True), ("x^n > 0", 2, False), ("x^2 > 2^n", 1, False), ("x*n > 0", 1, False)],
)
def test_an_old_proof_says_so_where_it_assumes_that_no_power_is_zero_to_the_zero(
    assumption, version, said
):
    theorem = check_proof(proof("1 > 0", {"goals": []}, assume=[assumption], version=version))
    assert ("is 0^0" in worded(theorem)) == said


def test_a_premise_that_is_read_as_an_assumption_is_said_to_have_a_value():
    theorem = check_proof(proof("1/y > 0 and forall(x > 0, x) implies 1 > 0", {"goals": []}))
    assert worded(theorem).endswith("is true wherever its premises have a value.")


def test_the_first_version_knows_no_unknown_function():
    with pytest.raises(Rejected):
        check_proof(proof("max(1, 2) + foo(1, 2) > foo(1, 2)", {"goals": []}, version=1))


def test_an_assumption_for_all_indices_is_taken_at_one_but_not_at_another_parameter():
    def taking(variable, fact):
        body = [
            *({"variable": name} for name in ("k#1", "c", "j")),
            *({"apply": "a[]", "to": [index]} for index in (2, 4)),
            *({"polynomial": [[left], ["-1", right]]} for left, right in ((5, 3), (6, 3), (5, 4))),
            {"rule": "assumption", "fact": [7, ">"], "clause": 0, "by": []},
            {"rule": "lemma", "fact": [fact, ">"], "lemma": 10, "with": [[variable, 4]], "by": []},
            {"goals": [11]},
        ]
        statement = "a[j] > c" if variable == 2 else "forall(a[k] > j, k)"
        return check_proof(proof(statement, *body, assume=["forall(a[k] > c, k)"]))

    assert taking(2, 8).statement == "a[j] > c"
    with pytest.raises(Rejected, match="fix this variable"):
        taking(3, 9)


def test_the_last_line_gives_the_witnesses():
    body = {"variable": "x#1"}, {"polynomial": [[2], ["1"]]}, {"goals": [], "witnesses": [3]}
    assert check_proof(proof("forall(exists(y > x, y), x)", *body))
    with pytest.raises(Rejected, match="comes after it"):
        check_proof(proof("exists(forall(y > x, x), y)", *body))


def test_running_out_of_stack_is_a_limit_and_not_a_crash():
    def lines():
        yield proof("1 > 0")[0]
        raise RecursionError

    with pytest.raises(Unsupported, match=r"^line 2: .*too deeply"):
        check_proof(lines())


def test_no_wrong_value_anywhere_in_a_step_crashes_the_kernel(lines):
    firsts = {line["rule"]: at for at, line in reversed(list(enumerate(lines))) if "rule" in line}
    for at in firsts.values():
        for key in lines[at].keys() - {"note"}:
            for wrong in (None, [[None, {}]]):
                with pytest.raises(Rejected):
                    check_proof([*lines[:at], lines[at] | {key: wrong}, *lines[at + 1 :]])
