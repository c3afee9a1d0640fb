"""Rotor models: modes, critical speeds, unbalance response and simulated recordings."""
