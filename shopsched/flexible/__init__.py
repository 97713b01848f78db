"""The flexible job shop with four objectives. For its makespan alone, see `jobshop`."""
