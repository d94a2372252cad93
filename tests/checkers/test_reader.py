"""Malformed certificates, the limits, and the checker as a program."""

import ast
import gzip
import shutil
import subprocess
import sys
from contextlib import suppress
from copy import deepcopy
from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

from exactefs.model import limits
from proofs_check import reader
from proofs_check.digits import read_integer, write_integer
from proofs_check.errors import Rejected, Unsupported
from tests.checkers.forgery import as_bytes, genuine, header, proved, verdict
from tests.support import CASES, DATA, ROOT, case, checked

GOOD = genuine(case("example-delta-0.001"))


def test_a_saved_certificate_under_a_budget_is_accepted():
    header, status, _ = checked(DATA / "formats" / "certificate-2-budget.jsonl")
    assert (status, header.revenue, header.problem.budget) == ("optimal", F(9, 1000), F(1, 300))


@pytest.mark.parametrize(
    ("file", "name", "fairness"),
    [
        ("certificate-1.jsonl", "tiered-3x4-1", "efs"),
        ("certificate-1-ef1.jsonl.gz", "tiered-2x4-1", "ef1"),
        ("certificate-2-ef1.jsonl", "tiered-3x4-1", "ef1"),
        ("certificate-2-efx.jsonl", "tiered-3x4-1", "efx"),
    ],
)
def test_saved_certificates_of_each_format_are_accepted(file, name, fairness):
    result = checked(DATA / "formats" / file)
    assert (result.status, result.header.revenue) == ("optimal", CASES[name][fairness])


def test_a_byte_order_mark_other_line_ends_and_blank_lines_do_no_harm():
    assert verdict(b"\xef\xbb\xbf" + as_bytes(GOOD).replace(b"\n", b"\r\n\r\n")) == "optimal"


def test_a_damaged_archive_is_rejected():
    packed = gzip.compress(as_bytes(GOOD))
    assert "damaged" in verdict(packed[:-5])
    assert "damaged" in verdict(packed[:-8] + bytes(8))


def changed(path, value):
    lines = place = deepcopy(GOOD)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return lines


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ((0, "format"), "exactefs-solution/1", "not a file of the format"),
        ((0, "fairness"), "fair", "unknown"),
        ((0, "epsilon"), "1", "epsilon goes with eps-ef"),
        ((0, "bound"), 0.25, "number in a string"),
        ((0, "bound"), "1/0", "number in a string"),
        ((0, "bound"), "1e999999999", "number in a string"),
        ((0, "fixed"), [[0, 1], [0, 1]], "fixed twice"),
        ((0, "surplus"), 1, "keys"),
        ((0, "instance", "probability", 0, 0), "2", "above 1"),
        ((0, "instance", "cost", 0, 0), "-1", "negative"),
        ((0, "instance", "cost", 0), [], "length 1"),
        ((0, "instance", "agents"), ["a", "a"], "twice"),
        ((0, "instance", "tasks"), [], "names"),
        ((0, "contract", "owners", 0), -1, "out of range"),
        ((0, "contract", "owners", 0), True, "out of range"),
        ((0, "contract", "subsidies"), ["0"], "length 2"),
        ((1,), {"unit": 0}, "positive integer"),
        ((1,), {"mu": [[0, 1, 0.5]]}, "not an integer"),
        ((1,), {"mu": [[0, 1]]}, "three or four"),
        ((1,), {"branch": [1, 0]}, "out of range"),
        ((1,), {"branch": [0, 0], "split": [0, 1]}, "both"),
        ((1,), {"twins": [0]}, "branch is missing"),
    ],
)
def test_a_malformed_part_is_rejected_by_name(path, value, words):
    assert words in verdict(changed(path, value))


def test_a_repeated_key_or_deep_nesting_is_rejected():
    assert "key appears twice" in verdict(as_bytes(GOOD).replace(b"{", b'{"bound": "9", ', 1))
    assert "not valid JSON" in verdict(b"[" * 100_000)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (changed((0, "format"), "exactefs-certificate/4"), "newer"),
        (changed((0, "bound"), "1" * 1_000_001), "1,000,000 digits"),
        (changed((0, "instance", "reward", 0), "1" * 10_001), "10,000 digits"),
        ([header([[1]] * 201, [[0]] * 201, "efs", 1), {}], "200 agents"),
    ],
)
def test_what_is_past_a_limit_or_newer_is_not_judged(lines, words):
    with pytest.raises(Unsupported, match=words):
        proved(lines)


def test_the_checker_and_the_solver_have_the_same_limits():
    for name in ("AGENTS", "TASKS", "PAIRS", "INSTANCE_DIGITS"):
        assert getattr(reader, name) == getattr(limits, name)
    assert reader.DIGITS == limits.RESULT_DIGITS


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from paths(value[key], (*path, key))


JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 3) | st.floats() | st.text("0123/-e ", max_size=4),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["mu", ""]), inner),
    max_leaves=6,
)


@settings(max_examples=400)
@given(st.builds(changed, st.sampled_from(list(paths(GOOD))), JSON) | st.binary())
def test_any_damage_gives_a_clean_error_or_a_true_statement(lines):
    with suppress(Rejected, Unsupported):
        result = proved(lines)
        same = result.header.problem == proved(GOOD).header.problem
        assert not same or result.header.bound >= F(237, 980)


@pytest.mark.parametrize("digits", [1, 599, 600, 601, 4301, 20_000])
def test_long_integers_go_to_text_and_back(digits):
    for text, number in (
        ("9" * digits, 10**digits - 1),
        (f"-1{'0' * digits}7", -(10 ** (digits + 1)) - 7),
    ):
        assert write_integer(number) == text
        assert read_integer(text) == number


def test_the_trusted_files_import_the_standard_library_alone_and_assert_nothing():
    for path in (ROOT / "proofs_check").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not isinstance(node, ast.Assert)
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name)
                assert module.split(".")[0] in {"proofs_check", *sys.stdlib_module_names}


@pytest.mark.parametrize("flags", [["-S"], ["-S", "-O"], ["-S", "-X", "int_max_str_digits=640"]])
def test_a_copy_of_the_folder_judges_files_with_nothing_installed(flags, tmp_path):
    shutil.copytree(ROOT / "proofs_check", tmp_path / "proofs_check")
    instance = case("example-delta-0.001")

    def judge(text):
        command = [sys.executable, "-E", *flags, "-m", "proofs_check", "-"]
        done = subprocess.run(command, input=text, capture_output=True, cwd=tmp_path)
        return done.returncode, " ".join((done.stdout + done.stderr).decode().split())

    code, words = judge(as_bytes(GOOD))
    assert code == 0
    assert "no efs contract earns more than 237/980, and the file's contract earns exactly" in words
    assert judge(b"") == (1, "Rejected: header: the file is empty.")
    assert judge(as_bytes([GOOD[0], {}]))[0] == 1
    assert judge(as_bytes(changed((0, "contract", "subsidies", 0), "0")))[0] == 1
    assert judge(as_bytes(changed((0, "format"), "exactefs-certificate/4")))[0] == 2
    assert judge(as_bytes(changed((0, "bound"), "1" + "0" * 5000)))[0] == 3
    code, words = judge(as_bytes(genuine(instance, allocation={"t1": "a2"})))
    assert code == 3
    assert "that gives 't1' to 'a2'" in words
    code, words = judge(as_bytes(genuine(instance, "ef", allocation={"t1": "a2"})))
    assert code == 3
    assert "there is no ef contract that gives" in words


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_certificate_saved_as_utf_16_is_read(encoding, pack):
    # The name holds the byte of a line feed, and the padding puts a line across two blocks.
    text = as_bytes(GOOD).decode().replace('"a1"', '"\u010a\U0001f600"' + " " * 40_000)
    saved = ("\ufeff" + text.replace("\n", "\r\n")).encode(encoding)
    assert proved(pack(saved)).header.agents == ["\u010a\U0001f600", "a2"]
    assert verdict(pack(saved[:-4])) == "optimal"
    assert "cut off" in verdict(pack(saved[:-5]))


def test_a_line_of_utf_16_has_the_same_limit(monkeypatch):
    monkeypatch.setattr(reader, "LINE_BYTES", 1000)
    with pytest.raises(Unsupported, match="1,000 bytes in a line"):
        proved((" " * 100_000).encode("utf-16"))
