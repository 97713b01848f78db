"""Tabu search with path relinking, on one population that all threads share."""
