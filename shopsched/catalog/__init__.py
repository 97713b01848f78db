"""Benchmark instances: names, bounds, fingerprints and delivery."""
