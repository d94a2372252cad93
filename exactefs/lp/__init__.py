"""An exact simplex method."""
