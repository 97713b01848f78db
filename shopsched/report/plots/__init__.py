"""Charts, each drawn on a figure of its own."""
