"""A shorter way through numba's compiler, built on its internals. `jit.py` falls back without it.

Numba makes machine code of every helper, and optimises it again within each caller. Here a helper
is only simplified, and the costly optimisations and the machine code are left to the kernel.
"""
