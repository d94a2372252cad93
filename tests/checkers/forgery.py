"""Certificates as lists of JSON values, to be altered and handed to the checker."""

import json
from io import BufferedReader, BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from exactefs import solve
from proofs_check.certificate import check
from proofs_check.errors import Rejected
from tests.support import epsilon_for


def genuine(instance, fairness="efs", **options):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "proof.jsonl"
        solve(instance, fairness, epsilon=epsilon_for(fairness), certificate=path, **options)
        return [json.loads(line) for line in path.read_text().splitlines()]


def header(probability, cost, fairness, bound, reward=None, **more):
    """A header with no contract, written by hand."""

    def texts(row):
        return [str(number) for number in row]

    instance = {
        "agents": [f"a{i}" for i in range(len(cost))],
        "tasks": [f"t{k}" for k in range(len(cost[0]))],
        "reward": texts(reward or [1] * len(cost[0])),
        "probability": [texts(row) for row in probability],
        "cost": [texts(row) for row in cost],
    }
    first = {"format": "exactefs-certificate/1", "instance": instance, "fairness": fairness}
    return {**first, "bound": str(bound), **more}


def as_bytes(lines):
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def proved(lines):
    return check(BufferedReader(BytesIO(lines if isinstance(lines, bytes) else as_bytes(lines))))


def verdict(lines):
    """The status proved, or the reason for the rejection."""
    try:
        return proved(lines).status
    except Rejected as failure:
        return f"rejected: {failure}"
