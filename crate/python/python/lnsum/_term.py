"""One lognormal term, in the forms in which people state it."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from . import _labels as labels
from . import _read as read
from . import _spelling as spelling
from ._read import Values

# The names of the figures of each form, which the engine spells as JavaScript does.
_FORMS = [[spelling.snake(name) for name in names] for names in _engine.term_forms()]


def _quantiles(value: object) -> list[float]:
    pairs = read.numbers(list(value.items()) if isinstance(value, Mapping) else value, "quantiles")
    if pairs.shape != (2, 2):
        raise ValueError(read.invalid("quantiles", value, "two pairs of a probability and a value"))
    return [float(entry) for entry in pairs.ravel()]


def _parameters(given: Mapping[str, object]) -> tuple[float, float]:
    """μ and σ, from the figures of any one form."""
    if "volatility" in given:
        given = {"horizon": 1, **given}
    for form, names in enumerate(_FORMS):
        if set(names) != set(given):
            continue
        if "quantiles" in given:
            return _engine.term(form, _quantiles(given["quantiles"]))
        return _engine.term(form, [read.number(given[name], name) for name in names])
    allowed = ", ".join(f"({', '.join(names)})" for names in _FORMS)
    raise TypeError(f"the term has ({', '.join(given)}), but must have one of {allowed}")


class Term:
    """One lognormal term. Make it from any one form, and read it in any other.

    The forms are `mu, sigma`; `mean, sd`; `mean, cv`; `quantiles={p: value, q: value}`;
    `median, error_factor, level`; `mean, error_factor, level`; `median, gsd`; `mu_db, sigma_db`;
    and `expected_return, volatility`, with an optional `horizon`, for the growth of one unit.

    `name`, `weight`, `count`, `deductible` and `limit` are for its place in a sum. The figures are
    those of the term itself, before any of these.
    """

    def __init__(
        self,
        *,
        name: Hashable = None,
        weight: float = 1.0,
        count: Any = None,
        deductible: float | None = None,
        limit: float | None = None,
        **form: Any,
    ) -> None:
        self.name = name
        self.weight = read.number(weight, "weight")
        self.count = count
        self.deductible = None if deductible is None else read.number(deductible, "deductible")
        self.limit = None if limit is None else read.number(limit, "limit")
        self.mu, self.sigma = _parameters(form)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle need not hold a deductible or a limit.
        vars(self).update(state, deductible=state.get("deductible"), limit=state.get("limit"))

    def __repr__(self) -> str:
        shown = {key: value for key, value in vars(self).items() if value is not None}
        return f"Term({', '.join(f'{key}={value!r}' for key, value in shown.items())})"

    def _figure(self, name: str, argument: float = 0.0) -> float:
        return _engine.term_figure(self.mu, self.sigma, name, argument)

    @property
    def mean(self) -> float:
        """The mean."""
        return self._figure("mean")

    @property
    def sd(self) -> float:
        """The standard deviation."""
        return self._figure("sd")

    @property
    def cv(self) -> float:
        """The coefficient of variation, sd / mean."""
        return self._figure("cv")

    @property
    def median(self) -> float:
        """The median, which is also the geometric mean."""
        return self._figure("median")

    @property
    def gsd(self) -> float:
        """The geometric standard deviation."""
        return self._figure("gsd")

    @property
    def mu_db(self) -> float:
        """The mean of 10 log₁₀ of the value."""
        return self._figure("mu_db")

    @property
    def sigma_db(self) -> float:
        """The standard deviation of 10 log₁₀ of the value."""
        return self._figure("sigma_db")

    def ppf(self, q: ArrayLike) -> Values:
        """The value below which the term falls with probability `q`."""
        return read.at_each(lambda each: np.array([self._quantile(p) for p in each]), q, "q")

    def _quantile(self, q: float) -> float:
        if not 0 <= q <= 1:
            raise ValueError(read.invalid("q", q, "a probability from 0 to 1"))
        if self.sigma == 0:
            return self.median
        if q in (0, 1):
            return math.inf if q == 1 else 0.0
        return self._figure("ppf", q)

    def error_factor(self, level: float) -> float:
        """The ratio of the quantile at `level` to the median."""
        return self._figure("error_factor", read.number(level, "level"))

    def returns(self, horizon: float = 1) -> tuple[float, float]:
        """A period's expected return and volatility, if the term is the growth over `horizon`."""
        periods = read.number(horizon, "horizon")
        return self._figure("expected_return", periods), self._figure("volatility", periods)


def _rows(table: Any) -> list[tuple[Hashable, object]]:
    """A DataFrame's rows without their empty cells, so that each may have its own form."""
    cells = zip(table.to_dict("records"), table.notna().to_dict("records"), strict=True)
    rows = [
        {key: row[key] for key in row if filled[key] or key == "weight"} for row, filled in cells
    ]
    return list(
        zip(labels.names_in({"terms": table.iloc[:, 0]}) or [None] * len(rows), rows, strict=True)
    )


def model_of(terms: Any) -> dict[str, Any]:
    """The arguments of `LognormalSum` for these terms, taken as independent."""
    entries: Iterable[tuple[Hashable, object]]
    if labels.is_frame(terms):
        entries = _rows(terms)
    else:
        entries = terms.items() if isinstance(terms, Mapping) else ((None, term) for term in terms)
    found, names = [], []
    for place, (key, entry) in enumerate(entries):
        try:
            if not isinstance(entry, Term | Mapping):
                raise TypeError(read.invalid("it", entry, "a Term or a dictionary"))
            term = entry if isinstance(entry, Term) else Term(**entry)
        except (TypeError, ValueError) as error:
            error.args = (f"terms[{place if key is None else key!r}]: {error}",)
            raise
        found.append(term)
        names.append(key if term.name is None else term.name)
    model: dict[str, Any] = {
        "mu": [term.mu for term in found],
        "sigma": [term.sigma for term in found],
        "weights": [term.weight for term in found],
    }
    if any(term.count is not None for term in found):
        model["count"] = [1 if term.count is None else term.count for term in found]
    for field in ("deductible", "limit"):
        amounts = [getattr(term, field) for term in found]
        if any(amount is not None for amount in amounts):
            model[field] = amounts
    if any(name is not None for name in names):
        model["names"] = [place if name is None else name for place, name in enumerate(names)]
    return model
