"""Circuits with gates beyond the classical ones, and their lifting to permutations."""
