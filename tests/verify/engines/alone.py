"""Holding one engine, with no other to fall back on, against exhaustive simulation."""

import random

import pytest
from attrs import evolve

import verify
from certificates.checker import check
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from tests.verify.search.mutants import assert_verdict, mutate
from verify.engines import order
from verify.tasks.task import Outcome


def only(monkeypatch, name):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    monkeypatch.setattr(order, "_FIRST", ((name, lambda task: True),))
    monkeypatch.setattr(order.sat, "solve", lambda *_: Outcome(reason="passed on"))


def proved_by(engine, block):
    """The certificate, once it has been through a file and the checker."""
    result = verify.prove(block, certify=True, cache=False, flat=True)
    assert result, result
    assert {lemma.engine for lemma in result.lemmas} == {engine}
    check(certificate := loads(dumps(result.certificate)))
    return certificate


def check_mutants(top, seeds, allow_unknown=False):
    """An engine that does not decide every task may pass a few on."""
    verdicts = []
    for seed in seeds:
        mutant = mutate(top, random.Random(seed))
        try:
            result = verify.prove(mutant, certify=True, cache=False, flat=True)
        except verify.InputError as error:
            assert "no input meets" in str(error)
            continue
        if not allow_unknown or result.verdict != "unknown":
            assert_verdict(result, mutant)
        if result:
            check(result.certificate)
        verdicts.append(result.verdict)
    assert "refuted" in verdicts and verdicts.count("unknown") < len(verdicts) / 2


def assert_rejected(certificate, reason, block=None, **changes):
    """The certificate's proof, offered for another block or with its cases changed."""
    block, lemma = block or certificate.block, certificate.lemmas[certificate.block.digest]
    lemma = evolve(lemma, cases=tuple(evolve(case, **changes) for case in lemma.cases))
    with pytest.raises(RejectedError, match=reason):
        check(evolve(certificate, block=block, lemmas={block.digest: lemma}))
