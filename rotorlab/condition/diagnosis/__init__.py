"""Naming a fault from its lines, by physics and statistics that an analyst can check."""
