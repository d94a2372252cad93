"""The search for symbolic proofs and counterexamples. It is not trusted: the kernel replays it.

May use flint, numpy, HiGHS, `exactefs.lp`, `exactefs.language` and `proofs_check`. It touches no
file. `decisions.decide` is the way in.
"""
