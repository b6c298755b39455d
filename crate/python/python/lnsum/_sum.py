"""The sum and its exact distribution."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _engine, _plot
from . import _read as read
from . import _spelling as spelling
from ._approximation import Approximation, Range, from_engine, read_range, to_engine
from ._estimate import Estimate, plain, plain_figure
from ._model import for_engine, read_model, shown
from ._read import Values
from ._tables import TermsTable
from ._term import model_of

# The questions whose answers have an error: the engine's name for each, and its arguments.
_QUESTIONS = {
    "pdf": ("pdf", ["x"]),
    "cdf": ("cdf", ["x"]),
    "sf": ("sf", ["x"]),
    "logpdf": ("logPdf", ["x"]),
    "logcdf": ("logCdf", ["x"]),
    "logsf": ("logSf", ["x"]),
    "ppf": ("quantile", ["q"]),
    "isf": ("upperQuantile", ["q"]),
    "stop_loss": ("stopLoss", ["k"]),
    "put": ("put", ["k"]),
    "layer": ("layer", ["attachment", "limit"]),
    "lower_tail_mean": ("lowerTailMean", ["q"]),
    "upper_tail_mean": ("upperTailMean", ["q"]),
    "log_laplace": ("logLaplace", ["theta"]),
    "probability_between": ("probabilityBetween", ["low", "high"]),
    "lower_contributions": ("lowerContributions", ["q"]),
    "upper_contributions": ("upperContributions", ["q"]),
}

_SAMPLING: read.Readers = {"samples": read.whole, "seed": read.whole, "estimator": read.text}

_Count = int | Mapping[str, Any]
_Amounts = ArrayLike | Sequence[float | None] | None
_RandomState = int | np.random.Generator | np.random.RandomState | None


class Atom(NamedTuple):
    """A point mass."""

    at: float
    mass: float


class Atoms(NamedTuple):
    """Point masses, in rising order of their values."""

    at: read.Array
    mass: read.Array


class LogMoments(NamedTuple):
    """The mean and the standard deviation of ln S."""

    mean: float
    sd: float


def _seed(random_state: _RandomState) -> int:
    """As in SciPy, a generator moves on with each call, and None stands for NumPy's global one."""
    if random_state is None:
        return int.from_bytes(np.random.bytes(6), "little")
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return int.from_bytes(random_state.bytes(6), "little")
    return read.whole(random_state, "random_state")


class LognormalSum:
    """The law of S = shift + Σ weightᵢ·exp(Xᵢ), with Xᵢ normal, like a frozen SciPy distribution.

    Making one only checks the model. The first question computes the law, and later ones reuse it.
    Questions take a number or an array, and keep its shape. A value that misses its tolerance comes
    with an `AccuracyWarning`; `estimate` gives the errors.

    Parameters
    ----------
    mu, sigma
        The mean and standard deviation of Xᵢ: one number for all terms, or one for each.
    n
        The number of terms, needed only when nothing else shows it.
    rho, corr, cov, copula
        At most one of: a correlation between every pair of Xᵢ; their correlation matrix; their
        covariance matrix, in place of `sigma` too; or `{"family": ..., "theta" or "tau": ...}` with
        the family "clayton", "frank" or "gumbel". With none, the terms are independent.
    brownian
        In place of those: the Xᵢ are points of one Brownian path, so Cov(Xᵢ, Xⱼ) = min(σᵢ, σⱼ)².
    corr_of
        Whether `corr` is of the "logs" Xᵢ, of the "values" exp(Xᵢ), or Spearman's, of "ranks".
    weights, shift
        Weights of either sign, 1 by default, and a constant, 0 by default.
    count
        How many times a term occurs, drawn anew each time: one for all terms, or one for each.
        It is a whole number, or a dictionary with a "family" and its parameters: "poisson" with
        "mean", "negative-binomial" with "mean" and "variance", "binomial" with "trials" and "p".
        With counts, `rho` is the correlation between the logarithms of any two occurrences.
    deductible, limit
        Each occurrence pays weight·min(max(exp(X) − deductible, 0), limit). Each is a number, or a
        list in which None means that the term has none. The terms must be independent.
    names
        The terms' names, to which the labels of a Series or a DataFrame are matched. By default
        they are the labels of the first argument that has some.
    tolerance
        The relative error to aim at in the body. The default depends on the route.
    seed
        The seed of a random route. Its default is fixed, so answers repeat.
    """

    def __init__(
        self,
        mu: ArrayLike,
        sigma: ArrayLike | None = None,
        *,
        n: int | None = None,
        rho: float | None = None,
        corr: ArrayLike | None = None,
        corr_of: Literal["logs", "values", "ranks"] = "logs",
        cov: ArrayLike | None = None,
        copula: Mapping[str, Any] | None = None,
        brownian: bool | None = None,
        weights: ArrayLike | None = None,
        shift: float | None = None,
        count: _Count | Sequence[_Count] | ArrayLike | None = None,
        deductible: _Amounts = None,
        limit: _Amounts = None,
        names: Iterable[Hashable] | None = None,
        tolerance: float | None = None,
        seed: int | None = None,
    ) -> None:
        terms = {"n": n, "mu": mu, "sigma": sigma, "weights": weights, "count": count}
        dependence = {"rho": rho, "corr": corr, "cov": cov, "copula": copula, "brownian": brownian}
        cover = {"deductible": deductible, "limit": limit}
        self._model, self._names = read_model(
            {**terms, **dependence, **cover, "shift": shift}, names, corr_of
        )
        self._options = read.fields(
            {"tolerance": tolerance, "seed": seed}, {"tolerance": read.number, "seed": read.whole}
        )
        self._native = _engine.Sum(*for_engine(self._model), self._options)

    @classmethod
    def from_terms(cls, terms: Any, **rest: Any) -> "LognormalSum":
        """The sum of `terms`, with any other arguments of the class, such as `corr`.

        `terms` is a list of `Term`s or of dictionaries of their arguments, a dictionary of those by
        name, or a DataFrame with a row for each term and a column for each argument. It may also
        be what `read_terms` gives, and `corr` what `read_matrix` gives.
        """
        model = terms._model() if isinstance(terms, TermsTable) else model_of(terms)
        return cls(**{**model, **rest})

    def __getstate__(self) -> dict[str, Any]:
        return {**self._model, **self._options, "names": self._names}

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        LognormalSum.__init__(self, **arguments)

    def __repr__(self) -> str:
        given = {name: value for name, value in self.__getstate__().items() if value is not None}
        arguments = (f"{name}={shown(value)}" for name, value in given.items())
        return f"{type(self).__name__}({', '.join(arguments)})"

    @property
    def names(self) -> tuple[Hashable, ...] | None:
        """The terms' names, in the order of the contributions, if they have any."""
        return self._names

    @property
    def route(self) -> str:
        """The method that computes this model's law, such as "independent"."""
        return self._native.route()

    @property
    def tolerance(self) -> float:
        """The relative error that is aimed at in the body."""
        return self._native.tolerance()

    @property
    def atom(self) -> Atom | None:
        """The value of S when no term occurs, and the probability of that; None if it is 0."""
        found = self._native.atom()
        return found and Atom(*found)

    @property
    def atoms(self) -> Atoms:
        """The values that S takes with a probability of 1e-12 or more, and those probabilities."""
        return Atoms(*self._native.atoms())

    def estimate(self, question: str, *points: ArrayLike) -> Estimate:
        """The answer of the method named `question` at these points, with its error.

        For example, `estimate("sf", 30)` or `estimate("probability_between", 1, 2)`.
        """
        if read.text(question, "question") not in _QUESTIONS:
            raise ValueError(read.invalid("question", question, f"one of {', '.join(_QUESTIONS)}"))
        name, arguments = _QUESTIONS[question]
        if len(points) != len(arguments):
            raise TypeError(f"{question} takes {' and '.join(arguments)}, and nothing else")
        arrays = np.broadcast_arrays(*map(read.numbers, points, arguments))
        flat = np.concatenate([array.ravel() for array in arrays])
        with spelling.blaming(p="q"):
            value, error, converged, route, sampled = self._native.ask(name, flat)
        shape = arrays[0].shape
        if question.endswith("_contributions"):
            shape = (*shape, value.size // max(1, flat.size))
        value, error = value.reshape(shape), error.reshape(shape)
        return Estimate(value[()], error[()], converged, route, sampled)

    def _plain(self, question: str, *points: ArrayLike) -> Values:
        return plain(self.estimate(question, *points), question)

    def pdf(self, x: ArrayLike) -> Values:
        """The density. Where S has a point mass, it is the density of the rest."""
        return self._plain("pdf", x)

    def cdf(self, x: ArrayLike) -> Values:
        """P(S ≤ x), which keeps its relative accuracy in the left tail."""
        return self._plain("cdf", x)

    def sf(self, x: ArrayLike) -> Values:
        """P(S > x), which keeps its relative accuracy in the right tail."""
        return self._plain("sf", x)

    def logpdf(self, x: ArrayLike) -> Values:
        """The logarithm of `pdf`, which goes on where that underflows."""
        return self._plain("logpdf", x)

    def logcdf(self, x: ArrayLike) -> Values:
        """The logarithm of `cdf`, which goes on where that underflows."""
        return self._plain("logcdf", x)

    def logsf(self, x: ArrayLike) -> Values:
        """The logarithm of `sf`, which goes on where that underflows."""
        return self._plain("logsf", x)

    def ppf(self, q: ArrayLike) -> Values:
        """The quantile: the x at which `cdf` reaches `q`."""
        return self._plain("ppf", q)

    def isf(self, q: ArrayLike) -> Values:
        """The x at which `sf` falls to `q`."""
        return self._plain("isf", q)

    def stop_loss(self, k: ArrayLike) -> Values:
        """E[max(S − k, 0)]."""
        return self._plain("stop_loss", k)

    def put(self, k: ArrayLike) -> Values:
        """E[max(k − S, 0)], which keeps its relative accuracy in the left tail."""
        return self._plain("put", k)

    def layer(self, attachment: ArrayLike, limit: ArrayLike) -> Values:
        """E[min(max(S − attachment, 0), limit)]: the expected loss to a layer on the total."""
        return self._plain("layer", attachment, limit)

    def lower_tail_mean(self, q: ArrayLike) -> Values:
        """The mean of S over its lower tail of mass `q`."""
        return self._plain("lower_tail_mean", q)

    def upper_tail_mean(self, q: ArrayLike) -> Values:
        """The mean of S over its upper tail of mass `q`: the expected shortfall of a loss."""
        return self._plain("upper_tail_mean", q)

    def log_laplace(self, theta: ArrayLike) -> Values:
        """ln E[exp(−theta·S)]."""
        return self._plain("log_laplace", theta)

    def probability_between(self, low: ArrayLike, high: ArrayLike) -> Values:
        """P(low < S ≤ high), which keeps its relative accuracy far out in a tail."""
        return self._plain("probability_between", low, high)

    def lower_contributions(self, q: ArrayLike) -> Values:
        """Each term's mean over the lower tail of S of mass `q`, along a last axis.

        With the shift they add up to `lower_tail_mean(q)`.
        """
        return self._plain("lower_contributions", q)

    def upper_contributions(self, q: ArrayLike) -> Values:
        """Each term's mean over the upper tail of S of mass `q`, along a last axis.

        With the shift they add up to `upper_tail_mean(q)`.
        """
        return self._plain("upper_contributions", q)

    def log_moments(self) -> LogMoments:
        """The mean and the standard deviation of ln S, for a sum that is always positive."""
        return LogMoments(*self._native.log_moments())

    def mean(self) -> float:
        """E[S]."""
        return self._native.mean()

    def var(self) -> float:
        """The variance of S."""
        return self._native.variance()

    def std(self) -> float:
        """The standard deviation of S."""
        return math.sqrt(self.var())

    def moment(self, order: int) -> float:
        """E[S**order], for a whole `order`."""
        return plain_figure(self._native.moment(read.whole(order, "order", bits=32)), "moment")

    def stats(self, moments: str = "mv") -> Any:
        """The mean, variance, skewness and excess kurtosis, if `moments` has m, v, s and k.

        They come in that order, as a tuple, or as one number if only one is asked for.
        """
        if not set(read.text(moments, "moments")) <= set("mvsk"):
            raise ValueError(read.invalid("moments", moments, "made of the letters m, v, s and k"))
        found = []
        if "m" in moments:
            found.append(self.mean())
        if "v" in moments:
            found.append(self.var())
        if "s" in moments:
            found.append(plain_figure(self._native.skewness(), "the skewness"))
        if "k" in moments:
            found.append(plain_figure(self._native.excess_kurtosis(), "the kurtosis"))
        return found[0] if len(found) == 1 else tuple(found)

    def entropy(self) -> float:
        """The differential entropy, for a sum that has no point masses."""
        return plain_figure(self._native.entropy(), "entropy")

    def expect(
        self,
        func: Callable[[float], Any] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
    ) -> float:
        """E[func(S)] over lb ≤ S ≤ ub, divided by the probability of that if `conditional`.

        `func` takes one number, and is the identity by default.
        """
        if not (func is None or callable(func)):
            raise TypeError(read.invalid("func", func, "a function"))
        low = -math.inf if lb is None else read.number(lb, "lb")
        high = math.inf if ub is None else read.number(ub, "ub")
        with spelling.blaming(low="lb", high="ub"):
            found = self._native.expect(lambda x: float(func(x)) if func else x, low, high)
        value = plain_figure(found, "expect")
        if not read.flag(conditional, "conditional"):
            return value
        mass = plain_figure(self._native.expect(lambda _: 1.0, low, high), "expect")
        if mass == 0:
            raise ValueError("conditional is True, but the sum is never between lb and ub")
        return value / mass

    def plot(self, kind: _plot.Kind = "pdf", ax: Any = None, **style: Any) -> Any:
        """Draws "pdf", "cdf" or "sf" with Matplotlib, and returns the axes.

        `ax` is the current axes by default, and `style` goes to the line. Beside the density, a
        point mass is a stem that rises to its probability's share of the axes' height.
        """
        atoms: tuple[Any, Any]
        try:
            atoms = self.atoms
        except ValueError:
            # They are too many to list.
            atoms = [], []
        return _plot.plot(self, lambda q: self.estimate("ppf", q).value, atoms, kind, ax, style)

    def median(self) -> float:
        """The median of S."""
        return float(self._plain("ppf", 0.5))

    def support(self) -> tuple[float, float]:
        """The least and the greatest value of S, which may be infinite."""
        low, high = self._plain("ppf", [0, 1]).tolist()
        return low, high

    def interval(self, confidence: ArrayLike) -> tuple[Values, Values]:
        """The ends of the range that holds S with this probability, and has equal tails."""
        inside = read.numbers(confidence, "confidence")
        if not np.all((inside >= 0) & (inside <= 1)):
            raise ValueError(read.invalid("confidence", confidence, "from 0 to 1"))
        tail = (1 - inside) / 2
        return self._plain("ppf", tail), self._plain("isf", tail)

    def tail_constants(self) -> tuple[float, float]:
        """The c in pdf(x) = O(exp(−c·ln²x)), for the left tail and for the right."""
        return self._native.tail_constants()

    def rvs(
        self, size: int | Sequence[int] | None = None, random_state: _RandomState = None
    ) -> Values:
        """Independent draws of S: one, or an array of the shape `size`."""
        shape = () if size is None else tuple(read.whole(side, "size") for side in np.ravel(size))
        count = read.whole(math.prod(shape), "size")
        return self._native.draws(count, _seed(random_state)).reshape(shape)[()]

    def approximate(self, method: str, **options: Any) -> Approximation:
        """Fits an estimator, such as "fenton-wilkinson", "hermite", "laguerre" or "saddlepoint".

        Each takes those of these options that apply to it, and all have defaults: `order`, `theta`,
        `reference`, `automatic`, `coefficients`, `samples`, `seed`, `non_negative` and `points`.
        """
        return Approximation(self, to_engine(method, options))

    def _guide(self, question: str, q: read.Array) -> tuple[read.Array, float]:
        return self.estimate(question, q).value, self.support()[0]

    def _fit(self, fields: dict[str, Any]) -> _engine.Fit:
        return self._native.approximate(fields)

    def best_settings(self, method: str, *, over: Range = None, **options: Any) -> dict[str, Any]:
        """Arguments for `approximate`, filled in for the least `l2_error(over)`."""
        return from_engine(self._native.best_settings(to_engine(method, options), read_range(over)))

    def importance_sample(self, x: float, **options: Any) -> dict[str, Estimate]:
        """Simulates "cdf", "pdf", "logcdf" and "logpdf" at one `x` below the mean.

        The options are `samples`, `seed` and `estimator`.
        """
        found = self._native.importance_sample(read.number(x, "x"), read.fields(options, _SAMPLING))
        return {name.replace("_", "").lower(): Estimate(**parts) for name, parts in found.items()}
