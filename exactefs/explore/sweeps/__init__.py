"""Quantities over many instances, into one CSV file.

May use the language and its quantities, but not conjectures.
"""
