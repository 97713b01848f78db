from dataclasses import asdict, dataclass

import pytest

from shopsched import InputError
from shopsched.search.parameters import Parameters, parameter


@dataclass(frozen=True)
class Params(Parameters):
    pool_size: int = parameter(5, "", least=1)
    rate: float = parameter(0.5, "", most=1)
    rule: str = parameter("spt", "", choices=("spt", "lpt"))
    polish: bool = parameter(True, "")


def test_text_becomes_the_declared_type():
    params = Params.from_mapping({"pool-size": "7", "rate": "1", "rule": "LPT", "polish": "no"})
    assert asdict(params) == {"pool_size": 7, "rate": 1.0, "rule": "lpt", "polish": False}
    assert isinstance(params.rate, float)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("pool_size", value) for value in (0, "2.5", 2.5, True, None, [1], 10**400)),
        *(("rate", value) for value in (-0.1, 1.1, "nan", "fast")),
        ("rule", "edd"),
        ("polish", "maybe"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_values_are_refused(name, value):
    with pytest.raises(InputError, match=f"parameter {name} must be"):
        Params.from_mapping({name: value})


def test_a_mistyped_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean pool_size"):
        Params.from_mapping({"poolsize": 3})
