"""Errors that a user can cause. Each message says what, where and what to do."""

import math


class RotorlabError(Exception):
    """Base of every error that comes from the input and not from a fault in rotorlab."""


class OptionError(RotorlabError):
    """An option is missing, malformed or out of range."""


class ReadError(RotorlabError):
    """A file cannot be read."""


class WriteError(RotorlabError):
    """A file cannot be written."""


class SignalError(RotorlabError):
    """The recording does not hold what the analysis needs."""


def require_positive(value: float | None, option: str) -> None:
    """Refuse zero, negative and non-finite values; None means that the option was not given."""
    if value is not None and not (math.isfinite(value) and value > 0):
        raise OptionError(f"{option} must be a number above zero, not {value:g}.")
