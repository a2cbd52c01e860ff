"""PNG bytes from pixels.

Pillow tries every filter on every row, which takes three times as long as the compression and does
not make flat drawings smaller. The format is short enough to write without filters.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA = 6
_METRES_AN_INCH = 0.0254


def png_bytes(pixels: NDArray[np.uint8], dots_per_inch: float = 72) -> bytes:
    """`pixels` is rows by columns by red, green, blue and alpha."""
    height, width, _ = pixels.shape
    compressor = zlib.compressobj(2)
    compressed = []
    for first in range(0, height, 32):  # blocks that stay in the processor's cache
        block = pixels[first : first + 32]
        rows = np.zeros((len(block), 1 + 4 * width), np.uint8)  # a leading 0 means "no filter"
        rows[:, 1:] = block.reshape(len(block), -1)
        compressed.append(compressor.compress(rows.data))
    dots_per_metre = round(dots_per_inch / _METRES_AN_INCH)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", dots_per_metre, dots_per_metre, 1),
        b"IDAT" + b"".join(compressed) + compressor.flush(),
        b"IEND",
    ]
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
