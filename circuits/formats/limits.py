"""What a reader refuses before it spends time or memory on it. Each is far above real use."""

MAX_BYTES = 1 << 28
"""In one file."""

MAX_GATES = 100_000_000
"""In a circuit with every definition opened."""

MAX_STEPS = 2_000_000
"""That loops, broadcasts and definitions with parameters add to what the file spells out."""

MAX_DEFINITIONS = 100_000
"""Counting a definition once for each list of parameters that it is used with."""

MAX_DEPTH = 64
"""Of definitions, of blocks and of brackets, each within the next."""

MAX_RADIANS = 1 << 20
"""In an angle that is no exact multiple of π. Rounding a larger one would move the gate."""

MAX_BITS = 4096
"""In a number."""
