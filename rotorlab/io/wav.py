"""WAV files: integer PCM and floating point, plain or extensible, RIFF or RF64."""

import struct
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.errors import ReadError
from rotorlab.io.limits import check_values
from rotorlab.io.riff import Chunk, read_chunk, walk_chunks
from rotorlab.io.sensor_code import find_sensor_code
from rotorlab.io.storage import new_column
from rotorlab.io.table import Column, Table
from rotorlab.io.wav_description import DESCRIPTION_TAG, apply_description, apply_track
from rotorlab.io.wav_labels import apply_track_labels
from rotorlab.notices import Notice

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_WIDTHS = {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}
_MAX_CHANNELS = 1024
_BLOCK_BYTES = 1 << 18


@dataclass(frozen=True)
class _Encoding:
    """Each sample takes `width` bytes, of which the top `bits` are used."""

    is_float: bool
    channels: int
    rate_hz: int
    width: int
    bits: int

    @property
    def frame_bytes(self) -> int:
        return self.width * self.channels


def read_wav(stream: BinaryIO, name: str) -> Table:
    """The channels of a WAV file, as fractions of full scale."""
    chunks: dict[bytes, Chunk] = {}
    for chunk in walk_chunks(stream):
        chunks.setdefault(chunk.tag, chunk)
    if b"fmt " not in chunks or b"data" not in chunks:
        raise ReadError(f"{name} is a WAV file that ends before its samples. Copy it again.")
    encoding, data = _encoding(read_chunk(stream, chunks[b"fmt "]), name), chunks[b"data"]
    frames = data.size // encoding.frame_bytes
    if frames == 0:
        raise ReadError(f"{name} is a WAV file with no samples. Record it again.")
    check_values(frames * encoding.channels, name)

    stream.seek(data.start)
    full_scale = None if encoding.is_float else (-1.0, 1.0 - 2.0 ** (1 - encoding.bits))
    columns = [
        Column(None, values, "FS", full_scale=full_scale, origin="a sound file's full scale")
        for values in _decode(stream, encoding, frames, name)
    ]
    if b"LEA " in chunks:
        apply_track_labels(read_chunk(stream, chunks[b"LEA "]), columns)
    kind = "float" if encoding.is_float else "PCM"
    table = Table(columns, {"format": f"WAV, {encoding.bits}-bit {kind}"}, signals_only=True)
    if encoding.rate_hz:
        table.rate_hz, table.origins["rate"] = float(encoding.rate_hz), "the WAV header"
    if data.size != data.claimed_size:
        message = (
            f"The file was cut off or not closed: its header claims {data.claimed_size} bytes of "
            f"samples and it holds {data.size}. The {frames} samples that are there were read."
        )
        table.warnings.append(Notice("truncated", message))
    if b"CAL1" in chunks and len(columns) <= 2:
        _apply_sensor_code(read_chunk(stream, chunks[b"CAL1"]), table)
    if DESCRIPTION_TAG in chunks:
        apply_description(read_chunk(stream, chunks[DESCRIPTION_TAG]), table, name)
    return table


def _apply_sensor_code(body: bytes, table: Table) -> None:
    if code := find_sensor_code(body.decode("latin-1")):
        for index, column in enumerate(table.columns):
            apply_track(code.track(index), column)
        table.origins["device"] = code.model
        table.warnings += code.notices()


def _encoding(body: bytes, name: str) -> _Encoding:
    code, channels, rate, _, frame_bytes, bits = struct.unpack_from(
        "<HHIIHH", body.ljust(16, b"\0")
    )
    if not 0 < channels <= _MAX_CHANNELS or len(body) < 16:
        raise ReadError(f"{name} has a damaged WAV header ({channels} channels). Export it again.")
    width = max(frame_bytes // channels, (bits + 7) // 8)
    if code == _EXTENSIBLE and len(body) >= 26:
        valid_bits, _, code = struct.unpack_from("<HIH", body, 18)
        bits = valid_bits if 0 < valid_bits <= bits else bits
    if width not in _WIDTHS.get(code, ()) or bits < 2:
        raise ReadError(
            f"{name} is a compressed or unusual WAV (format {code}, {bits} bits). "
            "Save it as 16-, 24- or 32-bit PCM, or as floating point."
        )
    return _Encoding(code == _FLOAT, channels, rate, width, bits)


def _decode(stream: BinaryIO, encoding: _Encoding, frames: int, name: str) -> list[FloatArray]:
    """Convert a block at a time, so that the bytes never sit in memory beside the result."""
    width, frame_bytes = encoding.width, encoding.frame_bytes
    if encoding.is_float:
        dtype, scale = f"<f{width}", 1.0
    else:
        dtype = {1: "u1", 2: "<i2", 3: "<i4", 4: "<i4"}[width]
        scale = 2.0 ** (1 - 8 * width)
    outputs = [new_column(frames) for _ in range(encoding.channels)]
    block_frames = max(1, _BLOCK_BYTES // frame_bytes)
    for first in range(0, frames, block_frames):
        count = min(block_frames, frames - first)
        block = stream.read(count * frame_bytes)
        if len(block) < count * frame_bytes:
            raise ReadError(f"{name} became shorter while it was being read. Try again.")
        if width == 3:
            block = b"\0" + block  # each sample is read with the byte before it, then shifted
        for channel, output in enumerate(outputs):
            raw = np.ndarray(count, dtype, block, channel * width, (frame_bytes,))
            with np.errstate(invalid="ignore"):  # a signalling NaN is just a missing value
                np.multiply(raw >> 8 if width == 3 else raw, scale, output[first : first + count])
    if width == 1:
        for output in outputs:
            output -= 1.0  # 8-bit samples are unsigned
    return outputs
