"""Parameter dataclasses that validate and describe themselves."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Self, TypeVar

from shopsched.errors import InputError, quote, suggest

Value = bool | int | float | str
_V = TypeVar("_V", bool, int, float, str)

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_LARGEST = 10**9


@dataclass(frozen=True)
class Spec:
    """What one parameter means and allows. Its type is that of its default.

    A parameter that a release lacked names as `formerly` the value that behaves as that did.
    """

    default: Value
    meaning: str
    least: float
    most: float
    choices: tuple[str, ...]
    from_paper: bool
    formerly: Value | None

    @property
    def allowed(self) -> str:
        if isinstance(self.default, bool):
            return "true or false"
        if isinstance(self.default, str):
            return " or ".join(self.choices)
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} from {self.least:,} to {self.most:,}"

    def accept(self, value: object) -> Value | None:
        """`value` in the parameter's type, from text if need be; None if it is not allowed."""
        if isinstance(self.default, bool):
            return _TRUTH.get(str(value).lower())
        if isinstance(self.default, str):
            return (
                value.lower() if isinstance(value, str) and value.lower() in self.choices else None
            )
        kind: Any = type(self.default)
        is_fit = isinstance(value, str | (Integral if kind is int else Real))
        if is_fit and not isinstance(value, bool):
            with suppress(ValueError, OverflowError):
                number: float = kind(value)
                if math.isfinite(number) and self.least <= number <= self.most:
                    return number
        return None


def parameter(
    default: _V,
    meaning: str,
    *,
    least: float = 0,
    most: float = _LARGEST,
    choices: tuple[str, ...] = (),
    from_paper: bool = False,
    formerly: _V | None = None,
) -> _V:
    """Declare a field of a `Parameters` class."""
    spec = Spec(default, meaning, least, most, choices, from_paper, formerly)
    return field(default=default, metadata={"spec": spec})


@dataclass(frozen=True)
class Parameters:
    """Base of each algorithm's parameters. Subclasses add rules that span fields."""

    def __post_init__(self) -> None:
        for name, spec in self.specs().items():
            given = getattr(self, name)
            if (value := spec.accept(given)) is None:
                raise InputError(f"parameter {name} must be {spec.allowed}, not {quote(given)}")
            object.__setattr__(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def identity(self) -> dict[str, Any]:
        """What a run's id covers, so that a new parameter does not disown stored runs."""
        former = [(key, spec.formerly) for key, spec in self.specs().items()]
        return dict(item for item in self.to_dict().items() if item not in former)

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        return {item.name: item.metadata["spec"] for item in fields(cls)}

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> Self:
        if not isinstance(values, Mapping):
            raise InputError(f"params must map names to values, not {quote(values)}")
        known = cls.specs()
        named = {str(name).replace("-", "_").lower(): value for name, value in values.items()}
        for name in named:
            if name not in known:
                hint = suggest(name, known) if known else " This algorithm takes none."
                raise InputError(f"unknown parameter {quote(name)}.{hint}")
        return cls(**named)
