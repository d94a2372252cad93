"""Enumeration, branch and bound, and the polynomial algorithms."""
