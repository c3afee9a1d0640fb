"""Zip and gzip. A member is unpacked to a temporary file, as readers need to seek."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO, BinaryIO, cast

from rotorlab.errors import ReadError
from rotorlab.io import limits
from rotorlab.io.formats import workbook
from rotorlab.io.formats.choice import best_table
from rotorlab.io.storage import temporary_file, writing_temporary_files
from rotorlab.io.table import Table

ReadMember = Callable[[BinaryIO, str], Table]

_BLOCK_BYTES = 1 << 20
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_JUNK = re.compile(r"(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$)")


def read_gzip(stream: BinaryIO, name: str, read_member: ReadMember) -> Table:
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    with gzip.GzipFile(fileobj=stream, mode="rb") as packed:
        table = _unpack(packed, size, name, read_member)
    table.origins["format"] += ", in gzip"
    return table


def read_zip(stream: BinaryIO, name: str, read_member: ReadMember) -> Table:
    size = stream.seek(0, io.SEEK_END)
    with zipfile.ZipFile(stream) as archive:
        members = [
            one for one in archive.infolist() if one.file_size and not _JUNK.search(one.filename)
        ]
        limits.check_unpacked(sum(one.file_size for one in members), size, name)
        if _WORKBOOK_PARTS & set(archive.namelist()):
            workbook.check_extents(archive, name)
            return workbook.read(stream, name)
        if len(members) > limits.MAX_MEMBERS:
            raise ReadError(
                f"{name} holds {len(members):,} files; the limit is {limits.MAX_MEMBERS}. "
                "Unpack it and use `rotorlab batch`."
            )
        if any(one.flag_bits & 1 for one in members):
            raise ReadError(f"{name} needs a password. Unpack it first.")

        def read(member: zipfile.ZipInfo) -> Table:
            with archive.open(member) as packed:
                return _unpack(packed, size, f"{member.filename!r} in {name}", read_member)

        title, table = best_table({one.filename: partial(read, one) for one in members}, name)
    table.origins["format"] += f", {title!r} in a zip"
    return table


def _unpack(
    packed: IO[bytes] | gzip.GzipFile, size: int, name: str, read_member: ReadMember
) -> Table:
    with temporary_file() as unpacked:
        while block := packed.read(_BLOCK_BYTES):
            with writing_temporary_files():
                unpacked.write(block)
                unpacked.flush()
            limits.check_unpacked(unpacked.tell(), size, name)
        unpacked.seek(0)
        return read_member(cast(BinaryIO, unpacked), name)
