"""A formal verifier for reversible quantum arithmetic."""
