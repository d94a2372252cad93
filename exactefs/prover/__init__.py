"""The search for symbolic proofs and counterexamples. It is not trusted: the kernel replays it.

May use flint, numpy, HiGHS, sympy, `exactefs.lp`, `exactefs.language`, `exactefs.notation` and
`proofs_check`. It touches no file. `decisions.decide` is the way in, and docs/prover.md the map.
"""
