"""Pickling values that hold trees of blocks, however deep.

Pickle recurses into an object only the first time that it meets it. So every block is listed
after its callees, ahead of the value itself, and no level is more than one block deep.
"""

import pickle
from collections.abc import Iterable

from circuits.model import Block, Call


def pack(value: object, blocks: Iterable[Block]) -> bytes:
    """The bytes of a value whose blocks are `blocks` and their callees."""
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
