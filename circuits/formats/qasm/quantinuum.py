"""The gates that `hqslib1.inc` adds to the table, as pytket writes them for Quantinuum."""

from circuits.programs.gates import GATES, PI, Body, Standard
from circuits.programs.program import Angle, Opaque

INCLUDES = ("hqslib1.inc", "hqslib1_dev.inc")


def _canonical(xx: Angle, yy: Angle, zz: Angle) -> Body:
    return (*GATES["rxx"](xx), *GATES["ryy"](yy), *GATES["rzz"](zz))


def _disputed(name: str) -> Standard:
    step = Opaque(f"'{name}', which hqslib1.inc defines otherwise than pytket reads it")
    return Standard(name, GATES[name].parameters, GATES[name].width, lambda *_: (step,))


NATIVE = {
    "Rz": GATES["rz"],
    "U1q": GATES["r"],
    "RZZ": GATES["rzz"],
    "ZZ": Standard("ZZ", 0, 2, lambda: GATES["rzz"](PI / 2)),
    "Rxxyyzz": Standard("Rxxyyzz", 3, 2, _canonical),
    **{name: _disputed(name) for name in ("cu3", "c3sqrtx")},
}
