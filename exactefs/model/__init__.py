"""Instances, contracts, results, numbers and errors.

May use proofs_check alone, and touches no file.
"""
