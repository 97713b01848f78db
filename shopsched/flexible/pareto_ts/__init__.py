"""Tabu search under changing weights, feeding one archive."""
