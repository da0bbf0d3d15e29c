"""Where the checkout is, and the published files that are kept beside it."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
"""Tests that read from here skip when it is absent."""
