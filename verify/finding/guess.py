"""What the parts of the finder hand each other."""

from collections.abc import Mapping

from attrs import field, frozen

from circuits.spec.machine import Wires


@frozen
class Shape:
    """The word that a circuit writes, and those that it reads, each with its lowest bit first."""

    target: Wires
    operands: tuple[Wires, ...] = ()
    controls: Wires = ()


@frozen
class Guess:
    """A claim whose words, in braces, are yet to be named. Other wires are ancillae."""

    spec: str
    words: Mapping[str, Wires]
    controls: Wires = ()
    zero: Wires = ()
    below: Mapping[str, int | str] = field(factory=dict)
    """By word: the number, or the other word, that it is assumed to be less than."""
    points: tuple[int, ...] = ()
    """Inputs near which it must be tried, since random ones would show nothing."""

    @property
    def assume(self) -> str:
        bounds = (
            (name, b if isinstance(b, int) else f"{{{b}}}")
            for name, b in sorted(self.below.items())
        )
        return " and ".join(f"{{{name}}} < {bound}" for name, bound in bounds)
