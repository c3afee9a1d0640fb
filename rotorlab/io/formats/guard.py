"""Turn a library's failures and chatter on a damaged file into one clear error."""

import contextlib
import warnings
from collections.abc import Iterator

import numpy as np

from rotorlab.errors import ReadError, RotorlabError


@contextlib.contextmanager
def guarded(kind: str, name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except (RotorlabError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise ReadError(
            f"{name} looks like {kind}, but is damaged, cut off or of an unusual kind "
            f"({cause}). Copy it again, or export it as CSV."
        ) from None
