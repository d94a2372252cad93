"""A small prover for identities and inequalities, and the paper's algebra stated for it."""
