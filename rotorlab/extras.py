"""Optional libraries, imported when a job needs them."""

import sys
from importlib import import_module
from types import ModuleType

from rotorlab.errors import RotorlabError


class MissingExtraError(RotorlabError):
    """An optional library is not installed."""


def require(module: str, package: str, purpose: str) -> ModuleType:
    """Import `module`, or say how to install `package`. `purpose` reads as "Reading TDMS"."""
    try:
        return import_module(module)
    except ImportError as error:
        # A bare `pip` may belong to another environment than the one that is running.
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise MissingExtraError(
            f"{purpose} needs {package}, which could not be loaded ({error}). "
            f'Install it with: {python} -m pip install "{package}"'
        ) from None
