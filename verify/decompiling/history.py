"""A frame that can be put back as it was, at a cost that depends only on what has changed."""

from typing import Any

from attrs import frozen

from circuits.lifting.frame import Frame, Pauli

_Changes = list[tuple[Any, Any, Any]]


class _Angles(list[int]):
    changes: _Changes

    def __setitem__(self, index: Any, angle: Any) -> None:
        self.changes.append((self, index, self[index]))
        super().__setitem__(index, angle)


class _Places(dict[tuple[int, int], tuple[int, ...]]):
    changes: _Changes

    def __setitem__(self, name: tuple[int, int], value: tuple[int, ...]) -> None:
        self.changes.append((self, name, self.get(name, ())))
        super().__setitem__(name, value)


@frozen
class Mark:
    paulis: tuple[Pauli, ...]
    alive: int
    faint: int
    rotations: int
    changes: int


class History:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._changes = frame, _Changes()
        angles, places = _Angles(frame.angles), _Places(frame.places)
        angles.changes = places.changes = self._changes
        frame.angles, frame.places = angles, places

    def mark(self) -> Mark:
        frame = self._frame
        sizes = len(frame.axes), len(self._changes)
        return Mark(tuple(frame.paulis), frame.alive, frame.faint, *sizes)

    def restore(self, mark: Mark) -> None:
        """Marks that were made after this one become void."""
        frame = self._frame
        for holder, key, value in reversed(self._changes[mark.changes :]):
            holder[key] = value
        del self._changes[mark.changes :]
        del frame.axes[mark.rotations :], frame.angles[mark.rotations :]
        frame.paulis[:], frame.alive, frame.faint = mark.paulis, mark.alive, mark.faint
