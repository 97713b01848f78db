"""Batches: config, plan of runs, executor, result folder."""
