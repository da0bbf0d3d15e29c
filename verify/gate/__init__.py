"""The CI gate: every claim of a manifest must have a valid certificate for today's circuit."""

from verify.gate.run import run_gate
from verify.gate.status import ClaimReport, GateReport, Status

__all__ = ["ClaimReport", "GateReport", "Status", "run_gate"]
