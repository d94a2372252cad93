"""Roots, powers, logarithms and sums, rewritten in as few plain atoms as the laws allow."""
