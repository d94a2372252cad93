"""An instance as a model for other solvers.

May use the model but no solver, so that a second opinion is independent.
Only `--to lean` solves, and `exactefs.lean` does that.
"""
