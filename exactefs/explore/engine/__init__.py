"""The search for a proof about every instance of one size. docs/theorems.md has the method.

`loop` asks `smt` for a counterexample to the axioms so far. Where the answer is no real instance,
`offers`, `roots` and `products` find axioms that exclude it. Once there is none, `certifying` turns
the solver's log into a certificate. Nothing here is trusted.
"""
