"""Expressions, polynomials, and the kernel that replays symbolic proofs.

May use the standard library alone.
"""
