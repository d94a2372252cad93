"""Files that Lean checks: the texts of `proofs_check/lean`, and what an instance adds to them.

Nothing here is trusted. A fault yields a file that Lean rejects, or a theorem that reads wrongly.
"""
