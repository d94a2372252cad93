"""The exact simplex.

May use nothing else in the project.
"""
