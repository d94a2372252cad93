"""Conjectures, the search for counterexamples, shrinking and sweeps."""
