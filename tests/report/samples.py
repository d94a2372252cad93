"""Instances that are hard to show."""

import json
from fractions import Fraction

from exactefs import Instance
from exactefs.documents.forms import as_json
from exactefs.paper.families import random_instance

NAMES = ["<b>x</b>", "[red]y", "=1+1", "a_b & 50%", "$z$", "李"]
AWKWARD = Instance(
    reward=[1, 1],
    probability=[[0.1, 0.2], [0.3, 0.2], [0.5, 0.4], [0.6, 0.9], [0.8, 0.5], [0.9, 0.3]],
    cost=[[0.01, 0.01], [0.05, 0.02], [0.1, 0.1], [0.2, 0.3], [0.3, 0.2], [0.35, 0.05]],
    agents=NAMES,
    tasks=["\\input{x}~^#", "red\x1b[31m\nline\u202e"],
    note="Made up. </p><script>document.title = 'ran'</script> 100% $x$",
)
LARGE = random_instance("uniform", 10, 30, 1)
HARD = random_instance("tiered", 14, 40, 1)  # far beyond any test's time limit

# One agent keeps the whole welfare, 1 - 1/LONG, which has 6,000 digits above and below.
LONG = 10**6000
LONG_REVENUE = "9" * 6000 + "/1" + "0" * 6000
LONG_NUMBERS = Instance([1], [[1]], [[Fraction(1, LONG)]])


def saved(instance, path):
    path.write_text(json.dumps(as_json(instance)))
    return path
