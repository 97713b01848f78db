"""The registry of algorithms, and `solve`: choose, run, verify."""
