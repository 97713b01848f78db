from shopsched.search.budget import Budget
from shopsched.search.run import Run


def new_meter():
    """A meter without limits, for calling kernels directly."""
    return Run(Budget(), None, 0, 1).meter
