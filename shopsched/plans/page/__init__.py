"""A plan as HTML: one interactive file, or a short display in a notebook."""
