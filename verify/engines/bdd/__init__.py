"""Proofs and exact counts by binary decision diagrams."""
