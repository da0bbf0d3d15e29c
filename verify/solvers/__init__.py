"""The solver back ends."""
