"""Finding out what a circuit computes, when its user has given no spec.

A *shape* says which wires are the words of a circuit. A few probes then give the constants of a
*guess*, and simulation throws out nearly every wrong one. Nothing here is trusted: what is left is
put to the prover as a user's own claim would be.
"""
