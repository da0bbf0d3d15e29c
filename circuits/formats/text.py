"""From the bytes of a file to text with plain line ends, however an editor saved it."""

import codecs
import os
import re
import zlib
from collections.abc import Iterator
from io import BytesIO

from circuits.errors import InputError
from circuits.files.inputs import open_input
from circuits.formats.limits import MAX_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 1 << 20

KICKMIX_MAGIC = bytes.fromhex("d750c7d5c329d326e3cc9f6834f2b8bf")
_GZIP_MAGIC = b"\x1f\x8b"


def load(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file, or of a pipe that may never end."""
    too_large = InputError(f"{path}: the limit for a file is {MAX_BYTES >> 20} MiB")
    chunks: list[bytes] = []
    try:
        with open_input(path) as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise too_large
            while chunk := file.read(_CHUNK):
                chunks.append(chunk)
                if len(chunks) * _CHUNK > MAX_BYTES:
                    raise too_large
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error
    return b"".join(chunks)


def unzip(data: bytes, name: str) -> bytes:
    """What a gzip file holds, which has the limit of any file. Other data is left as it is."""
    if not data.startswith(_GZIP_MAGIC):
        return data
    from gzip import GzipFile

    chunks: list[bytes] = []
    try:
        with GzipFile(fileobj=BytesIO(data)) as file:
            while len(chunks) * _CHUNK <= MAX_BYTES and (chunk := file.read(_CHUNK)):
                chunks.append(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: a damaged gzip file: {error}") from None
    if len(chunks) * _CHUNK > MAX_BYTES:
        raise InputError(f"{name}: the limit for a file is {MAX_BYTES >> 20} MiB, once unzipped")
    if chunks and chunks[0].startswith(_GZIP_MAGIC):
        raise InputError(f"{name}: a gzip file holds another: unzip it once")
    return b"".join(chunks)


def decode(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 or UTF-32. A byte that is not UTF-8 is taken as Latin-1."""
    wide = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if wide is None and b"\0" in data[:2]:  # every format starts with an ASCII character
        wide = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"{name}: not a text file, or broken {wide.upper()}") from error
    escaped = data.decode("utf-8", "surrogateescape")
    return escaped.translate({0xDC00 + byte: byte for byte in range(128, 256)})


def normalise(text: str, name: str) -> str:
    """Only CR and LF end a line: to end one at U+0085 would cut a Latin-1 comment in two."""
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = re.sub("\r\r?\n|\r", "\n", text)
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError(f"{name}:{line}: not a text file: it holds a NUL byte")
    return text


def rows(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines of a format with `#` comments, without those and without blank ones."""
    line, seen = 1, 0
    for match in re.finditer(r"(?m)^[^\S\n]*+([^#\n]+)", text):
        line += text.count("\n", seen, start := match.start())
        seen = start
        yield line, match[1]
