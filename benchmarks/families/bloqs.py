"""Qualtran's `CModMulK`, checked as an object. A program: `bloqs.py BITS FACTOR MODULUS`."""

import sys

from qualtran import QUInt
from qualtran.bloqs.mod_arithmetic import CModMulK

import verify

if __name__ == "__main__":
    n, k, modulus = map(int, sys.argv[1:])
    bloq, spec = CModMulK(QUInt(n), k=k, mod=modulus), f"x = x * {k} % {modulus} if ctrl else x"
    print(verify.check(bloq, spec, assume=f"x < {modulus}", cache=False).verdict)
