"""The makespan of job shops and flexible job shops: kernels and algorithms."""
