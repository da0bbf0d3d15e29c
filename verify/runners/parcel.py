"""Pickling values that hold trees of blocks, however deep.

Pickle recurses into an object only the first time that it meets it. So every block is listed
after its callees, ahead of the value itself, and no level is more than one block deep.
"""

import io
import pickle
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from circuits.model import Block, Call


def pack(value: object, blocks: Iterable[Block] | None = None) -> bytes:
    """The bytes of a value. Its blocks are `blocks` and their callees, or else are looked for."""
    if blocks is None:
        with suppress(RecursionError):  # few trees are that deep
            return pack(value, ())
        blocks = _Finder().blocks_in(value)
    # By identity, as pickle goes: two equal blocks are still two objects.
    listed: dict[int, Block] = {}
    stack = [(block, False) for block in blocks]
    while stack:
        block, ready = stack.pop()
        if ready:
            listed[id(block)] = block
        elif id(block) not in listed:
            callees = {id(op.block): op.block for op in block.body if isinstance(op, Call)}
            stack.append((block, True))
            stack.extend((callee, False) for callee in callees.values())
    return pickle.dumps((list(listed.values()), value), pickle.HIGHEST_PROTOCOL)


def unpack(parcel: bytes) -> object:
    return pickle.loads(parcel)[1]


class _Finder(pickle.Pickler):
    def __init__(self) -> None:
        super().__init__(io.BytesIO(), pickle.HIGHEST_PROTOCOL)
        self._found: list[Block] = []

    def blocks_in(self, value: object) -> list[Block]:
        self.dump(value)
        return self._found

    def reducer_override(self, value: object) -> Any:
        if not isinstance(value, Block):
            return NotImplemented
        self._found.append(value)
        return int, ()
