"""Proposing the plain gates that a compiled circuit was made from. A wrong proposal is rejected."""
