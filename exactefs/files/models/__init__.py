"""An instance as a model for other solvers, written from the definitions."""
