"""What the search, the runners and the engines say to each other."""
