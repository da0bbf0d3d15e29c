"""The circuit of a claim, built or read afresh, under the claim's contract."""

from collections.abc import Callable
from functools import partial
from typing import Any

from attrs import frozen

from verify.checking.prepare import Prepared, prepare
from verify.gate.manifest import Claim
from verify.result import Result


@frozen
class Circuit:
    prepared: Prepared
    prove: Callable[..., Result]
    """Takes the keywords of `verify.prove`. Only calling it loads a solver."""


def load_circuit(claim: Claim) -> Circuit:
    keywords = dict(claim.arguments)
    if claim.kind == "construction":
        from verify.catalog import build

        assert claim.n is not None
        block = build(claim.source, claim.n, **keywords)
        return Circuit(Prepared(block), partial(_public, "prove", block))
    circuit: object = claim.folder / claim.source
    if claim.kind == "function":
        from verify.gate.functions import call

        circuit = call(claim.source, claim.folder, claim.n, keywords.pop("args", {}))
    if "reg" in keywords:
        keywords["registers"] = keywords.pop("reg")
    if "equiv" in keywords:
        from verify.checking.miter import prepare_pair

        pair = circuit, claim.folder / keywords.pop("equiv")
        return Circuit(
            prepare_pair(*pair, **keywords), partial(_public, "equiv", *pair, **keywords)
        )
    return Circuit(prepare(circuit, **keywords), partial(_public, "check", circuit, **keywords))


def _public(name: str, /, *arguments: Any, **keywords: Any) -> Result:
    import verify

    result: Result = getattr(verify, name)(*arguments, **keywords)
    return result
