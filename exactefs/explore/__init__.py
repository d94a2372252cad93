"""The conjecture language, the search for counterexamples, and sweeps.

May use the paper's families, files, the solvers and system; prints nothing.
"""
