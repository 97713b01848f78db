"""Permutation flow-shop kernels and algorithms."""
