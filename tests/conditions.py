"""Random conditions of one's own, many of which tell agents apart or exclude every contract."""

import re
from fractions import Fraction

FACTORS = ("1", "1", "1", "1/2", "3/4", "2", "3", "1/w(i)", "w(i)/W", "1/n")
CONSTANTS = ("0", "0", "0", "1/100", "1/20", "1/4", "-1/50", "-1/5")


def random_weights(random, n):
    return [random.choice([1, 1, 2, 3, Fraction(1, 2), Fraction(7, 3)]) for _ in range(n)]


def random_condition(random, n):
    """It names `w`, so it takes weights."""
    pays = random.random() < 0.6
    comparisons = [_comparison(random, n, pays) for _ in range(random.choice([1, 1, 2]))]
    first, rest = comparisons[0], comparisons[1:]
    return " and ".join([first if re.search(r"\bw\(", first) else f"0*w(1) + {first}", *rest])


def _comparison(random, n, pays):
    # A numbered agent makes the rows tell identical agents apart.
    one, other = random.choice([("i", "j"), ("i", "j"), (random.randint(1, n), "j"), ("i", "i")])

    def lot(viewer, holder):
        paid = f" + s({holder})" * (pays and random.random() < 0.8)
        factor = random.choice(FACTORS).replace("(i)", f"({holder})")
        return f"(view({viewer},{holder}){paid})*{factor}"

    constant = random.choice(CONSTANTS)
    kind = random.choice(["envy", "envy", "part", "earnings", "equal", "floor", "ceiling"])
    if kind == "envy":
        return f"{lot(one, one)} >= {lot(one, other)} + {constant}"
    if kind == "part":
        return f"sum({lot(one, 'k')}, k, 1, n)/n + {constant} <= {lot(one, one)}"
    if kind in ("earnings", "equal"):
        return f"{lot(one, one)} {'==' if kind == 'equal' else '>='} {lot(other, other)}"
    return f"{lot(one, one)} {'>=' if kind == 'floor' else '<='} {constant.lstrip('-')}"
