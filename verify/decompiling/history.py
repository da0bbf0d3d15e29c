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


class _Table(dict[tuple[int, int], Any]):
    changes: _Changes
    nothing: object

    def __setitem__(self, name: tuple[int, int], value: Any) -> None:
        self.changes.append((self, name, self.get(name, self.nothing)))
        super().__setitem__(name, value)

    def pop(self, name: Any, default: Any = None) -> Any:
        if name in self:
            self.changes.append((self, name, self[name]))
        return super().pop(name, default)


@frozen
class Mark:
    paulis: tuple[Pauli, ...]
    alive: int
    rotations: int
    changes: int


class History:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._changes = frame, _Changes()
        angles, places, debts = _Angles(frame.angles), _Table(frame.places), _Table(frame.debts)
        angles.changes = places.changes = debts.changes = self._changes
        places.nothing, debts.nothing = (), 0
        frame.angles, frame.places, frame.debts = angles, places, debts

    def mark(self) -> Mark:
        frame = self._frame
        sizes = len(frame.axes), len(self._changes)
        return Mark(tuple(frame.paulis), frame.alive, *sizes)

    def restore(self, mark: Mark) -> None:
        """Marks that were made after this one become void."""
        frame = self._frame
        for holder, key, value in reversed(self._changes[mark.changes :]):
            holder[key] = value
        del self._changes[mark.changes :]
        del frame.axes[mark.rotations :], frame.angles[mark.rotations :]
        frame.paulis[:], frame.alive = mark.paulis, mark.alive
