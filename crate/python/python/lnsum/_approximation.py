"""Estimators, fitted to a sum or to data."""

from collections.abc import Mapping
from typing import Any, Protocol

from numpy.typing import ArrayLike

from . import _engine
from . import _read as read
from ._read import Array, Values

_OPTIONS = {
    "method": read.text,
    "order": read.number,
    "theta": read.number,
    "reference": read.record,
    "coefficients": read.text,
    "samples": read.number,
    "seed": read.number,
    "non_negative": read.flag,
}

_WHOLE = ("order", "samples", "seed")


def to_engine(method: str, options: Mapping[str, object]) -> dict[str, Any]:
    """A method and its options, under the engine's names."""
    found = read.fields({"method": read.text(method, "method"), **options}, _OPTIONS)
    return {name.replace("non_negative", "nonNegative"): value for name, value in found.items()}


def from_engine(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Options as `approximate` takes them. A name such as `reference.mu` is a path."""
    options: dict[str, Any] = {}
    for path, value in fields.items():
        name, _, part = path.replace("nonNegative", "non_negative").partition(".")
        if part:
            options.setdefault(name, {})[part] = value
        else:
            options[name] = int(value) if name in _WHOLE else value
    return options


class _Source(Protocol):
    def _fit(self, fields: dict[str, Any]) -> _engine.Fit: ...


class Approximation:
    """An estimator of a distribution, from `LognormalSum.approximate` or `Sample.approximate`.

    An expansion's density may be negative, and its logarithm there raises `ValueError`.
    """

    def __init__(self, source: _Source, fields: dict[str, Any]) -> None:
        self._recipe = (source, fields)
        self._native = source._fit(fields)

    def __reduce__(self) -> tuple[Any, ...]:
        return Approximation, self._recipe

    def __repr__(self) -> str:
        return f"<Approximation {self._recipe[1]['method']} {self.parameters}>"

    @property
    def parameters(self) -> dict[str, Any]:
        """The settings in use, automatic ones included."""
        return from_engine(dict(self._native.parameters()))

    @property
    def coefficients(self) -> Array:
        """An expansion's coefficients, from order 0."""
        return self._native.coefficients()

    @property
    def warnings(self) -> list[str]:
        """Sentences on broken conditions, lost digits and misses of the data."""
        return self._native.warnings()

    def l2_error(self) -> float:
        """The L² distance to the exact density, from the start of the support to the mean."""
        return self._native.l2_error()

    def _at(self, question: str, x: ArrayLike) -> Values:
        return read.at_each(lambda points: self._native.evaluate(question, points), x, "x")

    def pdf(self, x: ArrayLike) -> Values:
        """The estimated density."""
        return self._at("pdf", x)

    def cdf(self, x: ArrayLike) -> Values:
        """The estimate of P(S ≤ x)."""
        return self._at("cdf", x)

    def sf(self, x: ArrayLike) -> Values:
        """The estimate of P(S > x)."""
        return self._at("sf", x)

    def logpdf(self, x: ArrayLike) -> Values:
        """The logarithm of `pdf`."""
        return self._at("logpdf", x)

    def logcdf(self, x: ArrayLike) -> Values:
        """The logarithm of `cdf`."""
        return self._at("logcdf", x)

    def logsf(self, x: ArrayLike) -> Values:
        """The logarithm of `sf`."""
        return self._at("logsf", x)
