"""Instances, claims and results whose numbers are formulas in one parameter.

May use the rest of the model and proofs_check. sympy loads only when a caller asks for it.
"""
