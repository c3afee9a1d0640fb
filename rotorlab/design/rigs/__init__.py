"""A module a machine, each with its preset beside it."""
