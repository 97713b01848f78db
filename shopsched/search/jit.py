"""The decorators that make compiled code, and the array types that it works on.

Compiled code never allocates: callers hand it the arrays to fill. That lets us switch off
numba's reference counting, so that small functions over tuples of arrays cost nothing.
"""

import logging
from collections.abc import Callable
from functools import cache, singledispatch
from typing import TYPE_CHECKING, Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.compiler import Compiler
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from shopsched.search.cache import warn_of_numba

if TYPE_CHECKING:
    from functools import _SingleDispatchCallable

Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

Times = NDArray[np.int32]
Indices = NDArray[np.uint32]
Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]
Reals = NDArray[np.float64]

# Numba tests every signed index for wrap-around; hot loops avoid that through this cast.
unsigned: Any = np.uint32
signed: Any = np.int64

# Later than any time in a schedule.
NEVER = 2**31 - 1

# LLVM turns a `max` in a loop into a branch, which our data mispredicts half the time. The
# setting holds for the whole process, but changes speed only.
if llvm.get_process_triple().startswith("x86_64"):
    llvm.set_option("shopsched", "-x86-cmov-converter=false")

OPTIONS = {"error_model": "numpy", "_nrt": False}
# For each function that kernels call: what finds its body, from numba's types of the arguments.
HELPERS: dict[Callable[..., Any], Callable[..., Any]] = {}

_log = logging.getLogger(__name__)


class _Compiler(Compiler):  # type: ignore[misc]
    """Takes the short way of `search/compiler`, and numba's own where that fails."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        try:
            from shopsched.search.compiler.pipeline import compile_kernel

            return compile_kernel(function, self.state.args, self.state.flags)
        except Exception:
            _log.debug("The short way failed for %s.", function.__qualname__, exc_info=True)
        # A fault in the kernel itself is raised here, in numba's words.
        compiled = super().compile_extra(function)
        _warn_of_long_way()
        return compiled


@cache
def _warn_of_long_way() -> None:
    _log.warning(
        "Compiling takes longer than it should, as shopsched does not know the ways of numba %s. "
        "The search is not affected. Upgrade shopsched, or install an older numba.",
        numba.__version__,
    )


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, pipeline_class=_Compiler, **OPTIONS)(
        function
    )
    # The cache watches this package's sources only.
    if function.__module__.startswith("shopsched.") and not numba.config.DISABLE_JIT:
        try:
            from shopsched.search.numba_cache import KernelCache

            dispatcher._cache = KernelCache(function)
        except Exception:
            warn_of_numba()
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs uncompiled."""
    HELPERS[function] = lambda *_types: function
    return cast(Function, register_jitable(forceinline=True, **OPTIONS)(function))


def by_type(function: Callable[..., Result]) -> "_SingleDispatchCallable[Result]":
    """As `inline`, with a body for each kind of named tuple that comes as the first argument.

    Bodies are added as for `functools.singledispatch`. A kernel compiles only the one it needs.
    """
    generic = singledispatch(function)

    def body_for(*types: Any) -> Any:
        return generic.dispatch(types[0].instance_class)

    HELPERS[generic] = body_for
    overload(generic, jit_options={"forceinline": True, **OPTIONS}, strict=False)(body_for)
    return generic
