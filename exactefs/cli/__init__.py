"""The commands: one module each, holding its arguments.

May use every layer, and computes nothing itself.
"""
