"""A zstd stream that notices truncation, which zstandard's own reader takes for the end."""

from io import BufferedReader, RawIOBase
from typing import Any

import zstandard

# Four bytes can unpack to 128 KB, so this much input gives at most 32 MB at once.
_STEP = 1024


class ZstdStream(RawIOBase):
    """The unpacked bytes of one or more zstd frames."""

    def __init__(self, source: BufferedReader) -> None:
        self._source = source
        self._frame = zstandard.ZstdDecompressor().decompressobj()
        self._ready = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._ready:
            packed = self._frame.unused_data or self._source.read(_STEP)
            if self._frame.eof:
                if not packed:
                    return 0
                self._frame = zstandard.ZstdDecompressor().decompressobj()
            elif not packed:
                raise EOFError
            try:
                self._ready = memoryview(self._frame.decompress(packed))
            except zstandard.ZstdError as error:
                raise OSError(str(error)) from None
        size = min(len(buffer), len(self._ready))
        buffer[:size], self._ready = self._ready[:size], self._ready[size:]
        return size
