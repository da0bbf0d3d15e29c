"""Writing a file so that a crash, a full disk or a second writer never leaves half of one.

Only a plain file can be replaced in one step. A device, a pipe or a file that this process was
handed open, as in `/dev/stdout >> log`, is written to where it stands.
"""

import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from circuits.errors import InputError

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/(\d+)(/task/\d+)?/fd")
_MOST_LINKS = 40


def write_atomically(path: str | os.PathLike[str], content: bytes | Iterable[bytes]) -> None:
    """Replace `path` with `content`, or leave it as it was. It keeps its mode and its links."""
    chunks = [content] if isinstance(content, bytes) else content
    try:
        if (stream := _stream(Path(path))) is None:
            _replace(Path(path).resolve(), chunks)
            return
        for printed in filter(None, (sys.stdout, sys.stderr)):
            printed.flush()
        with open(stream, "ab", closefd=isinstance(stream, Path)) as file:
            file.writelines(chunks)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether writing adds to what is there, rather than replace it."""
    with suppress(OSError):
        return _stream(Path(path)) is not None
    return False


def _stream(path: Path) -> int | Path | None:
    """The descriptor or the path to write to, unless there is a file to replace."""
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    for descriptor in (1, 2):
        with suppress(OSError):
            if found.st_ino and os.path.samestat(found, os.fstat(descriptor)):
                return descriptor
    link = path
    for _ in range(_MOST_LINKS):
        if folder := _DESCRIPTORS.fullmatch(str(link.parent.resolve())):
            ours = folder[1] in (None, str(os.getpid())) and link.name.isdecimal()
            return int(link.name) if ours else path
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return None if stat.S_ISREG(found.st_mode) else path


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    draft = target.parent / f".{target.name[:64]}.{os.urandom(6).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            _inherit(draft, target)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _inherit(draft: Path, target: Path) -> None:
    """The owner and the mode, as far as the user and the file system allow."""
    with suppress(OSError):
        old = target.stat()
        if hasattr(os, "chown"):
            with suppress(OSError):
                os.chown(draft, -1, old.st_gid)
                os.chown(draft, old.st_uid, -1)
        draft.chmod(stat.S_IMODE(old.st_mode))
