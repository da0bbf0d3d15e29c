"""Adder trees, by rewriting the polynomial of their outputs backwards to the inputs."""
