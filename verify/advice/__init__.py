"""What the user may have meant. Nothing here changes a verdict."""
