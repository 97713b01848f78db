"""Shop scheduling with independently checked results.

The names in `__all__` are the public API; the submodules are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from shopsched.errors import CheckError, InputError
from shopsched.version import __version__

__all__ = [
    "Batch",
    "CheckError",
    "InputError",
    "Instance",
    "Interrupted",
    "Point",
    "Request",
    "Result",
    "Schedule",
    "Verdict",
    "__version__",
    "algorithm",
    "load",
    "run",
    "solve",
    "verify",
]

# Imported on first use, so that `shopsched --help` waits for neither numba nor pandas.
_HOMES = {
    "Batch": "experiment.batch",
    "Instance": "model.instance",
    "Interrupted": "solver.result",
    "Point": "model.fronts",
    "Request": "engines.plugins.functions",
    "Result": "solver.result",
    "Schedule": "model.schedule",
    "Verdict": "model.checker",
    "algorithm": "engines.plugins.functions",
    "load": "catalog.loading",
    "run": "experiment.batch",
    "solve": "solver.solving",
    "verify": "solver.verification",
}

if TYPE_CHECKING:
    from shopsched.catalog.loading import load
    from shopsched.engines.plugins.functions import Request, algorithm
    from shopsched.experiment.batch import Batch, run
    from shopsched.model.checker import Verdict
    from shopsched.model.fronts import Point
    from shopsched.model.instance import Instance
    from shopsched.model.schedule import Schedule
    from shopsched.solver.result import Interrupted, Result
    from shopsched.solver.solving import solve
    from shopsched.solver.verification import verify
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'shopsched' has no attribute {name!r}")
        return getattr(import_module(f"shopsched.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
