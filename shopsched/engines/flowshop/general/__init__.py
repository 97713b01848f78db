"""Kernels for any objective, with releases and changeovers. The plain makespan has faster ones."""
