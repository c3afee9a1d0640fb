"""How much a file may hold. An hour of three channels and time at 25.6 kHz is 369 million
values, and about 7 GB as text at full precision."""

from rotorlab.errors import ReadError

MAX_FILE_BYTES = 32 * 2**30
MAX_UNPACKED_BYTES = MAX_FILE_BYTES
MAX_VALUES = 2_000_000_000
MAX_COLUMNS = 4096
MAX_LINE_BYTES = 2**20
MAX_PREAMBLE_BYTES = 4 * 2**20


def check_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise ReadError(
            f"{name} holds {size / 2**30:.1f} GiB; the limit is {MAX_FILE_BYTES / 2**30:g} GiB. "
            "Split it into shorter recordings."
        )


def check_values(count: int, name: str) -> None:
    if count > MAX_VALUES:
        raise ReadError(
            f"{name} holds more than {MAX_VALUES:,} values. Split it into shorter recordings."
        )


def check_columns(count: int, name: str) -> None:
    if count > MAX_COLUMNS:
        raise ReadError(
            f"{name} has {count:,} columns; the limit is {MAX_COLUMNS:,}. "
            "Save it with a row for each sample and a column for each channel."
        )


def check_line(length: int, name: str) -> None:
    if length > MAX_LINE_BYTES:
        raise ReadError(
            f"{name} has a line of more than {MAX_LINE_BYTES:,} bytes. "
            "Save it with a row for each sample and a column for each channel."
        )
