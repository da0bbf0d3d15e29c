"""Counting qubits, gates and depth."""
