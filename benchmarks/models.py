"""The two mixed-integer models that the floating-point peers get.

The textbook one is the model that `exactefs export` writes, less its auxiliary variables.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import permutations, product

from exactefs import Instance

Row = dict[int, float]


@dataclass
class Model:
    """Maximise the objective over variables that are not negative."""

    objective: list[float] = field(default_factory=list)
    binary: list[int] = field(default_factory=list)
    rows: list[tuple[Row, str, float]] = field(default_factory=list)  # "<=" or "=="

    def variable(self, revenue: float = 0.0, binary: bool = False) -> int:
        self.objective.append(revenue)
        if binary:
            self.binary.append(len(self.objective) - 1)
        return len(self.objective) - 1


def build(instance: Instance, fairness: str, style: str) -> Model:
    """`kink` mixes the shares at which a gain bends; `textbook` has a variable for each gain."""
    n, m = len(instance.agents), len(instance.tasks)
    q = [[p * r for p, r in zip(row, instance.reward, strict=True)] for row in instance.probability]
    c = instance.cost
    wages = [
        {i: c[i][k] / (q[i][k] or 1) for i in range(n) if q[i][k] >= c[i][k]} for k in range(m)
    ]
    lines = [[(float(q[i][k]), float(c[i][k])) for k in range(m)] for i in range(n)]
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
                column = model.variable(float((1 - share) * q[j][k]))
                mix[column] = 1.0
                for i in able:
                    if wage[i] < share:
                        gains[i, j].setdefault(k, {})[column] = float(share * q[i][k] - c[i][k])
            model.rows.append((mix, "==", 0.0))
        else:
            model.objective[owner] = float(q[j][k])
            paid = model.variable(-float(q[j][k]))  # the share if j owns k, and otherwise 0
            model.rows.append(({paid: 1.0, owner: -1.0}, "<=", 0.0))
            model.rows.append(({paid: -1.0, owner: float(wage[j])}, "<=", 0.0))
            for i in able:
                value, cost = lines[i][k]
                gains[i, j][k] = {paid: value, owner: -cost}
    model.rows += [(dict.fromkeys(row.values(), 1.0), "==", 1.0) for row in owns]
    subsidy = [model.variable(-1.0) for _ in range(n)] if fairness == "efs" else []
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
        envy = {x: rate for row in seen.values() for x, rate in row.items()}
        envy |= {x: -rate for row in gains[i, i].values() for x, rate in row.items()}
        if subsidy:
            envy |= {subsidy[j]: 1.0, subsidy[i]: -1.0}
        if fairness == "efx" and seen:
            forgiven, largest = model.variable(), max(most.values())
            envy[forgiven] = -1.0
            for k in (k for k in range(m) if j in owns[k]):
                least = {x: -rate for x, rate in seen.get(k, {}).items()}
                model.rows.append(({**least, forgiven: 1.0, owns[k][j]: largest}, "<=", largest))
        model.rows.append((envy, "<=", 0.0))
    return model
