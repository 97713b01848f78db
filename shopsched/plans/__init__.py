"""One plan as a planner sees it: its orders, its machines, and why an order is late."""
