"""Any file as UTF-8 lines: the one place for compression, encodings, line ends and size limits."""

import bz2
import codecs
import gzip
import lzma
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from itertools import chain
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.zstd import ZstdStream

#: Bytes in a line. A bacterial chromosome on one line of a GFF3 file fits.
MAX_LINE = 64 << 20
#: Unpacked bytes of a file whose content is held in memory. Streamed tables have no such limit.
MAX_SIZE = 4 << 30
#: Beyond ``FREE_SIZE`` bytes, a file may unpack to at most ``MAX_RATIO`` times its own size.
MAX_RATIO = 200
FREE_SIZE = 128 << 20

#: Stands in for the reporter of a caller who gives none.
LOG = Reporter()

_CHUNK = 4 << 20
_FIRST_CHUNK = 64 << 10
_USUAL_RATIO = 20
_MAX_LAYERS = 3
_COMPRESSIONS = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}
_NOT_TEXT = {
    rb"PK\x03\x04.{26}(\[Content_Types|_rels/|docProps/|xl/|word/|mimetype)|\xd0\xcf\x11\xe0": (
        "this is a spreadsheet or an office document. Save it as CSV or plain text."
    ),
    rb"PK\x03\x04|PK\x05\x06": "this is a zip archive. Unpack it and give the folder.",
    rb".{257}ustar[\0 ]": "this is a tar archive. Unpack it (tar -xf) and give the folder.",
    rb"7z\xbc\xaf|Rar!\x1a": "this is a 7z or RAR archive. Unpack it and give the folder.",
    rb"\{\\rtf|%PDF-": "this is an RTF or PDF document. Save it as plain text.",
    rb"```": "the file starts with a Markdown code fence. Remove the lines of backticks.",
    rb"version https://git-lfs": "this is a Git LFS pointer. Fetch the data with git lfs pull.",
}
_WEB_PAGE = re.compile(rb"\s*<(!doctype|!--|html|head|body|\?xml)", re.IGNORECASE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Block(NamedTuple):
    """Whole lines in UTF-8, each ending in a line feed, and the number of the first."""

    data: bytes
    line: int


class Silent(Reporter):
    """For a first look at a file whose full reading will give the warnings."""

    def warn(self, message: str) -> None:
        pass


# A pipe can be read once, so what `peek` took from one waits here for the reader that follows.
_peeked_pipes: dict[Path, Iterator[Block]] = {}


def read_blocks(path: Path, reporter: Reporter = LOG, streamed: bool = False) -> Iterator[Block]:
    """Yield a file's text, a few megabytes at a time. ``streamed`` lifts ``MAX_SIZE``."""
    if path in _peeked_pipes:
        return _peeked_pipes.pop(path)
    chunks = _unix_line_ends(_narrowed(unpacked_bytes(path, streamed), path))
    return _as_utf8(_whole_lines(chunks, path), path, reporter)


def read_lines(path: Path, reporter: Reporter = LOG) -> Iterator[tuple[int, str]]:
    """Yield each line's number and text."""
    for block in read_blocks(path, reporter):
        yield from enumerate(block.data.decode().split("\n")[:-1], block.line)


def peek(path: Path, reporter: Reporter = LOG) -> list[str]:
    """Return the first lines of a file or pipe, and leave them to be read again.

    Raises:
        InputError: If the file holds nothing but white space.
    """
    regular = path.is_file()
    blocks = read_blocks(path, Silent() if regular else reporter)
    for block in blocks:
        if (text := block.data.decode()).strip():
            if not regular:
                _peeked_pipes[path] = chain([block], blocks)
            return text.split("\n")[:-1]
    raise InputError("the file is empty. Check the step that wrote or fetched it.", path)


def first_bytes(path: Path) -> bytes:
    """Return the unpacked start of a file, or nothing of a pipe, which can be read only once."""
    return next(unpacked_bytes(path), b"") if path.is_file() else b""


def decode_legacy(data: bytes) -> str:
    """Decode UTF-8, or else Windows-1252, which is Latin-1 with a few more signs."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


@contextmanager
def _opened(path: Path) -> Iterator[tuple[BufferedReader, BufferedReader]]:
    """Yield a file and its unpacked stream, and explain any failure to read them."""
    compression = None
    try:
        with ExitStack() as stack:
            file = stream = stack.enter_context(path.open("rb"))
            for _ in range(_MAX_LAYERS):
                start = stream.peek(10)
                found = [name for name, magic in _COMPRESSIONS.items() if re.match(magic, start)]
                if not found:
                    break
                compression = found[0]
                stream = stack.enter_context(_decompressing(stream, compression))
            yield file, stream
    except FileNotFoundError:
        raise InputError("there is no such file or folder.", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder, but a file is needed.", path) from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if compression is None:
            reason = getattr(error, "strerror", error)
            raise InputError(f"the file cannot be read: {reason}.", path) from None
        state = "truncated" if isinstance(error, EOFError) else f"damaged ({error})"
        cause = f"the {compression} archive is {state}. Download or copy it again."
        raise InputError(cause, path) from None


def _decompressing(stream: BufferedReader, compression: str) -> BufferedReader:
    if compression == "zstd":
        return BufferedReader(ZstdStream(stream))
    opener = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}[compression]
    return cast(BufferedReader, opener(stream))  # type: ignore[operator]


def unpacked_bytes(path: Path, streamed: bool = False) -> Iterator[bytes]:
    """Yield a file's bytes. One that may be too large is measured before its content piles up."""
    with _opened(path) as (file, stream):
        regular = path.is_file()
        unmeasured = regular and not streamed
        chunk, size = stream.read(_FIRST_CHUNK), 0
        for magic, cause in _NOT_TEXT.items():
            if re.match(magic, chunk, re.DOTALL):
                raise InputError(cause, path)
        while chunk:
            size += len(chunk)
            _check_size(path, size, file.tell() if regular else size, streamed)
            if unmeasured and size > _CHUNK and _is_suspect(path, size, file.tell()):
                _measure(path)
                unmeasured = False
            yield chunk
            # A table's names are looked up once a block, so a huge table gains by large blocks.
            chunk = stream.read(3 * _CHUNK if streamed else _CHUNK)


def _is_suspect(path: Path, size: int, used: int) -> bool:
    """Tell whether a limit is within reach, when ``used`` bytes have unpacked to ``size``."""
    return size > used * _USUAL_RATIO or path.stat().st_size * _USUAL_RATIO > MAX_SIZE


def _measure(path: Path) -> None:
    packed = path.stat().st_size
    _check_size(path, packed, packed, streamed=False)
    with _opened(path) as (file, stream):
        size = 0
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            _check_size(path, size, file.tell(), streamed=False)


def _check_size(path: Path, size: int, used: int, streamed: bool) -> None:
    if size > max(FREE_SIZE, used * MAX_RATIO):
        raise InputError(
            f"the file unpacks to over {MAX_RATIO} times its size, which is the limit. "
            "If it is real data, unpack it first.",
            path,
        )
    if size > MAX_SIZE and not streamed:
        raise InputError(f"the file holds over {MAX_SIZE >> 30} GB of text, the limit.", path)


def _narrowed(chunks: Iterator[bytes], path: Path) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8, and let other text through."""
    first = next(chunks, b"")
    encoding = _wide_encoding(first)
    if encoding is None:
        yield from chain([first], chunks)
        return
    try:
        for text in codecs.iterdecode(chain([first], chunks), encoding):
            yield text.encode()
    except UnicodeError:
        cause = f"the {encoding.upper()} text is damaged or cut short. Save it again as UTF-8."
        raise InputError(cause, path) from None


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2], start[1:200:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) > 2 * low.count(0):
            return encoding
    return None


def _unix_line_ends(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        data = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield data


def _whole_lines(chunks: Iterable[bytes], path: Path) -> Iterator[Block]:
    """The last line comes with those before it, whether or not a line feed ends it."""
    line, unfinished, held = 1, list[bytes](), None
    for chunk in chunks:
        if held:
            yield held
            held = None
        if (zero := chunk.find(0)) >= 0:
            cause = "this is not text, or it is damaged: it holds a zero byte."
            raise InputError(cause, path, line + chunk.count(b"\n", 0, zero))
        end = chunk.rfind(b"\n") + 1
        if sum(map(len, unfinished)) + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE:
            cause = f"the line is longer than {MAX_LINE >> 20} MB, the limit. Wrap long sequences."
            raise InputError(cause, path, line)
        if end:
            data = b"".join([*unfinished, memoryview(chunk)[:end]])
            held, line, unfinished = Block(data, line), line + _count_lines(data), []
        unfinished.append(chunk[end:])
    # DOS programs end a file with Ctrl-Z.
    if last := b"".join(unfinished).removesuffix(b"\x1a"):
        held = Block(held.data + last + b"\n", held.line) if held else Block(last + b"\n", line)
    if held:
        yield held


def _count_lines(data: bytes) -> int:
    """Several times as fast as ``bytes.count``."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _as_utf8(blocks: Iterable[Block], path: Path, reporter: Reporter) -> Iterator[Block]:
    warned = False
    for data, line in blocks:
        if not data.isascii():
            # Files that were joined with cat have byte-order marks in the middle too.
            data = data.replace(codecs.BOM_UTF8, b"")
            try:
                data.decode()
            except UnicodeDecodeError as error:
                if not warned:
                    first = line + data.count(b"\n", 0, error.start)
                    reporter.warn(
                        f"{path}, line {first}: the text is not UTF-8, so it was read as Latin-1. "
                        "If names look wrong, save the file as UTF-8."
                    )
                warned = True
                data = "\n".join(map(decode_legacy, data.split(b"\n"))).encode()
            data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
            data = data.replace("\N{ZERO WIDTH SPACE}".encode(), b"")
        if line == 1 and _WEB_PAGE.match(data):
            cause = "this is an HTML or XML page, not data. Download the raw file again."
            raise InputError(cause, path)
        yield Block(data, line)
