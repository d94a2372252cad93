"""What a subproblem can earn at most, in exact arithmetic.

May take suggestions from floats, and checks each one.
"""
