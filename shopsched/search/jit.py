"""The decorators that make compiled code, and the array types that it works on.

Compiled code never allocates: callers hand it the arrays to fill. That lets us switch off
numba's reference counting, so that small functions over tuples of arrays cost nothing.
"""

from collections.abc import Callable
from functools import singledispatch
from typing import TYPE_CHECKING, Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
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

_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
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
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def by_type(function: Callable[..., Result]) -> "_SingleDispatchCallable[Result]":
    """As `inline`, with a body for each kind of named tuple that comes as the first argument.

    Bodies are added as for `functools.singledispatch`. A kernel compiles only the one it needs.
    """
    generic = singledispatch(function)

    def body_for(*types: Any) -> Any:
        return generic.dispatch(types[0].instance_class)

    overload(generic, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(body_for)
    return generic
