"""The four-objective search `pareto-ts`: tabu walks under changing weights feed one archive."""
