"""Designing test machines, and evaluating the tests that are run on them."""
