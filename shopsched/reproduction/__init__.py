"""Our results beside the tables of the five papers, with a verdict on each."""
