"""The floats that guide the solver. Nothing here is trusted.

May use HiGHS and numpy, and returns suggestions only.
"""
