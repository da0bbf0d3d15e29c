"""From a program with any gates to a permutation with phases."""
