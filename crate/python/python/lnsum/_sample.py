"""Data, and the densities fitted to them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from . import _read as read
from . import _spelling as spelling
from ._approximation import Approximation, to_engine
from ._read import Values


class Sample:
    """Observations, which must be positive and not all equal."""

    def __init__(self, values: ArrayLike) -> None:
        found = read.numbers(values, "values")
        if found.ndim == 0 or found.squeeze().ndim > 1:
            raise ValueError(f"values has the shape {found.shape}, but must be one list or column")
        self._values = found.ravel()
        self._native = _engine.Data(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._values,)

    def __repr__(self) -> str:
        return f"<Sample of {self.size} values>"

    @property
    def size(self) -> int:
        """The number of observations."""
        return self._values.size

    def mean(self) -> float:
        """The mean of the observations."""
        return self._native.mean()

    def ppf(self, q: ArrayLike) -> Values:
        """The empirical quantile at the probability `q`."""
        with spelling.blaming(p="q"):
            return read.at_each(self._native.quantiles, q, "q")

    def approximate(self, method: str, **options: Any) -> Approximation:
        """Fits "hermite", "laguerre", "lognormal" or "fenton-wilkinson" to the data.

        The options are those of `LognormalSum.approximate`. An `order` or `theta` that is left out
        is chosen from the data. Read the fit's `warnings`, which say where it misses them.
        """
        return Approximation(self, to_engine(method, options))

    def _guide(self, question: str, q: read.Array) -> tuple[read.Array, float]:
        is_valid = (q >= 0) & (q <= 1)
        return self.ppf(np.where(is_valid, 1 - q, q) if question == "isf" else q), 0.0

    def _fit(self, fields: dict[str, Any]) -> _engine.Fit:
        return self._native.approximate(fields)
