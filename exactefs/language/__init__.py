"""What is built on the parser and need not be trusted: irrational values, and notes on a reading.

May use `model` and `proofs_check`, and flint once a value is irrational.
"""
