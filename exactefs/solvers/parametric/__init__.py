"""The optimum for every value of a parameter: exact solves at points, lifted to formulas.

May use the ordinary `solve`, the simplex and flint. The checker's own conditions say how far
each formula holds.
"""
