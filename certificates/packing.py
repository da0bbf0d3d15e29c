"""JSON as gzip, within limits that hold before the memory is spent.

Three bytes of JSON make a list of a hundred bytes, and gzip shrinks them a thousand times more. So
the text is weighed as it inflates. That of a real proof weighs about a hundred times its file.
"""

import json
import zlib
from typing import Any

from certificates.errors import RejectedError
from circuits.errors import InputError

MAX_BYTES = 1 << 28
"""Of the JSON, once inflated."""
MAX_WEIGHT = 1 << 29
MAX_WEIGHT_PER_BYTE = 300
"""The parsed JSON may take either: so much memory, or so much for each byte of the file."""

_GZIP = 31  # zlib's name for a gzip header, which it writes without a time or a file name
_WEIGHTS = {b"[": 100, b"{": 250, b'"': 30, b",": 40}
_WEIGHT_OF_TEXT = 6


def pack(document: dict[str, Any], level: int = 6) -> bytes:
    text = json.dumps(document, separators=(",", ":")).encode()
    if len(text) > MAX_BYTES:
        raise InputError(f"a certificate may hold {MAX_BYTES:,} bytes, but needs {len(text):,}")
    data = zlib.compress(text, level, _GZIP)
    # A circuit so regular that it would pass for a bomb is left at its full size.
    return data if _weight(text) <= _allowance(data) else zlib.compress(text, 0, _GZIP)


def unpack(data: bytes) -> Any:
    if not data.startswith(b"\x1f\x8b"):
        raise RejectedError("not a certificate" if data[1:] else "the file is cut short")
    inflater, allowed = zlib.decompressobj(_GZIP), _allowance(data)
    text, weight = bytearray(), 0
    while not inflater.eof:
        if not (chunk := inflater.decompress(data, 1 << 24)) and not inflater.eof:
            raise RejectedError("the file is cut short")
        if len(text) + len(chunk) > MAX_BYTES:
            raise RejectedError(f"it inflates past the limit of {MAX_BYTES:,} bytes")
        if (weight := weight + _weight(chunk)) > allowed:
            limit = f"{allowed >> 20:,} MiB of memory"
            raise RejectedError(f"it inflates past the limit for a file of its size, {limit}")
        text += chunk
        data = inflater.unconsumed_tail
    if inflater.unused_data:
        raise RejectedError("the file goes on after its end")
    return json.loads(text)


def _weight(text: bytes) -> int:
    """About the bytes of memory that parsing takes."""
    return _WEIGHT_OF_TEXT * len(text) + sum(w * text.count(mark) for mark, w in _WEIGHTS.items())


def _allowance(data: bytes) -> int:
    return max(MAX_WEIGHT, MAX_WEIGHT_PER_BYTE * len(data))
