"""Questions to CaDiCaL: about a window of a graph, or for an input that a contract speaks of."""
