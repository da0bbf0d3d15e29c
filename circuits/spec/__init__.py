"""The spec language: its syntax, and one interpreter that every reading shares."""
