"""Writing a certificate. docs/formats.md specifies it, and proofs_check reads it."""

import json
import os
from collections.abc import Iterable, Mapping
from fractions import Fraction

from exactefs.model.numbers import exact_text
from exactefs.solvers.bounds.exact import Incumbent
from exactefs.solvers.problem import SolverProblem
from exactefs.system.output import StrPath, whole_file
from proofs_check.fairness import FIRST_NOTIONS
from proofs_check.reader import FORMATS


def header(
    problem: SolverProblem,
    fixed: Mapping[int, int],
    incumbent: Incumbent,
    bound: Fraction,
    version: int,
) -> bytes:
    def texts(numbers: Iterable[Fraction]) -> list[str]:
        return [exact_text(number) for number in numbers]

    instance = problem.instance
    if problem.budget is not None:
        version = 2
    if problem.notion.weights or problem.notion.name not in FIRST_NOTIONS:
        version = 3
    fields: dict[str, object] = {"format": FORMATS[version], "fairness": problem.notion.name}
    if problem.notion.weights:
        fields["weights"] = texts(problem.notion.weights)
    if problem.notion.epsilon is not None:
        fields["epsilon"] = exact_text(problem.notion.epsilon)
    if problem.budget is not None:
        fields["budget"] = exact_text(problem.budget)
    if fixed:
        fields["fixed"] = sorted(fixed.items())
    fields["bound"] = exact_text(bound)
    if incumbent.contract is not None:
        owners, shares, subsidies = incumbent.contract
        fields["revenue"] = exact_text(incumbent.threshold)
        fields["contract"] = {
            "owners": owners,
            "shares": texts(shares),
            "subsidies": texts(subsidies),
        }
    fields["instance"] = {
        "agents": instance.agents,
        "tasks": instance.tasks,
        "reward": texts(instance.reward),
        "probability": [texts(row) for row in instance.probability],
        "cost": [texts(row) for row in instance.cost],
    }
    return json.dumps(fields).encode() + b"\n"


def write_certificate(path: StrPath, first_line: bytes, nodes: Iterable[bytes]) -> None:
    with whole_file(path) as stream:
        if os.fspath(path).endswith(".gz"):
            from gzip import GzipFile

            # No name and no date, so that one input gives one file.
            with GzipFile("", "wb", 6, stream, mtime=0) as packed:
                packed.write(first_line)
                packed.writelines(nodes)
        else:
            stream.write(first_line)
            stream.writelines(nodes)
