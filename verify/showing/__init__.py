"""How the public objects print, and how a notebook shows them. `circuits.shown` calls this.

Each kind has a file with `lines(value, paint)` and `html(value)`. It is imported only when needed,
since whoever checks a certificate need have no solver.
"""

from importlib import import_module
from types import ModuleType

from verify.results.report import unpainted
from verify.results.screen import fit

_FILES = {
    "Block": "pictures",
    "Checked": "checked",
    "ClaimReport": "gate",
    "Cost": "costs",
    "CostRow": "costs",
    "Counterexample": "results",
    "Found": "survey",
    "GateReport": "gate",
    "PaperReport": "paper",
    "Result": "results",
    "Survey": "survey",
}


def text(value: object) -> str:
    return fit(_file(value).lines(value, unpainted))


def html(value: object) -> str:
    """Jupyter would typeset what stands between two dollar signs, but for these classes."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{_file(value).html(value)}</div>'


def svg(value: object) -> str | None:
    picture: str | None = _file(value).svg(value)
    return picture


def _file(value: object) -> ModuleType:
    kind = next(kind.__name__ for kind in type(value).__mro__ if kind.__name__ in _FILES)
    return import_module(f"{__name__}.{_FILES[kind]}")
