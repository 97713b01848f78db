"""From lines of numbers to a shop: the layouts of the benchmark libraries."""
