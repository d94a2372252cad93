"""Instances, claims and solutions in files, and models for other solvers.

May use the model and system, and calls no solver.
"""
