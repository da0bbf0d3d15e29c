"""Writing a file so that a crash, a full disk or a second writer never leaves half of one."""

import os
from collections.abc import Iterable
from pathlib import Path

from circuits.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: bytes | Iterable[bytes]) -> None:
    """Replace `path` with `content`, or leave it as it was."""
    chunks = [content] if isinstance(content, bytes) else content
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():  # a stream cannot be replaced
            with Path(path).open("wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(path).resolve(), chunks)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    draft = target.parent / f".{target.name[:64]}.{os.urandom(6).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
