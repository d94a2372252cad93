"""From symbols to a tree: each of `terms`, `operators` and `conditions` extends the one before."""
