"""From a claim about a user's circuit to a verdict that its original gates confirm."""
