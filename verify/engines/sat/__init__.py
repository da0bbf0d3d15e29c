"""Hashing, sweeping and CaDiCaL, with a refutation for every step."""
