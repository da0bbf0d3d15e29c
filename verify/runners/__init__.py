"""Where lemmas come from: the cache, this process, worker processes or a Dask cluster."""

from verify.runners.runner import open_runner

__all__ = ["open_runner"]
