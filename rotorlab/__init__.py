"""Vibration analysis, balancing and design of rotating machinery.

The names here are the public interface; the modules behind them may change. Each loads on first
use, so that importing rotorlab is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from rotorlab._api import *  # noqa: F403


def _homes() -> dict[str, str]:
    """Each public name's module, as the imports in _api.py give it."""
    import ast
    from importlib.resources import files

    tree = ast.parse(files(__name__).joinpath("_api.py").read_text(encoding="utf-8"))
    imports = (node for node in tree.body if isinstance(node, ast.ImportFrom))
    return {alias.name: str(node.module) for node in imports for alias in node.names}


def __getattr__(name: str) -> Any:
    homes = _homes()
    if name == "__all__":
        return sorted(homes)
    if name not in homes:
        raise AttributeError(f"module 'rotorlab' has no attribute {name!r}")
    globals()[name] = getattr(import_module(homes[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return ["__version__", *_homes()]
