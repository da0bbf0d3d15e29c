"""A small file must not take much memory, and whatever is written can be read."""

import gzip

import pytest

from certificates import packing
from certificates.errors import RejectedError


@pytest.mark.parametrize("item", [b"[]", b"[[]]", b'{"":0}', b'"ab"', b"1e9"])
def test_a_great_many_small_things_are_refused_before_they_are_made(item, monkeypatch):
    bomb = gzip.compress(b"[" + (item + b",") * 10_000_000 + b"0]", 1)
    monkeypatch.setattr(packing.json, "loads", lambda _: pytest.fail("it was parsed"))
    with pytest.raises(RejectedError, match="inflates past the limit"):
        packing.unpack(bomb)


def test_a_very_regular_document_is_written_so_that_it_can_be_read(monkeypatch):
    monkeypatch.setattr(packing, "MAX_WEIGHT", 1000)
    document = {"gates": [[0, 1]] * 10_000}
    assert packing.unpack(packing.pack(document)) == document
