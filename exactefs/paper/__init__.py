"""The paper's algorithms and constructions, and the audit of its results."""
