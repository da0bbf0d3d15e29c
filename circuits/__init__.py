"""Gates, blocks, specs and contracts; simulation and cost; constructions; file formats.

Internal: the public API is what `verify` exports.
"""
