"""The search for counterexamples and worst cases, and their shrinking.

May use the language and its quantities, but not sweeps.
"""
