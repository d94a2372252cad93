import json
import random
import re
from fractions import Fraction

import highspy
import pytest
import z3
from hypothesis import given, settings, strategies as st

from exactefs import InputError, Instance, LimitError
from exactefs.api.solve import solve
from exactefs.files.exports.doubles import in_doubles
from exactefs.files.exports.export import export
from exactefs.files.exports.program import Constraint
from exactefs.strategies import instances
from tests.support import CASES, DATA, EXAMPLES, case, run

NOTIONS = ("efs", "ef", "eps-ef", "ef1", "efx", "none")
# Optima below a floating-point solver's tolerance are for Z3 alone.
MODERATE = [name for name in CASES if not name.startswith(("lower-bound", "sharp"))]
AWKWARD = [
    "<b>x</b>",
    "[red]y",
    "=1+1",
    "a_b & 50%",
    "$z$",
    "李",
    "x\nEnd\r(exit)\u2028",
    "9" * 999,
]


def options(notion):
    return {"fairness": notion, "epsilon": "1/50" if notion == "eps-ef" else None}


def highs_optimum(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", 0.0)
    solver.setOptionValue("mip_feasibility_tolerance", 1e-9)
    assert solver.readModel(str(path)) != highspy.HighsStatus.kError
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()


def z3_output(text):
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(context.ref(), text)


def z3_optimum(text):
    output = z3_output(text)
    assert output.startswith("sat\n(objectives")
    value = output.split("revenue")[1].split("\n)")[0]
    top, bottom, *_ = map(Fraction, [*re.findall(r"[\d.]+", value), 1])
    return -top / bottom if "-" in value else top / bottom


@pytest.mark.parametrize("to", ["lp", "mps"])
@pytest.mark.parametrize("name", MODERATE)
def test_highs_finds_each_known_optimum(name, to, tmp_path):
    for notion, optimum in CASES[name].items():
        export(case(name), to=to, out=tmp_path / f"model.{to}", **options(notion))
        assert highs_optimum(tmp_path / f"model.{to}") == pytest.approx(optimum, abs=1e-8), notion


@pytest.mark.parametrize("name", [name for name in CASES if "3x4" not in name])
def test_z3_finds_each_known_optimum_exactly(name):
    for notion, optimum in CASES[name].items():
        assert z3_optimum(export(case(name), to="smt2", **options(notion))) == optimum, notion


@pytest.mark.parametrize("listed", json.loads((DATA / "variants.json").read_text())[::2])
def test_both_peers_find_the_optimum_under_weights_and_conditions(listed, tmp_path):
    instance = Instance(**listed["instance"])
    for asked in map(dict, listed["optima"]):
        optimum, path = asked.pop("revenue"), tmp_path / "model.lp"
        export(instance, to="lp", out=path, **asked)
        exact = export(instance, to="smt2", **asked)
        if optimum is None:
            assert highs_optimum(path) is None, asked
            assert z3_output(exact.split("(maximize")[0] + "(check-sat)") == "unsat\n", asked
        else:
            assert highs_optimum(path) == pytest.approx(Fraction(optimum), abs=1e-7), asked
            assert z3_optimum(exact) == Fraction(optimum), asked


@settings(max_examples=40)
@given(instances(), st.sampled_from(NOTIONS))
def test_both_peers_agree_with_enumeration_on_ties_and_zeros(tmp_path_factory, instance, notion):
    optimum = solve(instance, method="enumerate", **options(notion)).revenue
    path = tmp_path_factory.mktemp("model") / "model.lp"
    export(instance, to="lp", out=path, **options(notion))
    assert highs_optimum(path) == pytest.approx(optimum, abs=1e-7)
    assert z3_optimum(export(instance, to="smt2", **options(notion))) == optimum


@pytest.mark.parametrize("seed", range(3))
def test_highs_is_not_misled_by_numbers_of_fifteen_digits(seed, tmp_path):
    draw = random.Random(seed).randrange
    chances = [[Fraction(draw(10**14, 10**15), 10**15) for _ in range(3)] for _ in range(4)]
    costs = [[Fraction(int(chance**2 * 10**6), 10**8) for chance in row] for row in chances]
    instance = Instance(["1/5"] * 3, chances, costs)
    assert "Exact" in export(instance, to="lp", out=tmp_path / "model.lp")
    assert highs_optimum(tmp_path / "model.lp") == pytest.approx(solve(instance).revenue, abs=1e-8)


def test_a_solver_without_maximize_can_test_a_bound_as_the_header_says():
    model = export(case("example-delta-0.001"), to="smt2").split("(maximize")[0]
    assert z3_output(model + "(assert (> revenue (/ 237 980)))(check-sat)") == "unsat\n"
    assert z3_output(model + "(assert (> revenue (/ 236 980)))(check-sat)") == "sat\n"


@pytest.mark.parametrize("to", ["lp", "mps", "smt2"])
def test_names_stay_in_comments_as_plain_text(to, tmp_path):
    # Only the first agent can work, so it takes the task at its wage and keeps nothing.
    count = len(AWKWARD)
    instance = Instance([1], [[1]] + [[0]] * (count - 1), [["1/4"]] * count, AWKWARD, ["\\* ;)"])
    text = export(instance, to=to, out=tmp_path / f"model.{to}")
    comments = [line for line in text.splitlines() if line[0] in "\\*;"]
    assert all(any(f'"{name}"' in line for line in comments) for name in AWKWARD[:6])
    assert re.fullmatch(r"[ -~]*", "".join(set(text.splitlines()) - set(comments)))
    assert max(len(line.encode()) for line in text.splitlines()) < 255
    assert (z3_optimum(text) if to == "smt2" else highs_optimum(tmp_path / f"model.{to}")) == 0.75


@pytest.mark.parametrize("to", ["lp", "mps"])
def test_thirds_are_written_exactly(to):
    notes = []
    text = export(Instance([1], [["2/3"]], [["1/7"]]), to=to, notes=notes.append)
    assert "Exact" in text.splitlines()[1]
    assert not notes
    assert not re.search(r"\d\.\d", text)


@pytest.mark.parametrize("to", ["lp", "mps"])
@pytest.mark.parametrize("cost", ["1e-20", "1e-400"])
def test_a_rounded_model_says_so_and_still_loads(to, cost, tmp_path):
    notes, path = [], tmp_path / f"model.{to}"
    text = export(Instance([1], [["2/3"]], [[cost]]), to=to, out=path, notes=notes.append)
    assert notes == [text.splitlines()[1][2:]]
    assert notes[0].startswith("Rounded to doubles: 1 of 4 rows, first effort_a1_t1")
    assert highs_optimum(path) == pytest.approx(2 / 3)


def test_a_number_beyond_any_double_is_exact_in_smt_and_finite_in_lp():
    instance = Instance(["1e6000"], [[1]], [[1]])
    assert f"1{'0' * 6000}.0" in export(instance, to="smt2")
    assert "inf" not in export(instance, to="lp")


@given(st.lists(st.fractions(max_denominator=10**9).filter(bool), min_size=2, max_size=3))
def test_a_row_called_exact_is_a_positive_multiple_of_the_true_row_as_doubles(numbers):
    *coefficients, bound = numbers
    row = in_doubles(Constraint("row", dict(zip("xy", coefficients, strict=False)), "<=", bound))
    read = [Fraction(float(text)) for text in (*row.terms.values(), row.bound)]
    if row.is_exact:
        (ratio,) = {double / true for double, true in zip(read, numbers, strict=True)}
        assert ratio > 0
    assert max(map(abs, read)) <= 10**15


@pytest.mark.parametrize(("integer", "is_exact"), [(2**53 - 1, True), (2**53 + 1, False)])
def test_exactness_ends_where_doubles_stop_holding_integers(integer, is_exact):
    row = in_doubles(Constraint("row", {"x": integer}, "<=", 1))
    assert row.is_exact is is_exact
    assert (Fraction(row.terms["x"]) / Fraction(row.bound) == integer) is is_exact


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"to": "smt"}, "Did you mean 'smt2'"),
        ({"to": "lp", "fairness": "eps-ef"}, "needs a tolerance"),
        ({"to": "lp"}, "task 't2'.*Assumption 2.1"),
    ],
)
def test_bad_requests_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        export(Instance([1, 1], [[1, 0]], [[0, 1]]), **keywords)


def test_unprofitable_tasks_can_be_dropped():
    text = export(Instance([1, 1], [[0, 1]], [[1, "1/3"]]), to="smt2", drop_unprofitable=True)
    assert z3_optimum(text) == Fraction(2, 3)


def test_a_model_too_large_to_use_is_refused():
    with pytest.raises(LimitError, match="1,040,000 gains"):
        export(Instance([1] * 26, [[1] * 26] * 200, [[0] * 26] * 200), to="lp")


@pytest.mark.parametrize(("budget", "optimum"), [("1/246", "9/1000"), ("1/245", "237/980")])
def test_a_budget_caps_the_subsidies(budget, optimum, tmp_path):
    # The second agent can be hired only if the first is paid 1/245.
    instance, path = case("example-delta-0.001"), tmp_path / "model.lp"
    assert z3_optimum(export(instance, to="smt2", budget=budget)) == Fraction(optimum)
    assert f"budget of {budget}" in export(instance, to="lp", budget=budget, out=path)
    assert highs_optimum(path) == pytest.approx(Fraction(optimum))


def test_the_command_exports_one_value_of_a_parameter():
    arguments = "export", EXAMPLES / "example-delta.json", "--to", "smt2", "--budget", "4*delta"
    assert z3_optimum(run(*arguments, "--at", "1/1000").stdout) == Fraction(9, 1000)
    refused = run(*arguments)
    assert (refused.returncode, "--at" in refused.stderr) == (2, True)


def test_the_command_prints_the_model():
    result = run("export", EXAMPLES / "example-3.2.json", "--to", "smt2")
    assert (result.returncode, result.stderr) == (0, "")
    assert z3_optimum(result.stdout) == Fraction(237, 980)


def test_the_command_does_not_overwrite_its_input(tmp_path):
    path = tmp_path / "team.csv"
    path.write_bytes((EXAMPLES / "team.csv").read_bytes())
    result = run("export", path, "--to", "lp", "--out", path)
    assert result.returncode == 2
    assert "also an input" in result.stderr
    assert path.read_bytes() == (EXAMPLES / "team.csv").read_bytes()
