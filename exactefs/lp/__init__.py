"""Exact pivoting: over fractions, over polynomials and over number fields.

May use nothing else in the project.
"""
