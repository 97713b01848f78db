"""OR-Tools CP-SAT as an algorithm, for job, flow and flexible shops."""
