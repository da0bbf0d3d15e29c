"""A formal verifier for reversible quantum arithmetic.

    >>> import verify
    >>> result = verify.prove(verify.build("inc", 128))

The names exported here are the whole public API. Each is imported when it is first used, since
start-up is most of the time that a small proof takes.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from verify.shadowing import refuse_shadows as _refuse_shadows
from verify.version import __version__

_refuse_shadows()

if TYPE_CHECKING:
    from certificates.checker import Checked
    from certificates.errors import RejectedError
    from certificates.proof import Certificate
    from circuits.builder import Builder
    from circuits.constructions.registry import Construction
    from circuits.contract import Role
    from circuits.cost import Cost
    from circuits.errors import InputError, UnsupportedError
    from circuits.model import Block
    from verify.catalog import build, constructions
    from verify.certifying import check_certificate, save_certificate
    from verify.checking.check import check
    from verify.checking.equiv import equiv
    from verify.checking.prepare import load
    from verify.checking.survey import Survey, survey
    from verify.controlled import controlled_conjugate, controlled_layer
    from verify.costing import CostRow, cost, cost_table
    from verify.drawing import draw
    from verify.exporting import export, to_cirq, to_qiskit
    from verify.expressions import Expression, symbols
    from verify.gate import GateReport, run_gate
    from verify.paper.table import PaperReport, check_paper
    from verify.plotting import plot_costs
    from verify.proving import prove
    from verify.report import as_json, as_text
    from verify.result import Counterexample, Result, Verdict
    from verify.testing import assert_proved


_MODULES = {
    "certificates.checker": ("Checked",),
    "certificates.errors": ("RejectedError",),
    "certificates.proof": ("Certificate",),
    "circuits.builder": ("Builder",),
    "circuits.constructions.registry": ("Construction",),
    "circuits.contract": ("Role",),
    "circuits.cost": ("Cost",),
    "circuits.errors": ("InputError", "UnsupportedError"),
    "circuits.model": ("Block",),
    "verify.catalog": ("build", "constructions"),
    "verify.certifying": ("check_certificate", "save_certificate"),
    "verify.checking.check": ("check",),
    "verify.checking.equiv": ("equiv",),
    "verify.checking.prepare": ("load",),
    "verify.checking.survey": ("Survey", "survey"),
    "verify.controlled": ("controlled_conjugate", "controlled_layer"),
    "verify.costing": ("CostRow", "cost", "cost_table"),
    "verify.drawing": ("draw",),
    "verify.exporting": ("export", "to_cirq", "to_qiskit"),
    "verify.expressions": ("Expression", "symbols"),
    "verify.gate": ("GateReport", "run_gate"),
    "verify.paper.table": ("PaperReport", "check_paper"),
    "verify.plotting": ("plot_costs",),
    "verify.proving": ("prove",),
    "verify.report": ("as_json", "as_text"),
    "verify.result": ("Counterexample", "Result", "Verdict"),
    "verify.testing": ("assert_proved",),
}

__all__ = [
    "Block",
    "Builder",
    "Certificate",
    "Checked",
    "Construction",
    "Cost",
    "CostRow",
    "Counterexample",
    "Expression",
    "GateReport",
    "InputError",
    "PaperReport",
    "RejectedError",
    "Result",
    "Role",
    "Survey",
    "UnsupportedError",
    "Verdict",
    "__version__",
    "as_json",
    "as_text",
    "assert_proved",
    "build",
    "check",
    "check_certificate",
    "check_paper",
    "constructions",
    "controlled_conjugate",
    "controlled_layer",
    "cost",
    "cost_table",
    "draw",
    "equiv",
    "export",
    "load",
    "plot_costs",
    "prove",
    "run_gate",
    "save_certificate",
    "survey",
    "symbols",
    "to_cirq",
    "to_qiskit",
]

if not TYPE_CHECKING:  # a type checker would take any misspelt name for an export

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                value = globals()[name] = getattr(_import_module(module), name)
                return value
        raise AttributeError(f"module 'verify' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return list(__all__)
