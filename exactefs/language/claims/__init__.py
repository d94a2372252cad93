"""A statement with its assumptions and definitions, from what was typed to the plain form."""
