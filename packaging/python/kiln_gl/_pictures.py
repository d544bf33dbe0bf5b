"""Turning what a test has drawn into a PNG file. Neither NumPy nor Pillow is needed."""

import os
import struct
import zlib
from pathlib import Path
from typing import Any, List, Optional, Tuple

COLOUR_TYPES = {1: 0, 3: 2, 4: 6}  # by the number of channels


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack('>I', len(data)) + kind + data + struct.pack('>I', zlib.crc32(kind + data))


def _encode(rows: List[bytes], width: int, channels: int) -> bytes:
    header = struct.pack('>IIBBBBB', width, len(rows), 8, COLOUR_TYPES[channels], 0, 0, 0)
    pixels = zlib.compress(b''.join(b'\0' + row for row in rows), 1)
    return b'\x89PNG\r\n\x1a\n' + _chunk(b'IHDR', header) + _chunk(b'IDAT', pixels) + _chunk(b'IEND', b'')


def _to_bytes(view: memoryview) -> bytes:
    """Floats are clamped and rounded as GL does it, and NaN gives 0."""
    kind = view.format.lstrip('@=<')
    if kind in ('B', 'c'):
        return view.tobytes()
    if kind not in ('e', 'f', 'd'):
        raise TypeError(f"a picture's values must be bytes or floats, and these have the format {view.format!r}")
    values = struct.iter_unpack(kind, view.tobytes())
    return bytes(round(min(value, 1) * 255) if value > 0 else 0 for value, in values)


def to_png(picture: Any, size: Optional[Tuple[int, int]]) -> bytes:
    """See Expectation.__call__."""
    if isinstance(picture, (str, os.PathLike)):
        return Path(picture).read_bytes()
    if hasattr(picture, 'getbands'):
        (width, height), data = picture.size, picture.convert('RGB').tobytes()
    else:
        view = memoryview(picture)
        data, shape = _to_bytes(view), view.shape or ()
        if not size and len(shape) not in (2, 3):
            raise ValueError('a picture that is not an array of rows needs size=(width, height)')
        width, height = size or (shape[1], shape[0])
    channels = len(data) // (width * height) if min(width, height) > 0 else 0
    if channels not in COLOUR_TYPES or len(data) != width * height * channels:
        raise ValueError(f'{len(data)} values are not {width}x{height} pixels of 1, 3 or 4 channels')
    rows = [data[start:start + width * channels] for start in range(0, len(data), width * channels)]
    return _encode(rows[::-1] if size else rows, width, channels)
