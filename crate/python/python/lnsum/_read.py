"""Turns a caller's arguments into private copies. Only types and shapes are checked here."""

import reprlib
from collections.abc import Callable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

# A NumPy scalar for one point, and an array of the points' shape for several.
Values: TypeAlias = Any

Readers: TypeAlias = Mapping[str, Callable[[Any, str], Any]]


def invalid(name: str, value: object, allowed: str) -> str:
    """A message worded like the engine's own."""
    shown = reprlib.repr(value.item() if isinstance(value, np.generic) else value)
    return f"{name} is {shown}, but must be {allowed}"


def numbers(value: object, name: str) -> Array:
    """Any array of real numbers. NumPy alone would take text, flags, dates and None for numbers."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries, but must have a number in each")
    try:
        found = np.asarray(value)
    except ValueError:
        raise ValueError(invalid(name, value, "numbers, in rows of equal length")) from None
    if found.dtype.kind not in "iuf":
        is_object = found.dtype.kind == "O"
        # In a list that holds some text, NumPy has made text of the numbers too.
        for place, entry in np.ndenumerate(found if is_object else np.asarray(value, dtype=object)):
            is_number = isinstance(entry, Real | Decimal) and not isinstance(entry, bool)
            if not is_number or found.dtype.kind in "mM":
                field = name + "".join(f"[{index}]" for index in place)
                raise TypeError(invalid(field, entry, "a number"))
    try:
        return found.astype(np.float64)
    except OverflowError:
        raise ValueError(invalid(name, value, "within the range of a float")) from None


def number(value: object, name: str) -> float:
    found = numbers(value, name)
    if found.ndim > 0:
        raise TypeError(invalid(name, value, "one number"))
    return float(found)


def whole(value: object, name: str, least: int = 0, bits: int = 64) -> int:
    """Takes 1e5 as well as 100_000."""
    found = number(value, name)
    if not (found.is_integer() and least <= found < 2**bits):
        raise ValueError(invalid(name, value, f"a whole number from {least}, below 2**{bits}"))
    return int(value) if isinstance(value, int | np.integer) else int(found)


def pair(value: object, name: str) -> tuple[float, float]:
    found = numbers(value, name)
    if found.shape != (2,):
        raise ValueError(invalid(name, value, "two numbers"))
    return float(found[0]), float(found[1])


def per_term(value: object, name: str) -> Any:
    """One number, or a list of them."""
    found = numbers(value, name)
    if found.ndim > 1:
        raise ValueError(f"{name} has the shape {found.shape}, but must be a number or a list")
    return found.tolist()


def matrix(value: object, name: str) -> Array:
    found = numbers(value, name)
    if found.ndim != 2 or found.shape[0] != found.shape[1]:
        raise ValueError(f"{name} has the shape {found.shape}, but must be a square matrix")
    return found


def record(value: object, name: str) -> dict[str, Any]:
    """A mapping of numbers, which may also have a family, as a copula has."""
    if not isinstance(value, Mapping):
        raise TypeError(invalid(name, value, "a dictionary"))
    return {
        key: text(entry, f"{name}.{key}") if key == "family" else number(entry, f"{name}.{key}")
        for key, entry in value.items()
    }


def text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(invalid(name, value, "a string"))
    return str(value)


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(invalid(name, value, "True or False"))
    return bool(value)


def fields(given: Mapping[str, object], readers: Readers) -> dict[str, Any]:
    """Reads each field with its own reader. One that is None counts as left out."""
    for name in given:
        if name not in readers:
            raise TypeError(f"unknown argument {name!r}; those allowed are {', '.join(readers)}")
    return {name: readers[name](value, name) for name, value in given.items() if value is not None}


def at_each(function: Callable[[Array], Array], points: object, name: str) -> Values:
    """Calls a function of a flat array, and gives its result the points' shape."""
    found = numbers(points, name)
    return function(found.ravel()).reshape(found.shape)[()]
