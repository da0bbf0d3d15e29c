"""Finding the blocks and contracts that a flat list of gates has lost.

Nothing here is trusted. It proposes another tree with the same expansion, and the prover treats
that like any other: each proposed contract is a lemma, and a block that breaks its own is opened.
"""
