"""Use `exactefs.notation.letters`."""

from proofs_check.released.latex import LETTERS

__all__ = ["LETTERS"]
