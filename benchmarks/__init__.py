"""`python -m benchmarks` times `verify` beside its peers and rewrites docs/performance.md."""
