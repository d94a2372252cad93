"""The sign of one polynomial in one case. `inequalities` lists the techniques."""
