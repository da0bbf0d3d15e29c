"""Where lemmas come from: the cache, this process, worker processes or a Dask cluster."""
