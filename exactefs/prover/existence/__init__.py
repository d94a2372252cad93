"""Terms for what a statement says exists: thresholds, constants and best points. See `choices`."""
