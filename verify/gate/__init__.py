"""The CI gate: every claim of a manifest must have a valid certificate for today's circuit."""

from verify.gate.report import ClaimReport, GateReport, Status
from verify.gate.run import run_gate

__all__ = ["ClaimReport", "GateReport", "Status", "run_gate"]
