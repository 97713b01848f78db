"""Job-shop kernels and algorithms."""
