"""Flat arithmetic from the literature, at any width, as a user would bring it: gates and a spec."""
