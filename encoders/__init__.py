"""From a block and its contract to obligations, and from those to CNF or SMT terms.

Internal: the public API is what `verify` exports.
"""
