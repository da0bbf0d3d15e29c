"""Word recovery: cutting flat gates into stretches, and guessing what each does to whole words.

`hints` and `cores` say where a stretch may lie, and `rows` tries the guessers on it. `spans` then
looks for longer stretches, made of rows, that change one word alone. Equal stretches share a block.
"""
