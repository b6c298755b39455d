"""Values that carry their error."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._read import Values


class AccuracyWarning(RuntimeWarning):
    """A plain value missed its tolerance. `LognormalSum.estimate` gives its error."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value, or an array of them, with an estimated bound on each one's absolute error."""

    value: Values
    error: Values
    converged: bool
    """False if any error is larger than the tolerance allows."""
    route: str | None = field(default_factory=lambda: None)
    """For the exact law, the route that answered. Far in a tail it need not be the sum's own."""
    sampled: bool = False
    """For the exact law, whether any value came from simulation."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle need not hold the route.
        vars(self).update({"route": None, **state})


def plain(estimate: Estimate, question: str) -> Values:
    """The value alone, for a public method to return. A miss is blamed on that method's caller."""
    if not estimate.converged:
        warnings.warn(
            f"{question} missed its tolerance, with an error of up to "
            f"{np.max(estimate.error):.1e}; estimate({question!r}, ...) gives each error",
            AccuracyWarning,
            stacklevel=4,
        )
    return estimate.value


def plain_figure(figure: tuple[float, float, bool], name: str) -> float:
    """Like `plain`, for a figure of the whole law."""
    value, error, converged = figure
    if not converged:
        message = f"{name} missed its tolerance, with an error of up to {error:.1e}"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return value
