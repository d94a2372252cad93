"""The two mixed-integer models that the floating-point peers get, for `efs` and `ef`."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import permutations, product

from exactefs import Instance


@dataclass
class Model:
    """Maximise the objective over variables that are not negative."""

    objective: list[float] = field(default_factory=list)
    binary: list[int] = field(default_factory=list)
    rows: list[tuple[dict[int, float], str, float]] = field(default_factory=list)  # "<=" or "=="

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
    model = Model()
    owns: list[dict[int, float]] = [{} for _ in range(m)]
    view: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)  # [viewer, holder]
    for k, j in product(range(m), range(n)):
        able = [i for i in range(n) if q[i][k] >= c[i][k]]
        if j not in able:
            continue
        wage = {i: c[i][k] / (q[i][k] or 1) for i in able}
        owner = model.variable(binary=True)
        owns[k][owner] = 1.0
        if style == "kink":
            mix = {owner: -1.0}
            for share in sorted(b for b in {*wage.values(), 1} if b >= wage[j]):
                column = model.variable(float((1 - share) * q[j][k]))
                mix[column] = 1.0
                for i in able:
                    if wage[i] < share:
                        view[i, j][column] = float(share * q[i][k] - c[i][k])
            model.rows.append((mix, "==", 0.0))
        else:
            model.objective[owner] = float(q[j][k])
            paid = model.variable(-float(q[j][k]))  # the share if j owns k, and otherwise 0
            model.rows.append(({paid: 1.0, owner: -1.0}, "<=", 0.0))
            model.rows.append(({paid: -1.0, owner: float(wage[j])}, "<=", 0.0))
            for i in able:
                line = {paid: float(q[i][k]), owner: -float(c[i][k])}
                if i == j:
                    view[i, j].update(line)
                else:
                    gain = model.variable()
                    model.rows.append(({**line, gain: -1.0}, "<=", 0.0))
                    view[i, j][gain] = 1.0
    model.rows += [(row, "==", 1.0) for row in owns]
    subsidy = [model.variable(-1.0) for _ in range(n)] if fairness == "efs" else []
    for i, j in permutations(range(n), 2):
        envy = view[i, j] | {variable: -gain for variable, gain in view[i, i].items()}
        model.rows.append(
            (envy | ({subsidy[j]: 1.0, subsidy[i]: -1.0} if subsidy else {}), "<=", 0.0)
        )
    return model
