"""The first stage for large instances: a bound with no simplex, and good contracts from it.

`stage` is the outline, and docs/large.md the explanation. Floats do the searching; only `bound`
and `rounding` make claims, and both work in exact arithmetic.
"""
