"""The certificate file: gzipped JSON, the same bytes on every run. See docs/certificates.md."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from attrs import evolve

from certificates.block_format import dump_blocks, dump_source, load_blocks, load_source
from certificates.errors import RejectedError
from certificates.fields import (
    dump_fraction,
    dump_steps,
    earlier,
    integers,
    load_fraction,
    load_steps,
    typed,
)
from certificates.packing import pack, unpack
from certificates.proof import Case, Certificate, Count, Lemma, Lrat, Matrix, Merge, Window
from circuits.contract import Obligation
from circuits.errors import InputError, brief
from circuits.model import walk
from circuits.shares import read_bound
from encoders.scope import Scope

FORMAT = "reversible-verify certificate"
VERSION = 2
"""Each version only adds keys, so one reader serves them all."""

_PRECONDITIONS = "preconditions"


def dumps(certificate: Certificate) -> bytes:
    blocks = walk(certificate.block)
    index = {block.digest: k for k, block in enumerate(blocks)}
    proofs = _Proofs()
    lemmas = [
        {"block": k} | _dump_lemma(certificate.lemmas[digest], index.__getitem__, proofs)
        for digest, k in index.items()
        if digest in certificate.lemmas
    ]
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "blocks": dump_blocks(blocks),
        "witness": "".join("01"[bit] for bit in certificate.witness),
        "source": certificate.source and dump_source(certificate.source),
        "tolerance": float(certificate.tolerance),
        "lemmas": lemmas,
        "proofs": proofs.table,
    }
    if certificate.rewrites:
        from certificates.rewrite_format import dump_rewrite

        document["rewrites"] = list(map(dump_rewrite, certificate.rewrites))
    if certificate.matrix:
        document["matrix"] = {"split": certificate.matrix.split}
    if certificate.max_failure:
        document["max_failure"] = certificate.max_failure.text
    if count := certificate.count:
        order, turns = dump_steps(count.order), dump_fraction(count.turns)
        document["count"] = {"order": order, "nodes": count.nodes, "turns": turns}
    return pack(document)


def loads(data: bytes) -> Certificate:
    """A well-formed certificate, which is yet to be checked."""
    with _rejecting():
        document = unpack(data)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise RejectedError("not a certificate")
        if (version := document["version"]) not in range(1, VERSION + 1):
            known = f"this release reads 1 to {VERSION}"
            raise RejectedError(f"unknown version {brief(version)}: {known}")
        blocks, proofs = load_blocks(document["blocks"]), _load_proofs(document["proofs"])

        def digest(index: Any) -> str:
            return earlier(blocks, index, "a lemma names a missing block").digest

        certificate = Certificate(
            blocks[-1],
            {digest(e["block"]): _load_lemma(e, digest, proofs) for e in document["lemmas"]},
            tuple(map("01".index, typed(str, document["witness"]))),
            None if document["source"] is None else load_source(document["source"]),
            typed(float, document["tolerance"]),
            read_bound(typed(str, document["max_failure"])) if "max_failure" in document else None,
            _load_count(document["count"]) if "count" in document else None,
        )
        if "matrix" in document:
            split = document["matrix"]["split"]
            return evolve(certificate, matrix=Matrix(None if split is None else typed(int, split)))
        if "rewrites" not in document:
            return certificate
        from certificates.rewrite_format import load_rewrite

        return evolve(certificate, rewrites=tuple(map(load_rewrite, document["rewrites"])))


def dump_lemma(lemma: Lemma) -> bytes:
    """One lemma alone, for the cache and for workers."""
    proofs = _Proofs()
    return pack(_dump_lemma(lemma, str, proofs) | {"proofs": proofs.table}, level=1)


def load_lemma(data: bytes) -> Lemma:
    with _rejecting():
        entry = unpack(data)
        return _load_lemma(entry, lambda text: typed(str, text), _load_proofs(entry["proofs"]))


@contextmanager
def _rejecting() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise RejectedError(str(error)) from None
    except zlib.error as error:
        raise RejectedError(f"the file is damaged: {error}") from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        raise RejectedError(f"malformed: {type(error).__name__}: {brief(error)}") from None
    except RecursionError:
        raise RejectedError("malformed: nested too deeply") from None


class _Proofs:
    """Each distinct refutation is stored once."""

    def __init__(self) -> None:
        self.table: list[list[object]] = []
        self._by_identity: dict[int, int] = {}
        self._by_value: dict[Lrat, int] = {}

    def dump(self, window: Window) -> list[object]:
        if id(lrat := window.lrat) not in self._by_identity:
            self._by_identity[id(lrat)] = self._by_value.setdefault(lrat, len(self.table))
            if len(self._by_value) > len(self.table):
                self.table.append([[clause, dump_steps(hints)] for clause, hints in lrat])
        return [dump_steps(window.nodes), self._by_identity[id(lrat)]]


def _load_count(entry: Any) -> Count:
    order, nodes = load_steps(entry["order"]), typed(int, entry["nodes"])
    return Count(order, nodes, load_fraction(entry["turns"]))


def _load_proofs(table: Any) -> list[Lrat]:
    return [tuple((integers(c), load_steps(hints)) for c, hints in steps) for steps in table]


def _dump_lemma(lemma: Lemma, name: Callable[[str], object], proofs: _Proofs) -> dict[str, Any]:
    cases = [
        {
            "scope": case.scope.value,
            "conditions": case.conditions,
            "demanded": sorted(case.demanded),
            "commuted": case.commuted,
            "merges": [[m.node, m.equals, proofs.dump(m.window)] for m in case.merges],
            "obligations": {
                goal or _PRECONDITIONS: proofs.dump(window) for goal, window in case.windows.items()
            },
        }
        | ({} if case.evidence is None else {"evidence": case.evidence})
        for case in lemma.cases
    ]
    uses = list(map(name, lemma.uses))
    turns = dump_fraction(lemma.turns)
    return {"method": lemma.method, "uses": uses, "turns": turns, "cases": cases}


def _load_lemma(entry: Any, digest: Callable[[Any], str], proofs: list[Lrat]) -> Lemma:
    def window(item: Any) -> Window:
        nodes, index = item
        return Window(load_steps(nodes), earlier(proofs, index, "missing proof"))

    cases = tuple(
        Case(
            Scope(case["scope"]),
            tuple((typed(str, text), typed(bool, value)) for text, value in case["conditions"]),
            frozenset(integers(case["demanded"])),
            typed(bool, case["commuted"]),
            tuple(Merge(typed(int, n), integers(to), window(w)) for n, to, w in case["merges"]),
            {
                None if goal == _PRECONDITIONS else Obligation(goal): window(item)
                for goal, item in case["obligations"].items()
            },
            case.get("evidence"),
        )
        for case in entry["cases"]
    )
    uses = tuple(map(digest, entry["uses"]))
    return Lemma(typed(str, entry["method"]), uses, cases, load_fraction(entry["turns"]))
