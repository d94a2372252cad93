"""Lemmas about sums and products."""


def with_lemmas(case, fact, solve):
    return None
