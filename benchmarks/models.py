"""The two mixed-integer models that the floating-point peers get.

The textbook one is the model that `exactefs export` writes, less its auxiliary variables.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from exactefs import Instance

Amount = float | Fraction
Row = dict[int, Amount]


class Notion(NamedTuple):
    name: str = "efs"
    weighted: bool = False

    def weights(self, instance: Instance) -> list[int]:
        """1, 2, 3, 1, 2, ... if it is weighted."""
        return [1 + agent % 3 * self.weighted for agent in range(len(instance.agents))]


@dataclass
class Model:
    """Maximise the objective over variables that are not negative."""

    objective: list[Amount] = field(default_factory=list)
    binary: list[int] = field(default_factory=list)
    rows: list[tuple[Row, str, Amount]] = field(default_factory=list)  # "<=" or "=="

    def variable(self, revenue: Amount = 0.0, binary: bool = False) -> int:
        self.objective.append(revenue)
        if binary:
            self.binary.append(len(self.objective) - 1)
        return len(self.objective) - 1


def build(instance: Instance, notion: Notion, style: str, number: type = float) -> Model:
    """`kink` mixes the shares at which a gain bends; `textbook` has a variable for each gain."""
    n, m = len(instance.agents), len(instance.tasks)
    fairness, weights = notion.name, notion.weights(instance)
    q = [[p * r for p, r in zip(row, instance.reward, strict=True)] for row in instance.probability]
    c = instance.cost
    wages = [
        {i: c[i][k] / (q[i][k] or 1) for i in range(n) if q[i][k] >= c[i][k]} for k in range(m)
    ]
    lines = [[(number(q[i][k]), number(c[i][k])) for k in range(m)] for i in range(n)]
    model = Model()
    owns: list[dict[int, int]] = [{} for _ in range(m)]
    gains: dict[tuple[int, int], dict[int, Row]] = defaultdict(dict)  # [viewer, holder][task]
    for k, j in product(range(m), range(n)):
        able = wage = wages[k]
        if j not in able:
            continue
        owner = model.variable(binary=True)
        owns[k][j] = owner
        if style == "kink":
            mix = {owner: -1.0}
            for share in sorted(b for b in {*wage.values(), 1} if b >= wage[j]):
                column = model.variable(number((1 - share) * q[j][k]))
                mix[column] = 1.0
                for i in able:
                    if wage[i] < share:
                        gains[i, j].setdefault(k, {})[column] = number(share * q[i][k] - c[i][k])
            model.rows.append((mix, "==", 0.0))
        else:
            model.objective[owner] = number(q[j][k])
            paid = model.variable(-number(q[j][k]))  # the share if j owns k, and otherwise 0
            model.rows.append(({paid: 1.0, owner: -1.0}, "<=", 0.0))
            model.rows.append(({paid: -1.0, owner: number(wage[j])}, "<=", 0.0))
            for i in able:
                value, cost = lines[i][k]
                gains[i, j][k] = {paid: value, owner: -cost}
    model.rows += [(dict.fromkeys(row.values(), 1.0), "==", 1.0) for row in owns]
    subsidy = [model.variable(-1.0) for _ in range(n)] if fairness in ("efs", "props") else []
    worths: list[Row] = [{} for _ in range(n)]  # under props: all that each agent sees elsewhere

    def own(i: int) -> Row:
        lot = {x: rate for row in gains[i, i].values() for x, rate in row.items()}
        return lot | ({subsidy[i]: 1.0} if subsidy else {})

    for i, j in permutations(range(n), 2):
        seen = gains[i, j]
        most = {k: lines[i][k][0] - lines[i][k][1] for k in seen}
        omits = {k: model.variable(binary=True) for k in seen if fairness == "ef1"}
        if omits:
            model.rows.append((dict.fromkeys(omits.values(), 1.0), "<=", 1.0))
        if style == "textbook" or omits:
            for k, line in seen.items():
                gain, omitted = model.variable(), {omits[k]: -most[k]} if omits else {}
                model.rows.append(({**line, **omitted, gain: -1.0}, "<=", 0.0))
                seen[k] = {gain: 1.0}
        theirs = {x: rate for row in seen.values() for x, rate in row.items()}
        theirs |= {subsidy[j]: 1.0} if subsidy else {}
        if fairness == "props":
            worths[i] |= theirs
            continue
        # The row is multiplied by both weights.
        envy = {x: rate * weights[i] for x, rate in theirs.items()}
        envy |= {x: -rate * weights[j] for x, rate in own(i).items()}
        if fairness == "efx" and seen:
            forgiven, largest = model.variable(), max(most.values())
            envy[forgiven] = -1.0
            for k in (k for k in range(m) if j in owns[k]):
                least = {x: -rate for x, rate in seen.get(k, {}).items()}
                model.rows.append(({**least, forgiven: 1.0, owns[k][j]: largest}, "<=", largest))
        model.rows.append((envy, "<=", 0.0))
    for i in range(n if fairness == "props" else 0):
        others = sum(weights) - weights[i]
        short = {x: rate * weights[i] for x, rate in worths[i].items()}
        model.rows.append((short | {x: -rate * others for x, rate in own(i).items()}, "<=", 0.0))
    return model


def lp_text(model: Model) -> str:
    """The model in the LP format, with every number as an exact fraction."""

    def terms(row: Row) -> str:
        rates = ((x, Fraction(rate)) for x, rate in row.items())
        return "\n ".join(f"{'+' if rate >= 0 else '-'} {abs(rate)} x{x}" for x, rate in rates)

    lines = ["Maximize", terms(dict(enumerate(model.objective))), "Subject To"]
    for at, (row, sense, right) in enumerate(model.rows):
        if row:
            lines.append(f"r{at}: {terms(row)} {sense.replace('==', '=')} {Fraction(right)}")
    return "\n".join([*lines, "Binary", *(f"x{x}" for x in model.binary), "End", ""])
