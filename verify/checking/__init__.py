"""Users' own circuits: from a file or an object and a line of arithmetic to a verdict."""
