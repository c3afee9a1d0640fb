"""Benchmarks print their figures, and a ratio to a peer measured in the same run."""

import pytest

_FIGURES = []


@pytest.fixture
def figure(request):
    """Add a line to the summary at the end of the run."""
    return lambda text: _FIGURES.append(f"{request.node.name}: {text}")


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in _FIGURES:
        terminalreporter.line(line)
