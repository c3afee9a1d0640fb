import pytest


def failed(design):
    return {check.name for check in design.checks if not check.passed}


def assert_gives(design, **right):
    assert {key: design.results[key] for key in right} == pytest.approx(right, rel=0.005)
