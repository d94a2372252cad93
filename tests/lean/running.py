"""Running Lean, and reading what it prints."""

import json
import re
import subprocess
from typing import NamedTuple

STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


class Output(NamedTuple):
    code: int
    messages: list[str]

    def proves(self, *theorems):
        """Lean printed nothing but the axioms of these theorems, and those are its own three."""
        lines = [re.fullmatch(r"'(\w+)' depends on axioms: \[(.*)\]", x) for x in self.messages]
        return (
            self.code == 0
            and [line and line[1] for line in lines] == list(theorems)
            and all(set(line[2].split(", ")) <= STANDARD_AXIOMS for line in lines)
        )

    @property
    def rejected(self):
        """The first word of each step that the kernel did not find true."""
        steps = [re.match(r"Tactic `decide` .*proposition\s+\(?(\w+)", x) for x in self.messages]
        return {step[1] for step in steps if step and self.code}


def run_lean(text, *flags, env=None):
    command = ["lean", "--stdin", "--json", *flags]
    done = subprocess.run(command, input=text, env=env, capture_output=True, encoding="utf-8")
    assert not done.stderr, done.stderr
    return Output(done.returncode, [json.loads(x)["data"] for x in done.stdout.split("\n") if x])
