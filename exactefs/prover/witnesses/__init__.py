"""Exact values that meet the assumptions, and perhaps break the statement. See `drawing`."""
