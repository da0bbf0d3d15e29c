"""Which lemmas to prove, and what to do when one fails."""
