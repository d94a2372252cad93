"""A linear program at an irrational value, where the optimum may jump or spike.

Numbers are polynomials in the root, reduced by its least polynomial. Such values are few, so this
is the short criss-cross method, which needs no feasible start and cannot cycle.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import fmpq_poly

from proofs_check.algebra.signs import Root, sign_at
from proofs_check.algebra.univariate import Dense, Ratio


def basis_at_root(
    variables: Sequence[Mapping[int, Dense]],
    signs: Sequence[int],
    limits: Sequence[Ratio],
    equalities: int,
    root: Root,
    poll: Callable[[], None],
) -> dict[int, bool] | None:
    """Each variable of an optimal basis, and whether it is positive; None if there is no solution.

    Row -1 is the objective, and the first variables are multiplied by their `signs`. Variables
    are numbered as in the simplex.
    """
    least = fmpq_poly([*root.polynomial])

    def number(polynomial: Dense) -> Any:
        return fmpq_poly([*polynomial]) % least

    def inverse(value: Any) -> Any:
        return value.xgcd(least)[1]

    def sign(value: Any) -> int:
        return sign_at(tuple(map(int, value.numer().coeffs())), root)

    height, width = len(limits), len(variables)
    flips = [*signs, *[1] * (width - len(signs))]
    tableau = [
        [number(x.get(row, ())) * flip for x, flip in zip(variables, flips, strict=True)]
        + [number((1,) if slack == row >= equalities else ()) for slack in range(height)]
        + [number(limit.top) * inverse(number(limit.bottom)) % least]
        for row, limit in (*enumerate(limits), (-1, Ratio(())))
    ]
    basis = list(range(width, width + height))

    def pivot(row: int, entering: int) -> None:
        poll()
        scale = inverse(tableau[row][entering])
        tableau[row] = lead = [x * scale % least for x in tableau[row]]
        for at, other in enumerate(tableau):
            if at != row and (factor := other[entering]) != 0:
                tableau[at] = [(x - factor * y) % least for x, y in zip(other, lead, strict=True)]
        basis[row] = entering

    for row in range(equalities):
        pivot(row, max(at for at in range(width) if tableau[row][at] != 0))
    while True:
        rows = {variable: row for row, variable in enumerate(basis)}
        for at in range(width + height):
            if at in rows and sign(tableau[rows[at]][-1]) < 0:
                entries = enumerate(tableau[rows[at]][:-1])
                entering = next((j for j, x in entries if sign(x) < 0), None)
                if entering is None:
                    return None
                pivot(rows[at], entering)
                break
            if at not in rows and sign(tableau[-1][at]) > 0:
                pivot(next(rows[j] for j in sorted(rows) if sign(tableau[rows[j]][at]) > 0), at)
                break
        else:
            return {variable: tableau[row][-1] != 0 for variable, row in rows.items()}
