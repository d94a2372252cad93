"""Instances, contracts, results and exact numbers."""
