"""Writing files: whole or not at all, never over an input, and with users' text kept as text."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rotorlab.errors import WriteError

PathLike = str | os.PathLike[str]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def replacing(path: PathLike, *, scratch_name: str | None = None) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place if the block succeeds.

    A writer that holds a lock can fix the `scratch_name`, so that kills leave no litter.
    """
    target = Path(path)
    scratch = target.with_name(
        f".{target.stem[:100]}.{scratch_name or os.urandom(4).hex()}{target.suffix}"
    )
    try:
        if target.is_dir():
            raise WriteError(f"{target} is a folder. Give the name of a file.")
        if target.exists() and not target.is_file():
            raise WriteError(f"{target} is a device or a pipe. Give the name of a file.")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(
            f"Cannot write {target}: {error.strerror or error}. Close it if it is open in "
            "another program, or choose a folder with room that you may write to."
        ) from error


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


def refuse_existing(path: PathLike, *, force: bool) -> None:
    if not force and Path(path).exists():
        raise WriteError(f"{path} exists. Choose another name, or replace it with --force.")


def refuse_input(path: PathLike, inputs: Iterable[PathLike]) -> None:
    target = Path(path)
    if target.exists() and any(Path(one).exists() and target.samefile(one) for one in inputs):
        raise WriteError(f"{path} is an input. Choose another name, or replace it with --force.")


def refuse_foreign(path: PathLike, own_start: str, *, force: bool) -> None:
    """Let a result table replace an earlier one, but not another file: it may be a recording."""
    target = Path(path)
    if force or not target.is_file():
        return
    try:
        with target.open("rb") as stream:
            start = stream.read(len(own_start) + 3).removeprefix(b"\xef\xbb\xbf")
    except OSError:
        start = b"unreadable"
    if start and not start.startswith(own_start.encode()):
        raise WriteError(
            f"{path} exists and is not an earlier result of this kind. "
            "Choose another name, or replace it with --force."
        )


def csv_text(text: str) -> str:
    """Text for a CSV cell, which a spreadsheet will not run as a formula."""
    risky = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    return "'" + text if risky else text
