"""Terms, proofs under construction, and the limits on the search."""
