"""Correlation matrices."""

from typing import Any

import numpy as np

from . import _engine
from . import _labels as labels
from . import _read as read


def of_logs(corr: read.Array, corr_of: object, sigma: Any) -> read.Array:
    """The correlations of the logarithms, from those of the logs, the values or the ranks."""
    if corr_of == "logs":
        return corr
    if corr_of == "values":
        spreads = read.numbers(sigma, "sigma")
        each = spreads if spreads.ndim > 0 else np.full(len(corr), spreads)
        return np.array(_engine.log_correlation(corr, each))
    if corr_of == "ranks":
        return np.array(_engine.from_spearman(corr))
    raise ValueError(read.invalid("corr_of", corr_of, "one of logs, values, ranks"))


def nearest_correlation(matrix: Any) -> Any:
    """The valid correlation matrix that is nearest to `matrix`, as an array or a like DataFrame.

    Correlations that were rounded, or estimated pair by pair, often need this repair.
    """
    names = labels.names_in({"matrix": matrix})
    found = np.array(_engine.nearest_correlation(labels.ordered_matrix(matrix, names, "matrix")))
    return type(matrix)(found, index=names, columns=names) if labels.is_frame(matrix) else found
