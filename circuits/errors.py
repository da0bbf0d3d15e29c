"""The ways in which a call can go wrong without any fault in this program."""


class InputError(ValueError):
    """Bad input. The message is one line: where, what rule, what was given. Exit code 2."""


class UnsupportedError(Exception):
    """Well-formed input that cannot be decided, so the verdict is unknown. Exit code 3."""


def brief(value: object, limit: int = 60) -> str:
    """Quote part of an input in a message: on one line, and cut short."""
    huge = isinstance(value, int) and value.bit_length() > 64
    text = " ".join((f"{value:#x}" if huge else str(value)).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
