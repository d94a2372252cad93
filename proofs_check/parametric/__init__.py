"""The same checks, for every value of a parameter in an interval.

May use algebra, the ordinary checker and the standard library alone.
"""
