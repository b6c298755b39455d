"""Times one peer on one piece of work.

Usage: peers.py <peer> <repeats>, with a list of points or a model as JSON on stdin. A peer is a
package, and after a colon its work if it has several. Prints the package's version,
the seconds that each repeat took and the values, as JSON. Every repeat builds a new model.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version

TEST_4_TERMS = 4
TEST_4_RHO = 0.1


def quantlib_basket(
    sigma: list[float], corr: list[list[float]], weights: list[float], fineness: float
) -> Callable[[int, float], float]:
    """Prices options on a weighted sum of terms with mu = 0, by Choi's engine."""
    import QuantLib as ql

    today = ql.Date(1, 1, 2026)
    ql.Settings.instance().evaluationDate = today
    days = ql.Actual365Fixed()
    no_rate = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, days))

    def term(volatility: float) -> object:
        flat = ql.BlackConstantVol(today, ql.NullCalendar(), volatility, days)
        forward = ql.QuoteHandle(ql.SimpleQuote(math.exp(0.5 * volatility**2)))
        return ql.BlackScholesMertonProcess(
            forward, no_rate, no_rate, ql.BlackVolTermStructureHandle(flat)
        )

    engine = ql.ChoiBasketEngine([term(s) for s in sigma], ql.Matrix(corr), fineness)

    def price(kind: int, strike: float) -> float:
        payoff = ql.AverageBasketPayoff(ql.PlainVanillaPayoff(kind, strike), weights)
        option = ql.BasketOption(payoff, ql.EuropeanExercise(today + 365))
        option.setPricingEngine(engine)
        return option.NPV()

    return price


def quantlib_call(work: dict) -> list[float]:
    """A portfolio's stop-loss premium. The default fineness, 10, is too slow for 12 assets."""
    import QuantLib as ql

    price = quantlib_basket(work["sigma"], work["corr"], work["weights"], 5.0)
    return [price(ql.Option.Call, work["strike"])]


def numpy_call(work: dict) -> list[float]:
    """The same from a million plain draws."""
    import numpy as np

    factor = np.linalg.cholesky(np.outer(work["sigma"], work["sigma"]) * np.array(work["corr"]))
    normals = np.random.default_rng(1).standard_normal((1_000_000, len(factor)))
    sums = np.exp(normals @ factor.T) @ np.array(work["weights"])
    return [float(np.maximum(sums - work["strike"], 0).mean())]


def quantlib_pdf(points: list[float]) -> list[float]:
    """Test 4's density, as a second difference of basket puts."""
    import QuantLib as ql

    n = TEST_4_TERMS
    corr = [[1.0 if i == j else TEST_4_RHO for j in range(n)] for i in range(n)]
    put = partial(quantlib_basket([1.0] * n, corr, [1.0] * n, 20.0), ql.Option.Put)
    step = 1e-3
    return [(put(x - step) - 2 * put(x) + put(x + step)) / step**2 for x in points]


def openturns_cdf(points: list[float]) -> list[float]:
    """The cdf of 16 independent terms with sigma = 0.125."""
    import openturns as ot

    total = ot.LinearCombinationDistribution([ot.LogNormal(0.0, 0.125) for _ in range(16)])
    return list(total.computeCDF([[x] for x in points]).asPoint())


def numpy_pdf(points: list[float]) -> list[float]:
    """Test 4's density by conditional Monte Carlo: the last term's density, given the others."""
    import numpy as np

    samples, others = 100_000, TEST_4_TERMS - 1
    cov = np.full((others, others), TEST_4_RHO) + (1 - TEST_4_RHO) * np.eye(others)
    slope = np.linalg.solve(cov, np.full(others, TEST_4_RHO))
    spread = math.sqrt(1 - TEST_4_RHO * slope.sum())
    logs = np.random.default_rng(1).standard_normal((samples, others)) @ np.linalg.cholesky(cov).T
    rest = np.exp(logs).sum(axis=1)
    # Sorted, each point visits only the samples below it, in arrays that stay in the cache.
    order = np.argsort(rest)
    rest, centre = rest[order], (logs @ slope)[order]
    values = []
    for x, count in zip(points, np.searchsorted(rest, points), strict=True):
        gap = x - rest[:count]
        z = (np.log(gap) - centre[:count]) / spread
        values.append(float((np.exp(-0.5 * z * z) / gap).sum()))
    return [value / (samples * spread * math.sqrt(2 * math.pi)) for value in values]


def aggregate_quantile(points: list[float]) -> list[float]:
    """Quantiles of Poisson(100) terms with sigma = 2, on the grid that the package chooses."""
    from aggregate import build

    total = build("agg Claims 100 claims sev lognorm 2 poisson")
    return [float(total.q(p)) for p in points]


def gemact_quantile(points: list[float]) -> list[float]:
    """The same by FFT, on a grid that is tuned for the 99.9% point."""
    from gemact import Frequency, LossModel, Severity

    total = LossModel(
        frequency=Frequency(dist="poisson", par={"mu": 100}),
        severity=Severity(dist="lognormal", par={"shape": 2, "scale": 1}),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        sev_discr_step=0.5,
        n_sev_discr_nodes=2**15,
        n_aggr_dist_nodes=2**16,
    )
    return [float(total.ppf(p)) for p in points]


def aggregate_layer(work: dict) -> list[float]:
    """A year's claims to one layer: the cdf at `points`, and then the quantile at `p`."""
    from aggregate import build

    severity = f"{math.exp(work['mu'])} * lognorm {work['sigma']}"
    cover = f"{work['limit']} xs {work['deductible']}"
    # With `!` the count is of all claims, and not only of those above the deductible.
    program = f"agg Layer {work['claims']} claims {cover} sev {severity} ! poisson"
    total = build(program, bs=work["step"], log2=16)
    return [*map(float, total.cdf(work["points"])), float(total.q(work["p"]))]


def gemact_layer(work: dict) -> list[float]:
    """The same by FFT. The package takes the nodes across the layer from its cover."""
    from gemact import Frequency, Layer, LossModel, PolicyStructure, Severity

    size = {"shape": work["sigma"], "scale": math.exp(work["mu"])}
    total = LossModel(
        frequency=Frequency(dist="poisson", par={"mu": work["claims"]}),
        severity=Severity(dist="lognormal", par=size),
        policystructure=PolicyStructure(Layer(cover=work["limit"], deductible=work["deductible"])),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        sev_discr_step=work["step"],
        n_sev_discr_nodes=round(work["limit"] / work["step"]) + 1,
        n_aggr_dist_nodes=2**16,
    )
    return [*map(float, total.dist[0].cdf(work["points"])), float(total.ppf(work["p"]))]


PEERS = {
    "QuantLib": quantlib_pdf,
    "QuantLib:basket": quantlib_call,
    "numpy:basket": numpy_call,
    "openturns": openturns_cdf,
    "numpy": numpy_pdf,
    "aggregate": aggregate_quantile,
    "gemact": gemact_quantile,
    "aggregate:layer": aggregate_layer,
    "gemact:layer": gemact_layer,
}


def main() -> None:
    peer, repeats = sys.argv[1], int(sys.argv[2])
    points = json.load(sys.stdin)
    # The first run pays for the imports, and is not timed.
    values = PEERS[peer](points)
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        PEERS[peer](points)
        seconds.append(time.perf_counter() - start)
    package = peer.partition(":")[0]
    json.dump({"version": version(package), "seconds": seconds, "values": values}, sys.stdout)


if __name__ == "__main__":
    main()
