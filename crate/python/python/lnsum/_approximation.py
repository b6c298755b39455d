"""Estimators, fitted to a sum or to data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from numpy.typing import ArrayLike

from . import _engine, _plot
from . import _read as read
from ._read import Array, Values

Range = tuple[float, float] | Literal["body"] | None

_OPTIONS: read.Readers = {
    "method": read.text,
    "order": read.number,
    "theta": read.number,
    "reference": read.record,
    "automatic": read.text,
    "points": read.pair,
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
    if isinstance(options.get("points"), dict):
        options["points"] = tuple(options["points"].values())
    return options


def read_range(over: object) -> tuple[bool, tuple[float, float] | None]:
    """Whether the range is the body, and its ends if it has some."""
    if not isinstance(over, str):
        return False, None if over is None else read.pair(over, "over")
    if over != "body":
        raise ValueError(read.invalid("over", over, "'body', or two numbers"))
    return True, None


@dataclass(frozen=True)
class Diagnostic:
    """A remark on a fit, with a `code` and `figures` for programs, and a `text` for people."""

    code: str
    severity: Literal["note", "warning"]
    text: str
    figures: dict[str, float]
    better: str | None
    """A method that fits the data better, if one does."""


class _Source(Protocol):
    def _fit(self, fields: dict[str, Any]) -> _engine.Fit: ...

    def _guide(self, question: str, q: Array) -> tuple[Array, float]:
        """The source's own "ppf" or "isf", from which a fit's is looked for, and its floor."""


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
        return [remark.text for remark in self.diagnostics if remark.severity == "warning"]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings as data, together with milder notes."""
        return [
            Diagnostic(code, "note" if is_note else "warning", text, dict(figures), better)
            for code, is_note, text, figures, better in self._native.diagnostics()
        ]

    def l2_error(self, over: Range = None) -> float:
        """The L² distance to the exact density.

        It is taken up to the mean, or `over` the "body", from 0.1% to 99.9%, or between two values.
        """
        return self._native.l2_error(read_range(over))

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

    def _inverse(self, question: str, q: ArrayLike) -> Values:
        def solve(levels: Array) -> Array:
            starts, floor = self._recipe[0]._guide(question, levels)
            return self._native.quantiles(question == "isf", levels, starts, floor)

        return read.at_each(solve, q, "q")

    def ppf(self, q: ArrayLike) -> Values:
        """The x at which `cdf` is `q`. If that wavers, the x next to the true quantile."""
        return self._inverse("ppf", q)

    def isf(self, q: ArrayLike) -> Values:
        """The x at which `sf` is `q`, chosen as for `ppf`."""
        return self._inverse("isf", q)

    def plot(self, kind: _plot.Kind = "pdf", ax: Any = None, **style: Any) -> Any:
        """Draws "pdf", "cdf" or "sf", as `LognormalSum.plot` does, and returns the axes."""

        def quantile(levels: ArrayLike) -> Array:
            return self._recipe[0]._guide("ppf", read.numbers(levels, "q"))[0]

        return _plot.plot(self, quantile, ([], []), kind, ax, style)
