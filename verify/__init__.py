"""A formal verifier for reversible quantum arithmetic.

    >>> import verify
    >>> result = verify.prove(verify.build("inc", 128))

`__init__.pyi` lists the whole public API. Each name is imported when it is first used, since
start-up is most of the time that a small proof takes.
"""

from lazy_loader import attach_stub as _attach_stub

from verify.shadowing import refuse_shadows as _refuse_shadows

_refuse_shadows()

from circuits.shown import Shown as _Shown  # noqa: E402  (only now is it known to be ours)

_Shown.presenter = "verify.showing"

__getattr__, __dir__, __all__ = _attach_stub(__name__, __file__)
