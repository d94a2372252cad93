"""Branch and bound: subproblems, the order of the search, its workers and its proof.

May use the bounds. Floats here order the search, and decide nothing.
"""
