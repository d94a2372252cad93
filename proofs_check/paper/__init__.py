"""The paper's constructions, the lemmas about them, and their stored proofs.

May use algebra and the standard library alone.
"""
