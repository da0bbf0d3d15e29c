"""Our inner packages have common names, so a user's own `circuits.py` can hide one of them."""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("certificates", "circuits", "encoders")


def refuse_shadows() -> None:
    """Say in one line which file to rename, before an import fails in a puzzling way."""
    home = Path(__file__).parent.parent
    for name in _PACKAGES:
        ours, found = home / name / "__init__.py", _origin(name)
        if found is None or found == ours or found.resolve() == ours.resolve():
            continue
        message = f"{found} hides the package '{name}' that verify needs: rename or move it"
        if _is_our_command():
            print(f"error: {message}", file=sys.stderr)
            raise SystemExit(2)  # an uncaught error would exit 1, which means refuted
        raise ImportError(message, name=name)


def _origin(name: str) -> Path | None:
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(find_spec(name), "origin", None)
    return Path(origin) if origin else None


def _is_our_command() -> bool:
    program = Path(sys.argv[0]).name if sys.argv else ""
    return program in ("verify", "verify.exe") or (program == "-m" and "verify" in sys.orig_argv)
