"""What all algorithms use: compilation, random numbers, budgets and parameters."""
