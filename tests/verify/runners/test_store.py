"""The cache folder."""

import os
from hashlib import sha256
from pathlib import Path

import pytest

from verify.runners.store import Store, cache_folder, open_store


def key(number):
    return sha256(str(number).encode()).hexdigest()


def test_any_damage_is_a_miss(tmp_path):
    store = Store(tmp_path)
    store.write(key(0), b"value")
    assert store.read(key(0)) == b"value"
    path = tmp_path / key(0)
    whole = path.read_bytes()
    for place in range(len(whole)):
        for damaged in (
            whole[:place],
            whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :],
        ):
            path.write_bytes(damaged)
            assert store.read(key(0)) is None


def test_an_entry_serves_only_its_own_key(tmp_path):
    store = Store(tmp_path)
    store.write(key(0), b"value")
    (tmp_path / key(0)).rename(tmp_path / key(1))
    assert store.read(key(1)) is None


def test_a_full_disk_keeps_the_old_entry_and_leaves_no_draft(tmp_path, monkeypatch):
    store = Store(tmp_path)
    store.write(key(0), b"old")

    def full(path, content):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    store.write(key(0), b"new")
    assert store.read(key(0)) == b"old"
    assert [path.name for path in tmp_path.iterdir()] == [key(0)]


def test_the_size_is_bounded_and_what_is_in_use_stays(tmp_path):
    store = Store(tmp_path, limit=1 << 20)
    (tmp_path / "notes.txt").write_text("not ours")
    for number in range(600):
        store.write(key(number), bytes(8000))
        assert store.read(key(0)) is not None
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= store.limit
    assert store.read(key(1)) is None
    assert store.read(key(599)) is not None
    assert (tmp_path / "notes.txt").exists()


def test_where_the_cache_lives(tmp_path, monkeypatch):
    monkeypatch.delenv("VERIFY_CACHE_DIR", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert cache_folder().is_relative_to(tmp_path / "home")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache_folder() == tmp_path / "reversible-verify"
    monkeypatch.setenv("VERIFY_CACHE_DIR", str(tmp_path / "chosen"))
    assert cache_folder() == tmp_path / "chosen"


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_a_folder_that_others_can_write_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("VERIFY_CACHE_DIR", str(tmp_path))
    folder = open_store().folder
    assert folder.stat().st_mode & 0o077 == 0
    folder.chmod(0o777)
    assert open_store() is None
