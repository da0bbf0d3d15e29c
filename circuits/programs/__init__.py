"""Circuits as files and libraries give them, with gates beyond the classical ones."""
