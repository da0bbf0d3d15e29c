"""What a circuit does to its own inputs, held against what a claim says of them.

The gates of a circuit with a leading reset are the whole circuit only on inputs where that wire
is 0 already. So a claim that takes in any other input cannot be proved from them.
"""

from collections.abc import Mapping

from circuits.spec.machine import Wires
from verify.claims.wires import Names


def unmet(names: Names, resets: Wires, allocated: Wires, fixed: Mapping[int, int]) -> str:
    """Why a claim with these fixed inputs is not about this circuit, or nothing if it is."""
    if wires := sorted(wire for wire in resets if fixed.get(wire) != 0):
        does, but = "resets", "the claim takes in inputs where that is not 0"
    elif wires := sorted(wire for wire in allocated if fixed.get(wire) == 1):
        does, but = "allocates", "that starts at 0 and the claim says 1"
    else:
        return ""
    listed = names.spell(wires, 60)
    return (
        f"{names.circuit} {does} {listed}, but {but}: if only 0 is meant, "
        f"say --zero {listed}, or --clean {listed} if it must end at 0 too"
    )
