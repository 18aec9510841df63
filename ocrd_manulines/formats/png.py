"""Writing PNG quickly. Pillow's encoder alone would take longer for a page's lines than finding them does."""

from __future__ import annotations

import struct
from collections.abc import Mapping

import numpy as np
from isal import isal_zlib  # three times as fast as libdeflate, for files that are 4 % larger

from ..records import Array

SIGNATURE = b"\x89PNG\r\n\x1a\n"
GREY, RGB = 0, 2  # colour types
UP_FILTER = 2  # each row is stored as its difference from the row above


def png_bytes(pixels: Array, tags: Mapping[str, str]) -> bytes:
    """The file for grey or RGB pixels of eight bits, with tags of Latin-1 text."""
    height, width = pixels.shape[:2]
    rows = pixels.reshape(height, -1)
    filtered = np.empty((height, 1 + rows.shape[1]), np.uint8)
    filtered[:, 0], filtered[0, 1:] = UP_FILTER, rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    header = struct.pack(">IIBBBBB", width, height, 8, GREY if pixels.ndim == 2 else RGB, 0, 0, 0)
    texts = [(b"tEXt", f"{key}\0{value}".encode("latin-1")) for key, value in tags.items()]
    chunks = [(b"IHDR", header), *texts, (b"IDAT", isal_zlib.compress(filtered.data)), (b"IEND", b"")]
    return b"".join([SIGNATURE, *(_chunk(kind, content) for kind, content in chunks)])


def _chunk(kind: bytes, content: bytes) -> bytes:
    checksum = isal_zlib.crc32(content, isal_zlib.crc32(kind))
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", checksum)
