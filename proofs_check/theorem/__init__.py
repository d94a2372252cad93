"""The checker of `exactefs-theorem/1`: a conjecture holds for every instance of some sizes.

`certificate` replays a file, `statement` reads and words its header, `conjecture` and `axioms`
turn that and the model into clauses, and `logic` holds those. docs/theorem-format.md has the rules.
"""
