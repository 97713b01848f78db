"""Users' own algorithms: Python functions and executables. Their answers are all checked."""
