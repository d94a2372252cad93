import json
import sys
from fractions import Fraction

import pytest

from exactefs.files.claims import read_claim
from exactefs.files.instances import read_instance
from proofs_check.digits import write_integer
from tests.files.oversize import HEADER, MEMORY_CAP, OVERSIZE, command_for, long_csv
from tests.files.workbooks import raw_workbook, row_xml
from tests.support import run


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
@pytest.mark.parametrize("name", OVERSIZE)
def test_input_past_a_limit_is_refused_under_a_memory_cap(name, tmp_path):
    path = tmp_path / OVERSIZE[name].file
    path.write_bytes(OVERSIZE[name].content())
    result = run(*command_for(path), preexec_fn=cap_memory)
    path.unlink()
    assert (result.returncode, result.stdout) == (2, "")
    assert OVERSIZE[name].words in result.stderr.splitlines()[-1]
    assert path.name in result.stderr
    assert len(result.stderr) < 1000


@pytest.mark.parametrize(("agents", "tasks"), [(200, 2), (1, 10_000)])
def test_a_table_at_a_limit_is_read(agents, tasks, save):
    instance = read_instance(save(long_csv(agents, tasks)))
    assert (len(instance.agents), len(instance.tasks)) == (agents, tasks)


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_passed_over(save):
    rows = row_xml(HEADER.decode().strip().split(",")) + row_xml(["a", "t", "1", "0", "7"])
    corner = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    assert read_instance(save(raw_workbook(rows + corner))).reward == (7,)


def test_empty_rows_down_to_the_end_of_a_sheet_do_not_count(save):
    assert read_instance(save(HEADER + b"a,t,1,0,7\r\n" + b",,,,\r\n" * 2**20)).reward == (7,)


def test_a_claim_in_csv_may_hold_more_digits_than_a_csv_field(save):
    digits = 140_000
    claim = read_claim(save(f'task,agent,share,revenue\nt,a,"1/1{"0" * digits}",1{"0" * digits}'))
    assert claim.revenue == 10**digits
    assert claim.contract.shares == {"t": Fraction(1, 10**digits)}


def test_a_number_of_6000_digits_is_read_solved_printed_and_checked(save, tmp_path):
    # One agent, paid exactly its cost: the revenue is 1 - cost.
    top, bottom = 10**5999 + 1, 7 * 10**5999
    path = save(f"{HEADER.decode()}a,t,1,{write_integer(top)}/{write_integer(bottom)},1\n")
    revenue = Fraction(bottom - top, bottom)
    solved = run("solve", path, "--json", "--certificate", tmp_path / "proof.jsonl")
    assert json.loads(solved.stdout)["revenue"] == "/".join(
        map(write_integer, revenue.as_integer_ratio())
    )
    assert "shortened" in run("solve", path).stdout
    assert run(tmp_path / "proof.jsonl", module="proofs_check").returncode == 0
    verified = run("verify", path, save(solved.stdout, "solution.json"), "--json")
    assert json.loads(verified.stdout)["verdict"] == "optimal"
