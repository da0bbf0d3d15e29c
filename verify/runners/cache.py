"""The lemma cache: a lemma serves every task that looks the same from where its proof stands.

A proof sees its block and the blocks that it opens. Of any other callee it sees only the
interface, and which calls go to the same block. A key is a hash of just that, so after an edit
inside a callee the caller's lemma still serves. Digests cover whole subtrees, so an entry names
callees by their place in the order in which they are met.

The encoder may open a callee although its contract was offered, as it does for some inverse
calls. Such a lemma is kept under a second key, which has the digest of the whole tree in it.
"""

import json
import marshal
import sys
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from hashlib import sha256
from pathlib import Path

from attrs import astuple, define, evolve, field

import encoders
from certificates.errors import RejectedError
from certificates.proof import Lemma
from circuits.cost.tree import Cost, cost, count_gates
from circuits.errors import InputError
from circuits.model import Block, Call, Gate
from encoders.execution import has_summary
from verify.runners.store import Store, open_store
from verify.tasks.task import Task
from verify.version import __version__

_WORTH_REMEMBERING = 100_000  # gates
_MARSHAL = 2  # the last format in which equal values have equal bytes
_SOURCES = (
    "certificates/cases.py",
    "certificates/methods/*.py",
    "circuits/contract.py",
    "circuits/cost/tree.py",
    "circuits/expand.py",
    "circuits/measurement.py",
    "circuits/model.py",
    "circuits/spec/*.py",
    "encoders/**/*.py",
    "verify/engines/**/*.py",
    "verify/sampling/*.py",
    "verify/solver/*.py",
    "verify/runners/cache.py",
)


@define
class LemmaCache:
    store: Store
    _interfaces: dict[str, bytes] = field(factory=dict)
    _bodies: dict[str, tuple[bytes, Sequence[Block]]] = field(factory=dict)

    def may_have(self, task: Task) -> bool:
        return any(map(self.store.has, _keys(task, self._view(task)[0])))

    def get(self, task: Task) -> Lemma | None:
        """The lemma, with its proofs if the task certifies. They are not checked here."""
        view, blocks = self._view(task)
        for entry in filter(None, map(self.store.read, _keys(task, view))):
            with suppress(RejectedError, ValueError, LookupError):
                lemma = _load(entry, task.certify)
                uses = sorted(blocks[int(place)].digest for place in lemma.uses)
                return evolve(lemma, uses=tuple(uses))
        return None

    def put(self, task: Task, lemma: Lemma, reopened: bool) -> None:
        """Keep a lemma that holds. `reopened`: it may rest on the gates of any block below."""
        view, blocks = self._view(task)
        places = {block.digest: str(place) for place, block in enumerate(blocks)}
        if not places.keys() >= task.uses:
            return
        lemma = evolve(lemma, uses=tuple(map(places.__getitem__, lemma.uses)))
        for certify in (False, True) if task.certify else (False,):
            with suppress(InputError, ValueError):  # too large to write down
                entry = _dump(lemma, certify)
                self.store.write(_keys(evolve(task, certify=certify), view)[reopened], entry)

    def _view(self, task: Task) -> tuple[bytes, list[Block]]:
        """A hash of what a proof sees, and the blocks that it meets, in order."""
        blocks, places, rows = [task.block], {task.block.digest: 0}, []
        for block in blocks:  # which grows meanwhile
            used = block.digest in task.uses and has_summary(block)
            body, callees = (b"", []) if used and block is not task.block else self._body(block)
            for callee in callees:
                if places.setdefault(callee.digest, len(blocks)) == len(blocks):
                    blocks.append(callee)
            rows.append((self._interface(block), body, [places[c.digest] for c in callees]))
        return _hash(rows), blocks

    def _interface(self, block: Block) -> bytes:
        if block.digest not in self._interfaces:
            registers = [(r.name, r.wires, r.role.value) for r in block.registers]
            rest = ascii((block.width, block.contract, sorted(block.marks)))
            self._interfaces[block.digest] = _hash((registers, rest))
        return self._interfaces[block.digest]

    def _body(self, block: Block) -> tuple[bytes, Sequence[Block]]:
        """A hash of the body with each callee as its place in a list, and that list."""
        if block.digest not in self._bodies:
            callees = block.callees
            places = {callee.digest: place for place, callee in enumerate(callees)}
            body = [
                (op.target, op.controls)
                if isinstance(op, Gate)
                else (places[op.block.digest], op.wires, op.inverse, op.constants, op.when)
                if isinstance(op, Call)
                else ascii(op)
                for op in (block.body if callees else ())
            ]
            self._bodies[block.digest] = _hash(body if callees else block.digest), callees
        return self._bodies[block.digest]


def remembered_cost(block: Block) -> Cost:
    """Once a large tree's lemmas come from the cache, its depth is most of the work left."""
    if count_gates(block) < _WORTH_REMEMBERING or (store := open_store()) is None:
        return cost(block)
    key = _hash(ascii(("cost", _release(), block.digest))).hex()
    if entry := store.read(key):
        spent = Cost(*json.loads(entry))
        return evolve(spent, upper_bounds=tuple(spent.upper_bounds))
    spent = cost(block)
    store.write(key, json.dumps(astuple(spent)).encode())
    return spent


def _dump(lemma: Lemma, with_proofs: bool) -> bytes:
    if not with_proofs:  # the certificate format takes longer to import than a small lemma to prove
        return ",".join((lemma.method, str(lemma.turns), *lemma.uses)).encode()
    from certificates.format import dump_lemma

    return dump_lemma(lemma)


def _load(entry: bytes, with_proofs: bool) -> Lemma:
    if not with_proofs:
        method, turns, *uses = entry.decode().split(",")
        return Lemma(method, tuple(uses), (), Fraction(turns))
    from certificates.format import load_lemma

    return load_lemma(entry)


def _keys(task: Task, view: bytes) -> tuple[str, str]:
    """The key for any task with this view, and the key for this very tree."""
    # Hints cannot change a verdict, but they change a certificate's bytes.
    general = (encoders.VERSION, _release(), task.engine, task.certify, task.block.hints, view)
    return _hash(ascii(general)).hex(), _hash(ascii((general, task.block.digest))).hex()


def _hash(value: object) -> bytes:
    # Marshal is far quicker than text, but takes only built-in types.
    with suppress(ValueError):
        return sha256(marshal.dumps(value, _MARSHAL)).digest()  # type: ignore[arg-type]
    return sha256(ascii(value).encode()).digest()


@cache
def _release() -> str:
    """Tells apart even two checkouts whose version numbers are the same."""
    root, code = Path(encoders.__file__).parents[1], sha256()
    for path in sorted(path for pattern in _SOURCES for path in root.glob(pattern)):
        with suppress(OSError):
            code.update(path.read_bytes())
    return f"{__version__} {sys.implementation.cache_tag} {code.hexdigest()}"
