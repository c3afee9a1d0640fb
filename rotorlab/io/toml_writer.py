"""Writing the TOML files that we read back."""

from collections.abc import Mapping
from typing import Any

import tomli_w

from rotorlab.files import PathLike, write_text


def write_toml(path: PathLike, tables: Mapping[str, Any], comment: str = "") -> None:
    heading = "".join(f"# {line}\n" for line in comment.splitlines())
    write_text(path, heading + tomli_w.dumps({"format": 1, **tables}))
