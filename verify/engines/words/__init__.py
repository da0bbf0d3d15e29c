"""Proving a body of calls in arithmetic on words: the search for what `encoders.algebra` asks."""
