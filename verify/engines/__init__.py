"""The ways of proving one lemma. `order.py` says which is tried when."""
