"""How a proof is run. No option changes what a verdict means."""

from collections.abc import Callable

from attrs import frozen

from circuits.errors import InputError, brief

ENGINES = ("cadical", "z3")


@frozen(kw_only=True)
class Options:
    engine: str = "cadical"
    flat: bool = False
    """Ignore the contracts of inner blocks."""
    certify: bool = False
    """Keep the proofs, so that the result has a certificate."""
    timeout: float | None = None
    """Seconds, after which the verdict is unknown."""
    jobs: int | None = None
    """Processes to use. By default, every core once a proof turns out to be long."""
    cache: bool = True
    scheduler: str | None = None
    """The address of a Dask scheduler."""
    failure_rate: bool = False
    """Also count the inputs on which the claim fails."""
    progress: Callable[[int, int, str], None] | None = None
    """Told the lemmas done, the lemmas in all, and the name of the latest or of a new stage."""

    def __attrs_post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"engine must be cadical or z3, but got {brief(self.engine)}")
        if self.timeout is not None and not self.timeout > 0:
            raise InputError(f"timeout must be more than 0 seconds, but got {self.timeout}")
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, but got {self.jobs}")
