"""Where long columns live: in memory or, inside `spooling`, in mapped temporary files.

Either way a column is a plain array, so a file larger than memory takes the same code path as any
other, and gives the same result.
"""

import errno
import mmap
import os
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.errors import WriteError

MEMORY_BYTES = 64 * 2**20
_VALUE_BYTES = 8
# A column under this share of the allowance is not worth an open file.
_NEGLIGIBLE_SHARE = 1 / 256
# A pass reads some ten gigabytes a second, so some tens of megabytes gather in this time.
_RELEASE_EVERY_S = 0.002
_ZEROS_BYTES = 2**20


class _Spool:
    def __init__(self, folder: str, memory_bytes: int) -> None:
        self.folder = folder
        self._memory_left = memory_bytes
        self._negligible = memory_bytes * _NEGLIGIBLE_SHARE
        self._mappings: list[weakref.ref[mmap.mmap]] = []
        self._closed = threading.Event()
        self._releaser: threading.Thread | None = None

    def admits(self, count: int, instead_of: int = 0) -> bool:
        """Whether so many values may stay in memory. If so, they are counted as being there."""
        more = (count - instead_of) * _VALUE_BYTES
        if more > max(self._memory_left, 0) and count * _VALUE_BYTES > self._negligible:
            return False
        self._memory_left -= more
        return True

    def mapped(self, count: int) -> FloatArray:
        size = count * _VALUE_BYTES
        with temporary_file() as file, writing_temporary_files():
            _reserve(file, size)
            mapping = mmap.mmap(file.fileno(), size)  # keeps the file alive by its own handle
        self._mappings.append(weakref.ref(mapping))
        if self._releaser is None and hasattr(mmap, "MADV_DONTNEED"):
            self._releaser = threading.Thread(target=self._release_pages, daemon=True)
            self._releaser.start()
        return np.frombuffer(mapping, np.float64)

    def close(self) -> None:
        self._closed.set()
        if self._releaser is not None:
            self._releaser.join()

    def _release_pages(self) -> None:
        """Hand the pages back to the system. The files keep their contents, written or not."""
        while not self._closed.wait(_RELEASE_EVERY_S):
            for reference in self._mappings:
                _release(reference())


_SPOOL: ContextVar[_Spool | None] = ContextVar("spool", default=None)


@contextmanager
def spooling(folder: str | os.PathLike[str], *, memory_bytes: int = MEMORY_BYTES) -> Iterator[None]:
    """Keep the columns that this thread makes, past the first `memory_bytes`, in `folder`.

    Enter it once for each recording. The files have no names, and go when their arrays do or the
    process dies. The arrays stay valid afterwards.
    """
    spool = _Spool(os.fspath(folder), memory_bytes)
    token = _SPOOL.set(spool)
    try:
        yield
    finally:
        _SPOOL.reset(token)
        spool.close()


def new_column(count: int) -> FloatArray:
    """Room for `count` values, which are not set."""
    spool = _SPOOL.get()
    return np.empty(count) if spool is None or spool.admits(count) else spool.mapped(count)


def resized(array: FloatArray, count: int) -> FloatArray:
    """A column from `new_column`, cut or extended. The old array and its views are then void."""
    spool = _SPOOL.get()
    if array.flags.owndata and (spool is None or spool.admits(count, instead_of=len(array))):
        array.resize(count, refcheck=False)
        return array
    if count <= len(array):
        return array[:count]
    longer = np.empty(count) if spool is None else spool.mapped(count)
    longer[: len(array)] = array
    return longer


def is_spooling() -> bool:
    return _SPOOL.get() is not None


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    """A nameless file in the spooling folder if that can be written, else in the system's."""
    file = _open_temporary_file()
    try:
        yield file
    finally:
        with suppress(OSError):  # on a full disk, closing tries the failed write again
            file.close()


def _open_temporary_file() -> IO[bytes]:
    spool = _SPOOL.get()
    with writing_temporary_files():
        try:
            return tempfile.TemporaryFile(dir=spool.folder if spool else None)
        except OSError as error:
            # The system's folder is often in memory, so it is no answer to a full disk.
            if spool is None or error.errno == errno.ENOSPC:
                raise
            spool.folder = tempfile.gettempdir()
            return tempfile.TemporaryFile()


@contextmanager
def writing_temporary_files() -> Iterator[None]:
    """Tell a full disk from a fault in the file that is being read."""
    try:
        yield
    except OSError as error:
        spool = _SPOOL.get()
        folder = Path(spool.folder).absolute() if spool else "the system's temporary folder"
        remedy = "Raise `ulimit -n`" if error.errno == errno.EMFILE else "Free some space there"
        raise WriteError(
            f"A large recording needs temporary files in {folder}, which cannot be written: "
            f"{error.strerror or error}. {remedy}, or split the recording."
        ) from None


def _reserve(file: IO[bytes], size: int) -> None:
    """Claim the space now: a full disk under a mapped page would kill the process."""
    if allocate := getattr(os, "posix_fallocate", None):
        try:
            allocate(file.fileno(), 0, size)
            return
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.EOPNOTSUPP):
                raise
    zeros = bytes(_ZEROS_BYTES)
    for start in range(0, size, _ZEROS_BYTES):
        file.write(zeros[: size - start])
    file.flush()


def _release(mapping: mmap.mmap | None) -> None:
    if mapping is not None:
        mapping.madvise(mmap.MADV_DONTNEED)
