"""Balancing: runs to influence coefficients, and those to weights that can be fitted."""
