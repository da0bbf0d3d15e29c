"""One checker for each way of proving, in a file named as a lemma names its method.

Each has `check(block, lemma, case, refutations)`, which returns only if every obligation holds on
every input of the case.
"""
