"""A folder of proofs, each held against the claim that it is for. Standard library only."""
