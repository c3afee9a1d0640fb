"""Devices to blocks of samples, and those to recordings."""
