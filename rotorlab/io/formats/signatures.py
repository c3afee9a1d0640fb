"""Recognise a format by its first bytes, without loading its library."""

import re

# What the format is called, how it starts, and the module that reads it.
_SIGNATURES = (
    ("an HDF5 file", rb"(.{512})?\x89HDF\r\n\x1a\n", "hdf5"),
    ("a MATLAB file", rb".{124}(\x00\x01IM|\x01\x00MI)", "matlab"),
    (
        "a MATLAB 4 file",
        rb"[\x00\x01\x0a\x14\x1e\x28\x32\x33]\0\0\0.{8}[\0\1]\0\0\0[\2-\x40]\0\0\0[A-Za-z]\w*\0",
        "matlab",
    ),
    ("a TDMS file", rb"TDSm", "tdms"),
    (
        "a universal file",
        rb"\s*-1 *\r?\n {3,5}(58b.*|(15|18|55|58|82|151|164|24\d\d) *\r?\n"
        # A column of small integers can begin in the same way.
        rb"(?! *-?\d+ *\r?\n *-?\d+ *\r?\n))",
        "uff",
    ),
    ("an enDAQ file", rb"\x1a\x45\xdf\xa3(?!.{0,64}(webm|matroska))", "ide"),
    ("a FLAC file", rb"fLaC", "flac"),
    ("a Parquet file", rb"PAR1[\x00-\x1f]", "parquet"),
    ("an Excel file", rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "workbook"),
)


def identify(head: bytes) -> tuple[str, str] | None:
    """The format's name and its module."""
    for kind, pattern, module in _SIGNATURES:
        if re.match(pattern, head, re.DOTALL):
            return kind, f"rotorlab.io.formats.{module}"
    return None
