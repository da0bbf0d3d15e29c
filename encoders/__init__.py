"""From a block and its contract to obligations, and from those to CNF or SMT terms.

Internal: the public API is what `verify` exports.
"""

VERSION = 1
"""Stored proofs name nodes by number, so any change in what is encoded, or in its order, is a new
version. Released certificates must still check: keep the old behaviour under the old number."""
