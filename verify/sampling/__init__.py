"""Inputs worth simulating. They suggest and refute, and never prove."""
