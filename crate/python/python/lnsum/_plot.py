"""Draws a distribution with Matplotlib, which is imported only then."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _read as read

Kind: TypeAlias = Literal["pdf", "cdf", "sf"]

_AXIS_NAMES = {"pdf": "density", "cdf": "P(S ≤ x)", "sf": "P(S > x)"}
_POINTS = 300
# Lighter atoms leave no step that can be seen.
_LEAST_MASS = 1e-3


def plot(
    law: Any,
    quantile: Callable[[Any], read.Array],
    atoms: tuple[Any, Any],
    kind: Kind,
    ax: Any,
    style: dict[str, Any],
) -> Any:
    """Draws the method `kind` of `law`, over the range that `quantile` gives, and marks `atoms`."""
    if kind not in _AXIS_NAMES:
        raise ValueError(read.invalid("kind", kind, f"one of {', '.join(_AXIS_NAMES)}"))
    if ax is None:
        try:
            ax = import_module("matplotlib.pyplot").gca()
        except ImportError as error:
            raise ImportError("plot needs Matplotlib: pip install matplotlib") from error
    places, masses = (np.asarray(part, dtype=np.float64) for part in atoms)
    heavy = masses >= _LEAST_MASS
    places, masses = places[heavy], masses[heavy]

    # Beside a heavy atom, the rest of the law still needs room.
    tail = (1e-4 if kind == "sf" else 5e-3) * max(1 - masses.sum(), _LEAST_MASS)
    marks = quantile([tail / 10, 0.1, 0.25, 0.5, 0.75, 0.9, 1 - tail])
    # Points between each two quantiles follow a narrow peak as well as a long tail.
    x = np.interp(np.linspace(0, len(marks) - 1, _POINTS), range(len(marks)), marks)
    x = np.union1d(x, np.linspace(marks[0], marks[-1], _POINTS))
    x = np.union1d(x, [places, np.nextafter(places, -np.inf)])
    if kind == "pdf":
        x = np.setdiff1d(x, places)
    (line,) = ax.plot(x, getattr(law, kind)(x), **style)
    if kind == "pdf" and places.size > 0:
        line.sticky_edges.y.append(0)
        # A mass is no density, so each stem rises to that share of the axes' height.
        ax.vlines(places, 0, masses, color=line.get_color(), transform=ax.get_xaxis_transform())
    if kind == "sf":
        ax.set_yscale("log")
    ax.set(xlabel="x", ylabel=_AXIS_NAMES[kind])
    return ax
