"""One formula, as it was typed."""

from collections.abc import Collection

from proofs_check.algebra.syntax import Expression, parse


def read_formula(text: str, variables: Collection[str] = ()) -> Expression:
    """A condition or a number. `variables` are names known to be numbers: `n(n - 1)` multiplies."""
    return parse(text, list(variables))
