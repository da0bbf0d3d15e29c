"""The certificate format and its checker, which needs no SAT solver.

Internal: the public API is what `verify` exports.
"""
