"""Where an object asks how it looks, so that no class need know of reports, pictures or HTML."""

from importlib import import_module
from typing import Any, ClassVar


class Shown:
    """It shows itself in a notebook."""

    __slots__ = ()
    presenter: ClassVar[str] = ""
    """The module with `text`, `html` and `svg`. The top package names it, and it is loaded late."""

    def _present(self, form: str) -> Any:
        return getattr(import_module(self.presenter), form)(self) if self.presenter else None

    def _repr_html_(self) -> Any:
        return self._present("html")


class Pictured(Shown):
    __slots__ = ()

    def _repr_svg_(self) -> Any:
        return self._present("svg")


class Reported(Shown):
    """It also prints as the command line would print it."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(self._present("text") or repr(self))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
