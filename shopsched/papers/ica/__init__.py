"""The many-objective imperialist competitive algorithm of Li and Lei (2019)."""
