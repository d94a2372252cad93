"""What people type or paste, read into a tree of the plain form. Nothing here is trusted."""
