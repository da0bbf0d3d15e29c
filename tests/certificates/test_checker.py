"""One forged certificate for each rule of the checker."""

import copy
import gzip
import json
import os
import random
import subprocess
import sys
import zlib
from functools import cache
from pathlib import Path

import dratify
import pytest

import verify
from certificates import format as formats
from certificates.block_format import seals
from certificates.checker import check
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from tests.verify.search.mutants import failing

SAMPLES = sorted((Path(__file__).parent / "samples").glob("*.cert"))


@cache
def certificate(name="inc", n=128, engine="cadical", **options):
    result = verify.prove(
        verify.build(name, n, **options), certify=True, engine=engine, cache=False
    )
    return dumps(result.certificate)


def forged(forge, data=None, reseal=True):
    document = json.loads(gzip.decompress(data or certificate()))
    forge(document)
    for block in document["blocks"] if reseal else ():
        block["seals"] = seals(block)
    return gzip.compress(json.dumps(document).encode(), 1)


def top_lemma(document):
    return document["lemmas"][-1]


def cases(document):
    return [case for lemma in document["lemmas"] for case in lemma["cases"]]


def first_call(document):
    return next(op for op in document["blocks"][-1]["body"] if isinstance(op, dict))


def changed_gate(document):
    document["blocks"][-1]["body"].append([5, 4])


def changed_spec(document):
    document["blocks"][-1]["contract"]["spec"] = "x += 2"


def changed_role(document):
    block = next(b for b in document["blocks"] if b["name"].startswith("promise-inc(104"))
    block["registers"][-1][1] = "dirty"


def missing_lemma(document):
    del document["lemmas"][0]


def missing_top_lemma(document):
    document["lemmas"].pop()


def missing_obligation(document):
    next(case for case in cases(document) if case["obligations"])["obligations"].popitem()


def missing_scope(document):
    lemma = next(e for e in document["lemmas"] if e["cases"][-1]["scope"] == "a control off")
    lemma["cases"] = [case for case in lemma["cases"] if case["scope"] != "a control off"]


def missing_case(document):
    top_lemma(document)["cases"].pop()


def case_given_twice(document):
    top_lemma(document)["cases"][0] = top_lemma(document)["cases"][1]


def lemma_uses_itself(document):
    top_lemma(document)["uses"].append(top_lemma(document)["block"])


def lemma_uses_its_caller(document):
    document["lemmas"][0]["uses"].append(top_lemma(document)["block"])


def block_calls_itself(document):
    first_call(document)["call"] = len(document["blocks"]) - 1


def wire_passed_twice(document):
    call = first_call(document)
    call["wires"] = [0, [0, document["blocks"][call["call"]]["width"] - 1]]


def wrong_proof_step(document):
    for steps in document["proofs"]:
        steps[-1][1].pop()


def wrong_merge(document):
    next(case for case in cases(document) if case["merges"])["merges"][0][1][0] ^= 1


def merge_with_unknown_node(document):
    next(case for case in cases(document) if case["merges"])["merges"][0][1][0] = -2


def empty_claim(document):
    document["blocks"][-1]["contract"]["assume"] = "x < 0"


def unknown_method(document):
    document["lemmas"][0]["method"] = "..checker"


def unknown_version(document):
    document["version"] = 99


def wire_is_no_number(document):
    document["blocks"][-1]["body"].append([0.0])


def too_many_wires(document):
    first_call(document)["wires"] = [[0, 10**9]]


def false_claim_of_z3(document):
    changed_spec(document)
    top_lemma(document)["method"] = "z3 bit-vectors"


@pytest.mark.parametrize(
    ("forge", "cause"),
    [
        (changed_gate, r"lemma inc\(128\)"),
        (changed_spec, r"lemma inc\(128\)"),
        (changed_role, r"lemma promise-inc\(104"),
        (missing_lemma, "missing lemma"),
        (missing_top_lemma, r"missing lemma.*inc\(128\)"),
        (missing_obligation, "missing obligation"),
        (missing_scope, "missing obligation.*a control off"),
        (missing_case, "missing case"),
        (case_given_twice, "missing case"),
        (lemma_uses_itself, "depends on itself"),
        (lemma_uses_its_caller, "depends on itself"),
        (block_calls_itself, "depends on itself"),
        (wire_passed_twice, "one wire twice"),
        (wrong_proof_step, "proof step"),
        (empty_claim, "witness"),
        (unknown_method, "unknown method"),
        (unknown_version, "unknown version 99"),
        (wire_is_no_number, "malformed"),
        (too_many_wires, "limit"),
        (false_claim_of_z3, "Z3 does not confirm"),
    ],
)
def test_a_forgery_is_rejected_with_its_cause(forge, cause):
    with pytest.raises(RejectedError, match=cause):
        check(loads(forged(forge)))


@pytest.mark.parametrize(
    ("forge", "cause"), [(wrong_merge, "proof step"), (merge_with_unknown_node, "names a node")]
)
def test_a_forged_merge_is_rejected(forge, cause):
    with pytest.raises(RejectedError, match=cause):
        check(loads(forged(forge, (SAMPLES[0].parent / "v1-merges.cert").read_bytes())))


@pytest.mark.parametrize(("forge", "cause"), [(changed_gate, "gate"), (changed_spec, "spec")])
def test_a_plain_edit_is_named(forge, cause):
    with pytest.raises(RejectedError, match=f"a changed {cause}"):
        loads(forged(forge, reseal=False))


def test_a_lemma_on_integers_is_decided_again():
    def forge(document):
        document["blocks"][-1]["contract"]["spec"] = "x = 8 * x % 13"

    data = (SAMPLES[0].parent / "v1-z3-integers.cert").read_bytes()
    assert check(loads(data)).z3_lemmas
    with pytest.raises(RejectedError, match="Z3 does not confirm"):
        check(loads(forged(forge, data)))


@pytest.mark.parametrize("keep", [0, 1, 20, 5000, -1])
def test_a_cut_file_is_rejected(keep):
    with pytest.raises(RejectedError, match="cut short"):
        loads(certificate()[:keep])


def test_inflation_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr("certificates.packing.MAX_BYTES", 50_000)
    with pytest.raises(RejectedError, match="inflates past the limit"):
        loads(zlib.compress(b" " * 50_000_000, 1, 31))


def test_a_random_edit_is_rejected_or_leaves_a_true_claim():
    rng, rejected = random.Random(1), 0
    original = json.loads(gzip.decompress(certificate("add-const", 3, controls=1)))
    for _ in range(300):
        holder, key = {"": (document := copy.deepcopy(original))}, ""
        while (
            isinstance(part := holder[key], list | dict)
            and part
            and (not key or rng.random() < 0.9)
        ):
            holder, key = (
                part,
                rng.choice(list(part) if isinstance(part, dict) else range(len(part))),
            )
        nearby = part + rng.choice([-1, 1]) if type(part) is int else []
        holder[key] = rng.choice([nearby, nearby, nearby, None, "", "x", -1, 2**70, 0.5, {}, True])
        try:
            data = forged(lambda _: None, gzip.compress(json.dumps(document).encode(), 1))
        except (TypeError, KeyError, AttributeError):  # too broken to be sealed again
            data = gzip.compress(json.dumps(document).encode(), 1)
        try:
            check(found := loads(data))
        except RejectedError:
            rejected += 1
        else:
            assert not failing(found.block)
    assert rejected > 150


def test_the_bytes_are_the_same_in_every_process_and_check_without_a_solver(tmp_path):
    path = tmp_path / "inc.cert"
    main = "from verify.cli import main; main()"
    environment = os.environ | {"PYTHONHASHSEED": "123"}
    command = [sys.executable, "-c", main, "inc", "--n", "128", "--cert", path]
    subprocess.run(command, check=True, env=environment, capture_output=True)
    assert path.read_bytes() == certificate()
    assert len(certificate()) < 1_000_000
    blocked = "import sys; sys.modules.update(pysat=None, pysolvers=None, z3=None); "
    command = [sys.executable, "-c", blocked + main, "cert", path]
    assert "x += 1" in subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_a_third_party_checker_confirms_the_extracted_proofs():
    pairs = []
    checked = check(loads(certificate()), lambda cnf, lrat: pairs.append((cnf, lrat)))
    assert len(pairs) == checked.proofs > 10
    for cnf, lrat in pairs:
        steps = [line.split()[1:] for line in lrat.splitlines()]
        drat = "".join(" ".join(step[: step.index("0") + 1]) + "\n" for step in steps)
        assert dratify.check_proof(dratify.parse_dimacs(cnf), drat).ok


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_a_stored_certificate_of_each_version_still_checks(path):
    stored = loads(path.read_bytes())
    assert bool(check(stored).lemmas) != bool(stored.matrix)


def test_the_current_version_has_samples():
    assert any(path.name.startswith(f"v{formats.VERSION}-") for path in SAMPLES)
