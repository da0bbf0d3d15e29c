"""What a proof returns, and how that reads to a person and to a program."""
