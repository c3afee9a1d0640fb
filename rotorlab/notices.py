"""Warnings that travel with a result to the terminal, JSON, tables and reports."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """A doubt about a result. `code` is stable; `message` is for people and may change."""

    code: str
    message: str
    channel: str | None = None


def merged(*groups: Iterable[Notice]) -> tuple[Notice, ...]:
    """All the notices in order, each once."""
    return tuple(dict.fromkeys(notice for group in groups for notice in group))
