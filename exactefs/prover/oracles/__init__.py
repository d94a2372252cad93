"""Searches that suggest numbers and formulas, and know nothing of proofs."""
