"""Array operations that numba offers only with allocation."""

from typing import Any

from numpy.typing import NDArray

from shopsched.search.jit import inline


@inline
def copy(source: NDArray[Any], destination: NDArray[Any]) -> None:
    for at in range(len(source)):
        destination[at] = source[at]


@inline
def fill(array: NDArray[Any], value: float) -> None:
    for at in range(len(array)):
        array[at] = value
