"""A fault in an expression as the package's own error, with carets under the place."""

from collections.abc import Iterator
from contextlib import contextmanager

from exactefs.model.errors import InputError, LimitError
from proofs_check.algebra.syntax import ExpressionError, TooLarge


@contextmanager
def pointing(
    place: str, text: str, caught: type[ExpressionError] = ExpressionError
) -> Iterator[None]:
    try:
        yield
    except caught as error:
        kind = LimitError if isinstance(error, TooLarge) else InputError
        raise kind(f"{place}: {error.pointing_at(text)}") from None
