"""This project's own manifests."""

import verify
from circuits.constructions import registry
from tests.places import ROOT
from verify.gate.manifest import read_manifest


def test_every_variant_of_every_construction_has_a_claim():
    claims = read_manifest(ROOT / "verify.toml")
    claimed = {registry.find(claim.source, claim.arguments.get("variant")) for claim in claims}
    assert [(c.name, c.variant) for c in verify.constructions() if c not in claimed] == []


def test_committed_certificates_are_small_and_each_has_a_claim():
    files = set(ROOT.glob("proofs/*"))
    assert files <= {claim.certificate for claim in read_manifest(ROOT / "verify.toml")}
    assert sum(file.stat().st_size for file in files) < 5_000_000


def test_large_certificates_are_kept_out_of_the_repository():
    folders = {claim.certificate.parent for claim in read_manifest(ROOT / "verify-large.toml")}
    assert folders == {ROOT / "build/proofs"}
    assert "build/" in (ROOT / ".gitignore").read_text().split()
