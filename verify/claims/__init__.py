"""From a user's circuit and words to a block with a contract. No solver runs here."""
