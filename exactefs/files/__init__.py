"""Instances, claims and solutions in JSON, CSV and xlsx, and models for other solvers."""
