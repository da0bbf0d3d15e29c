"""Writing `.real`, `.tfc` and `.qc`. A gate for which a format has no name is refused."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from circuits.formats.listing import Listing, identifier, positive, table_name, unused
from circuits.model import Gate
from circuits.programs.gates import add
from circuits.programs.program import Unitary

_REAL = {"h": "h{}", "sx": "v", "sxdg": "v+"}
_QC = {"h": "H", "y": "Y", "s": "P", "sdg": "P*", "t": "T", "tdg": "T*"}


def real(listing: Listing) -> Iterator[str]:
    names, wires = _names(listing), range(listing.width)
    signed = names + [f"-{name}" for name in reversed(names)]  # so that ~wire indexes it
    garbage = set(listing.garbage)
    yield ".version 2.0"
    yield f".numvars {listing.width}"
    for key in (".variables", ".inputs", ".outputs"):
        yield f"{key} {' '.join(names)}"
    yield ".constants " + "".join(str(listing.fixed.get(wire, "-")) for wire in wires)
    yield ".garbage " + "".join("1" if wire in garbage else "-" for wire in wires)
    buses: set[str] = set()
    for name, members in listing.registers.items():
        if members:
            buses.add(bus := unused(name if _is_plain(name) else identifier(name), buses))
            yield f".inputbus {bus} {' '.join(names[wire] for wire in members)}"
    yield ".begin"
    for op in _gates(listing):
        operands = [signed[wire] for wire in (*op.controls, op.target)]
        if isinstance(op, Gate):
            word = "t{}"
        elif (word := _REAL.get(table_name(op) or "", "")) == "":
            angle = add(op.phi, op.lam)
            if op.theta or op.gamma or not isinstance(angle, Fraction) or abs(angle.numerator) != 1:
                raise listing.refusal(f"'{op.name}' in a .real file", op.line)
            word = f"q{{}}:{1 / angle}"
        yield f"{word.format(len(operands))} {' '.join(operands)}"
    yield ".end"


def tfc(listing: Listing) -> Iterator[str]:
    names = _names(listing)
    signed = names + [f"{name}'" for name in reversed(names)]
    yield from _header(listing, names, ",", bool(listing.fixed))
    for op in _gates(listing):
        if isinstance(op, Unitary):
            raise listing.refusal(f"'{op.name}' in a .tfc file", op.line)
        yield f"t{len(op.controls) + 1} {','.join(signed[w] for w in (*op.controls, op.target))}"
    yield "END"


def qc(listing: Listing) -> Iterator[str]:
    names = _names(listing)
    yield from _header(listing, names, " ", any(listing.fixed.values()))
    for op in (part for whole in _gates(listing) for part in positive(whole)):
        if isinstance(op, Gate):
            word = "tof" if op.controls else "X"
        elif (name := table_name(op)) == "z":
            word = "Z"
        elif name in _QC and not op.controls:
            word = _QC[name]
        else:
            raise listing.refusal(f"'{op.name}' in a .qc file", op.line)
        yield f"{word} {' '.join(names[wire] for wire in (*op.controls, op.target))}"
    yield "END"


def _gates(listing: Listing) -> Iterator[Gate | Unitary]:
    """Without the global phase, which these formats cannot state and nothing can observe."""
    for op in listing.flat():
        if isinstance(op, Gate) or op.controls or op.theta or add(op.phi, op.lam):
            yield op


def _header(listing: Listing, names: list[str], comma: str, constants: bool) -> Iterator[str]:
    garbage = set(listing.garbage)
    yield ".v " + comma.join(names)
    yield ".i " + comma.join(name for wire, name in enumerate(names) if wire not in listing.fixed)
    yield ".o " + comma.join(name for wire, name in enumerate(names) if wire not in garbage)
    if constants:
        yield ".c " + comma.join(str(value) for _, value in sorted(listing.fixed.items()))
    yield "BEGIN"


def _is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"\w+", name, re.ASCII))


def _names(listing: Listing) -> list[str]:
    """The wires' own names if they will do, or else `a_0`, `a_1`, … after their registers."""
    if listing.wires and all(map(_is_plain, listing.wires)):
        return list(listing.wires)
    layout = listing.layout(identifier)
    return [f"{name}_{i}" for name, wires in layout.items() for i in range(len(wires))]


WRITERS: dict[str, Callable[[Listing], Iterator[str]]] = {"real": real, "tfc": tfc, "qc": qc}
