"""Checksummed files in the user's own cache folder.

Nothing here can fail a proof: what cannot be read is a miss, and what cannot be written is
dropped. There are no locks. A file is renamed into place, and its checksum covers its key, so a
reader sees a whole entry for that key or none.
"""

import os
import re
import stat
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from attrs import frozen

LIMIT = 512 << 20
"""In bytes. The entries that have gone unused longest make room."""

_BLOCK = 4096  # the least room that a file takes
_OURS = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]+\.tmp)?")


def cache_folder() -> Path:
    if chosen := os.environ.get("VERIFY_CACHE_DIR"):
        return Path(chosen).expanduser().absolute()
    # A relative path would let the repository being checked supply the cache.
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        if (base := Path(os.environ.get(variable, ""))).is_absolute():
            break
    else:
        base = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
    return base / "reversible-verify"


@frozen
class Store:
    folder: Path
    limit: int = LIMIT

    def has(self, key: str) -> bool:
        return os.access(self.folder / key, os.R_OK)

    def read(self, key: str) -> bytes | None:
        path = self.folder / key
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, value = content[:32], content[32:]
        if checksum != _checksum(key, value):
            return None
        with suppress(OSError):
            os.utime(path)
        return value

    def write(self, key: str, value: bytes) -> None:
        if len(value) > self.limit // 8:
            return
        # Not `write_atomically`: its fsync would take longer than most lemmas do.
        draft = self.folder / f"{key}.{os.urandom(6).hex()}.tmp"
        try:
            draft.write_bytes(_checksum(key, value) + value)
            draft.replace(self.folder / key)
        except OSError:
            with suppress(OSError):
                draft.unlink()
        # The key is as good as a random number, so the folder is measured about once for every
        # sixteenth of the limit that is written, with no count to keep between processes.
        if int(key, 16) % (self.limit // 16) < max(len(value), _BLOCK):
            self._evict()

    def _evict(self) -> None:
        files = []
        with suppress(OSError), os.scandir(self.folder) as entries:
            for entry in entries:
                if _OURS.fullmatch(entry.name):
                    with suppress(OSError):
                        status = entry.stat()
                        files.append((status.st_mtime_ns, max(status.st_size, _BLOCK), entry.name))
        room = self.limit * 3 // 4
        for _, size, name in sorted(files, reverse=True):
            room -= size
            if room < 0:
                with suppress(OSError):
                    (self.folder / name).unlink()


def open_store() -> Store | None:
    """None where there is no folder that only this user can write."""
    try:
        folder = cache_folder() / "entries"
        folder.mkdir(0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):  # the latter: no home folder
        return None
    if sys.platform != "win32" and (status.st_uid != os.geteuid() or status.st_mode & stat.S_IWOTH):
        return None
    return Store(folder)


def _checksum(key: str, value: bytes) -> bytes:
    return sha256(key.encode() + value).digest()
