"""The prover. `search` plans the lemmas and acts on their outcomes, and `lemmas` proves one."""
