"""A linear program at an irrational value, where the optimum may jump or spike.

Numbers are flint polynomials in a root, reduced by its least polynomial. Such programs are few,
so this is the short criss-cross method, which needs no feasible start and cannot cycle.
"""

from collections.abc import Callable
from typing import Any

from flint import fmpq_poly


def optimal_basis(
    rows: list[list[Any]],
    equalities: int,
    least: Any,
    sign: Callable[[Any], int],
    poll: Callable[[], None],
) -> dict[int, bool] | None:
    """Each variable of an optimal basis, and whether it is positive; None if there is no solution.

    Each row ends with its limit, and the last is the objective, which must be bounded. Variables
    are numbered as in the simplex.
    """
    height, width = len(rows) - 1, len(rows[0]) - 1
    tableau = [
        [x % least for x in row[:-1]]
        + [fmpq_poly(int(slack == at >= equalities)) for slack in range(height)]
        + [row[-1] % least]
        for at, row in enumerate(rows)
    ]
    basis = list(range(width, width + height))

    def pivot(row: int, entering: int) -> None:
        scale = tableau[row][entering].xgcd(least)[1]
        tableau[row] = lead = [x * scale % least for x in tableau[row]]
        for at, other in enumerate(tableau):
            if at != row and (factor := other[entering]) != 0:
                poll()
                tableau[at] = [(x - factor * y) % least for x, y in zip(other, lead, strict=True)]
        basis[row] = entering

    for row in range(equalities):
        pivot(row, max(at for at in range(width) if tableau[row][at] != 0))
    while True:
        row_of = {variable: row for row, variable in enumerate(basis)}
        for at in range(width + height):
            if at in row_of and sign(tableau[row_of[at]][-1]) < 0:
                entries = enumerate(tableau[row_of[at]][:-1])
                entering = next((j for j, x in entries if sign(x) < 0), None)
                if entering is None:
                    return None
                pivot(row_of[at], entering)
                break
            if at not in row_of and sign(tableau[-1][at]) > 0:
                blocking = (row_of[j] for j in sorted(row_of) if sign(tableau[row_of[j]][at]) > 0)
                pivot(next(blocking), at)
                break
        else:
            return {variable: tableau[row][-1] != 0 for variable, row in row_of.items()}
