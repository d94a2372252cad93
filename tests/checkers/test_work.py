"""No small file keeps the checker busy, and no honest one is turned away."""

import gzip
from random import Random

import pytest

from exactefs.paper import generate
from proofs_check.digits import read_integer, write_integer
from proofs_check.errors import Rejected, Unsupported
from proofs_check.work import METER, Allowance, setting
from tests.checkers.forgery import as_bytes, genuine, header, proved

STEPS = 100_000  # a fiftieth of the usual allowance, for files that are as much smaller
NEW = {"format": "exactefs-certificate/3"}
ONES = "1" * 9999


def flat(n, m, fairness="efs", **more):
    return header([[1] * m] * n, [[0] * m] * n, fairness, m, **more) | NEW


def hostile():
    """Each is accepted, or at least checked to its end, where work is not metered."""
    yield "blank lines", as_bytes([flat(2, 1), {}]) + b"\n" * 100_000
    yield "blanks", as_bytes([flat(2, 1), {}]) + b" " * 5_000_000
    yield "capped rows", as_bytes([flat(2, 300, "ef1"), {"capped": [[0, 1, 0, 0]] * 3000}])
    yield "repeated rows", as_bytes([flat(30, 1, "props"), {"mu": [[0, 0, 0, 0]] * 9000}])
    yield "twins", as_bytes([flat(2, 900), {"branch": [0, 0], "twins": [1] * 9000}, {}, {}])
    yield "copies", as_bytes([flat(20, 2), {"branch": [0, 0], "copies": [1] * 20000}, {}, {}])
    yield "nodes", as_bytes([flat(2, 900), *[{"branch": [0, 0]}, {}] * 900, {}])
    yield "a long sum", as_bytes([flat(1, 1, "sum(1, k, 1, 10^5) >= 0"), {}])
    yield "a power", as_bytes([flat(1, 1, "3^3^13 >= 0"), {}])
    long = header([[1]] * 2, [[0]] * 2, "ef", 1)
    long["instance"]["probability"] = [[f"1/{ONES[:-2]}{i:02}"] for i in range(2)]
    yield "long denominators", as_bytes([long, *[{"branch": [0, 0]}, {}] * 200, {}])
    fixed = flat(1, 300, fixed=[[k, 0] for k in range(300)])
    fixed["instance"]["agents"] = ["a" * 10_000]
    yield "a long verdict", as_bytes([fixed, {}])


HOSTILE = dict(hostile())


@pytest.mark.parametrize("name", HOSTILE)
def test_a_small_file_cannot_ask_for_much_work(name):
    with setting(METER, Allowance(STEPS)), pytest.raises(Unsupported, match="limit on work"):
        proved(gzip.compress(HOSTILE[name]))


@pytest.mark.parametrize(
    ("fairness", "n", "m", "options"),
    [
        ("efs", 3, 100, {}),
        ("ef1", 4, 10, {}),
        ("efx", 3, 12, {}),
        ("props", 12, 20, {"weights": range(1, 13)}),
        ("ef", 3, 4, {"method": "enumerate"}),
    ],
)
def test_the_solvers_files_pay_their_way_even_when_compressed(fairness, n, m, options):
    lines = genuine(generate("tiered", agents=n, tasks=m, seed=1), fairness, **options)
    with setting(METER, Allowance(5_000)):
        assert proved(gzip.compress(as_bytes(lines))).status == "optimal"


@pytest.mark.parametrize("refusal", [Rejected, Unsupported])
def test_a_refusal_is_one_line(refusal):
    assert str(refusal("x\nAccepted\r\x1b[2K\u2028é")) == "x\\nAccepted\\r\\x1b[2K\\u2028é"


@pytest.mark.parametrize("length", [1, 541, 542, 600, 601, 1234, 4000])
def test_long_numbers_are_read_and_written_as_python_does(length):
    for number in (10**length - 1, 10 ** (length - 1), Random(length).randrange(10**length)):
        for signed in (number, -number):
            assert (write_integer(signed), read_integer(str(signed))) == (str(signed), signed)
