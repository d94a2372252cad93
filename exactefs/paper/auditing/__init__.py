"""The audit: each result of the paper, and how far it is checked.

May use the paper's constructions, the solvers and the checkers.
"""
