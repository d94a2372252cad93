"""Enumeration, branch and bound, and the polynomial methods.

May use lp, system, model and proofs_check. Reads no file, and writes only certificates.
"""
