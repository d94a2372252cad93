"""Exact weights under which known terms add up to 0, though one that is used is above 0."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from exactefs.lp.simplex import LinearProgram, Optimal, maximise
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Monomial

EXACT_COLUMNS = 40  # past this many, HiGHS first suggests which to use


def cancelling_weights(columns: Sequence[Fact]) -> dict[int, Fraction] | None:
    """The weights that are not 0, by the column's place. Only an equation's may be negative."""
    columns[0].term.algebra.spend(sum(3 + len(term.coefficients) for term, _ in columns))
    usable = _usable(columns)
    if not any(columns[at].relation == ">" for at in usable):
        return None
    if len(usable) > EXACT_COLUMNS:
        usable = _suggested(columns, usable)
    return _exactly(columns, usable) if usable else None


def _usable(columns: Sequence[Fact]) -> list[int]:
    """Leave out a column as long as one of its monomials cannot be cancelled by another."""
    holders: dict[tuple[Monomial, bool], set[int]] = defaultdict(set)

    def keys(at: int) -> list[tuple[Monomial, bool]]:
        term, relation = columns[at]
        if relation == "==":
            return [(monomial, side) for monomial in term.coefficients for side in (True, False)]
        return [(monomial, value > 0) for monomial, value in term.coefficients.items()]

    for at in range(len(columns)):
        for key in keys(at):
            holders[key].add(at)
    usable, pending = set(range(len(columns))), list(holders)
    while pending:
        monomial, side = pending.pop()
        mine, opposite = holders[monomial, side], holders[monomial, not side]
        if mine and (not opposite or len(mine | opposite) == 1):
            for at in list(mine):
                usable.remove(at)
                for key in keys(at):
                    holders[key].remove(at)
                    if len(holders[key]) < 2:
                        pending.append((key[0], not key[1]))
    return sorted(usable)


def _exactly(columns: Sequence[Fact], usable: list[int]) -> dict[int, Fraction] | None:
    rows: dict[Monomial | None, int] = {None: 0}
    signed = [(at, 1) for at in usable] + [
        (at, -1) for at in usable if columns[at].relation == "=="
    ]
    entries = [
        {rows.setdefault(m, len(rows)): side * c for m, c in columns[at].term.coefficients.items()}
        | ({0: 1} if columns[at].relation == ">" else {})
        for at, side in signed
    ]
    program = LinearProgram([0] * len(entries), entries, [1] + [0] * (len(rows) - 1), len(rows))
    algebra = columns[0].term.algebra
    answer = maximise(program, poll=lambda: algebra.spend(10 + len(rows) * (3 + len(rows) // 8)))
    if not isinstance(answer, Optimal):
        return None
    weights: dict[int, Fraction] = defaultdict(Fraction)
    for place, value in answer.point.items():
        at, side = signed[place]
        weights[at] += side * value * columns[at].term.denominator
    return {at: weight for at, weight in sorted(weights.items()) if weight}


def _suggested(columns: Sequence[Fact], usable: list[int]) -> list[int]:
    import highspy

    rows: dict[Monomial | None, int] = {None: 0}
    starts, places, values = [0], list[int](), list[float]()
    for term, relation in (columns[at] for at in usable):
        largest = max(map(abs, term.coefficients.values()), default=1)
        entries: dict[Monomial | None, float] = {None: 1.0} if relation == ">" else {}
        entries |= {monomial: value / largest for monomial, value in term.coefficients.items()}
        places += [rows.setdefault(monomial, len(rows)) for monomial in entries]
        values += entries.values()
        starts.append(len(places))
    columns[0].term.algebra.spend(2_000 + len(places) * (2 + len(rows) // 50))
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(usable), len(rows)
    free = [columns[at].relation == "==" for at in usable]
    program.col_cost_ = [0.0 if either else 1.0 for either in free]
    program.col_lower_ = [-highspy.kHighsInf if either else 0.0 for either in free]
    program.col_upper_ = [highspy.kHighsInf] * len(usable)
    program.row_lower_ = program.row_upper_ = [1.0] + [0.0] * (len(rows) - 1)
    matrix = program.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = starts, places, values
    solver = highspy.Highs()
    for option, value in (("output_flag", False), ("simplex_iteration_limit", 3_000)):
        solver.setOptionValue(option, value)
    solver.passModel(program)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return []
    return [at for at, x in zip(usable, solver.getSolution().col_value, strict=True) if x]
