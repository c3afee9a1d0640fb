"""The files that some names, folders and patterns stand for."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from rotorlab.batch.table import is_table
from rotorlab.errors import ReadError
from rotorlab.files import PathLike

# What else is found among recordings. Anything not listed is tried, whatever it is called.
_OTHER_ENDING = re.compile(
    r"\.(md|rst|html?|pdf|png|jpe?g|svg|gif|toml|json|ya?ml|ini|cfg|pyc?|ipynb|m|sh|bat|docx?|pptx"
    r"|db|lnk|tdms_index)"
)
_OTHER_NAMES = ("readme", "license", "licence")
_TABLE_ENDINGS = (".csv", ".txt", ".tsv", ".parquet", ".pq")


class Discovery:
    """Iterate for the recordings. Hidden files, documents and tables of results are `skipped`."""

    def __init__(self, names: Iterable[PathLike], out: Path) -> None:
        self._names, self._out = [os.fspath(name) for name in names], os.path.realpath(out)
        self.skipped = 0
        self.unreadable: list[str] = []

    def __iter__(self) -> Iterator[Path]:
        for name in self._names:
            if os.path.lexists(name):
                yield from self._inside(Path(name), named=True)
                continue
            # Windows' shells leave patterns to the program.
            matches = glob.iglob(os.path.expanduser(name), recursive=True)  # noqa: PTH111, PTH207
            first = next(matches, None)
            if first is None:
                raise ReadError(f"{name} does not exist, and no file matches it. Check the name.")
            yield from self._inside(Path(first), named=False)
            for match in matches:
                yield from self._inside(Path(match), named=False)

    def _inside(self, path: Path, *, named: bool) -> Iterator[Path]:
        if not path.is_dir():
            if self._is_wanted(path, named=named):
                yield path
            return
        for folder, folders, names in os.walk(path, onerror=self._cannot_list):
            folders[:] = [name for name in folders if not name.startswith((".", "__"))]
            files = (Path(folder, name) for name in names if not name.startswith((".", "~$")))
            yield from (file for file in files if self._is_wanted(file, named=False))

    def _is_wanted(self, path: Path, *, named: bool) -> bool:
        if os.path.realpath(path) == self._out:
            return False
        suffix = path.suffix.lower()
        other = not named and (_OTHER_ENDING.fullmatch(suffix) or path.stem.lower() in _OTHER_NAMES)
        # Only a plain file is opened here: a pipe would never answer.
        if other or (suffix in _TABLE_ENDINGS and path.is_file() and is_table(path)):
            self.skipped += 1
            return False
        return True

    def _cannot_list(self, error: OSError) -> None:
        self.unreadable.append(f"{error.filename} ({error.strerror})")
