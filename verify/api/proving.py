"""The public way to prove a block."""

from collections.abc import Callable

from attrs import evolve

from circuits.errors import InputError
from circuits.model import Block
from verify.deciding.bounded import bounded
from verify.results.result import Result, with_circuit
from verify.search.proof import prove_block
from verify.tasks.options import Options


def prove(
    block: Block,
    *,
    engine: str = "cadical",
    flat: bool = False,
    certify: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    cache: bool = True,
    scheduler: str | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> Result:
    """Prove or refute that a block meets its contract. The result is true only if proved.

    `flat` ignores the contracts of inner blocks, and `certify` gives the result a certificate.
    `timeout` is in seconds, for all that the call does. `progress` is told the lemmas done, the
    lemmas in all, and the name of the latest or of the stage that begins.
    """
    if not isinstance(block, Block):
        raise InputError(
            f"prove takes a block from build or Builder, but got a {type(block).__name__}; "
            "for a file or another library's circuit, use check"
        )
    if block.contract is None:
        raise InputError(f"{block.name}: there is nothing to prove, as it was built with no spec")
    options = Options(
        engine=engine,
        flat=flat,
        certify=certify,
        timeout=timeout,
        jobs=jobs,
        cache=cache,
        scheduler=scheduler,
        progress=progress,
    )
    return with_circuit(evolve(bounded(_prove, options, block), block=block), block)


def _prove(block: Block, options: Options) -> Result:
    """Without the block, which the caller has, and which would take long to send back."""
    return evolve(prove_block(block, options), block=None)
