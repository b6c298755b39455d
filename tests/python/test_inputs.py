"""Labelled tables, the forms of a term, samples, and bad input."""

import io

import lnsum
import numpy as np
import pandas as pd
import pytest
from lnsum import LognormalSum, Term
from scipy import integrate, stats

NAMES = ["bonds", "gold", "shares"]
SIGMA = np.array([0.1, 0.2, 0.4])
WEIGHTS = np.array([3.0, 1.0, 2.0])
CORR = np.array([[1, 0.1, 0.3], [0.1, 1, 0.6], [0.3, 0.6, 1]])
FRAME = pd.DataFrame(CORR, index=NAMES, columns=NAMES)
SHUFFLED = FRAME.iloc[[2, 0, 1], [1, 2, 0]]
MEANS = WEIGHTS * np.exp(SIGMA**2 / 2)
VARIANCE = MEANS @ np.expm1(CORR * np.outer(SIGMA, SIGMA)) @ MEANS


@pytest.mark.parametrize(
    "changes",
    [
        {"corr": CORR},
        {"corr": np.asfortranarray(CORR)},
        {"corr": pd.DataFrame(CORR)},
        {"corr": FRAME},
        {"corr": SHUFFLED, "names": NAMES},
        {"corr": SHUFFLED, "sigma": pd.Series(SIGMA, NAMES)},
        {"corr": FRAME.iloc[::-1, ::-1].reset_index(drop=True), "names": NAMES},
        {"corr": SHUFFLED.reindex(index=["oil", *NAMES], columns=[*NAMES, "oil"]), "names": NAMES},
        {
            "corr": CORR,
            "sigma": pd.Series(SIGMA, NAMES),
            "weights": pd.Series(WEIGHTS, NAMES)[::-1],
        },
        {
            "corr": FRAME.iloc[::-1, ::-1].set_axis([2, 1, 0]).set_axis([2, 1, 0], axis=1),
            "sigma": pd.Series(SIGMA),
            "weights": pd.Series(WEIGHTS),
        },
        {"cov": (FRAME * np.outer(SIGMA, SIGMA)).iloc[::-1], "sigma": None, "names": NAMES},
    ],
)
def test_labels_are_matched_to_the_terms_names(changes):
    total = LognormalSum(**{"mu": 0, "sigma": SIGMA, "weights": WEIGHTS, **changes})
    assert total.var() == pytest.approx(VARIANCE, rel=1e-13)


def test_a_table_of_terms_may_mix_forms_and_take_correlations_of_values():
    text = "name,weight,mean,sd,cv\nbonds,3,1,0.1,\ngold,1,2,,0.25\nshares,2,4,1,\n"
    spreads = WEIGHTS * [0.1, 0.5, 1]
    for index in (None, "name"):
        table = pd.read_csv(io.StringIO(text), index_col=index)
        total = LognormalSum.from_terms(table, corr=SHUFFLED, corr_of="values")
        assert total.names == tuple(NAMES)
        assert total.mean() == pytest.approx(13, rel=1e-14)
        assert total.var() == pytest.approx(spreads @ CORR @ spreads, rel=1e-13)


def test_each_form_gives_the_same_term():
    law = stats.lognorm(0.5, scale=np.exp(1))
    decibel = 10 / np.log(10)
    figures = {
        "mean": law.mean(),
        "sd": law.std(),
        "cv": law.std() / law.mean(),
        "median": law.median(),
        "gsd": np.exp(0.5),
        "mu_db": decibel,
        "sigma_db": 0.5 * decibel,
    }
    factor = {"error_factor": law.ppf(0.95) / law.median(), "level": 0.95}
    pairs = [("mean", "sd"), ("mean", "cv"), ("median", "gsd"), ("mu_db", "sigma_db")]
    for form in (
        *({key: figures[key] for key in pair} for pair in pairs),
        {"quantiles": {0.1: law.ppf(0.1), 0.8: law.ppf(0.8)}},
        {"median": law.median(), **factor},
        {"mean": law.mean(), **factor},
        {"expected_return": law.mean() - 1, "volatility": 0.5},
        {"expected_return": law.mean() ** 0.25 - 1, "volatility": 0.25, "horizon": 4},
    ):
        term = Term(**form)
        assert (term.mu, term.sigma) == pytest.approx((1, 0.5), rel=1e-13)
    assert {key: getattr(term, key) for key in figures} == pytest.approx(figures, rel=1e-13)
    assert term.error_factor(0.95) == pytest.approx(factor["error_factor"], rel=1e-13)
    assert term.returns(4) == pytest.approx((law.mean() ** 0.25 - 1, 0.25), rel=1e-13)
    assert term.ppf([[0.3]]) == pytest.approx(law.ppf([[0.3]]), rel=1e-13)


def test_correlations_of_ranks_are_spearmans():
    of_ranks = 6 / np.pi * np.arcsin(CORR / 2)
    total = LognormalSum(mu=0, sigma=SIGMA, weights=WEIGHTS, corr=of_ranks, corr_of="ranks")
    assert total.var() == pytest.approx(VARIANCE, rel=1e-13)


def test_the_nearest_correlation_matrix_is_highams():
    matrix = pd.DataFrame([[1, 1, 0], [1, 1, 1], [0, 1, 1]], index=NAMES, columns=NAMES)
    nearest = lnsum.nearest_correlation(matrix)
    assert list(nearest.loc["bonds"]) == pytest.approx([1, 0.7607, 0.1573], abs=1e-4)
    assert np.array_equal(lnsum.nearest_correlation(matrix.to_numpy()), nearest)


def test_a_sample_is_fitted():
    values = np.random.default_rng(1).lognormal(1, 0.5, 2000)
    sample = lnsum.Sample(pd.DataFrame({"amount": values}))
    assert (sample.size, sample.mean()) == pytest.approx((2000, values.mean()))
    assert sample.ppf([0.1, 0.9]) == pytest.approx(np.quantile(values, [0.1, 0.9]), rel=1e-2)
    fit = sample.approximate("lognormal")
    logs = np.log(values)
    assert fit.parameters == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-12)
    assert fit.sf(5) == pytest.approx(stats.norm.sf(np.log(5), logs.mean(), logs.std()), rel=1e-9)


def test_the_settings_that_a_fit_reports_give_it_again():
    total = LognormalSum(n=2, mu=0, sigma=0.5)
    fit = total.approximate("laguerre", order=6, non_negative=True)
    settings = {key: fit.parameters[key] for key in ("order", "theta", "reference")}
    assert total.approximate("laguerre", non_negative=True, **settings).pdf(2) == pytest.approx(
        fit.pdf(2)
    )
    assert fit.coefficients.shape == (7,)
    best = total.approximate(**total.best_settings("hermite"))
    assert best.l2_error() <= total.approximate("hermite", order=2).l2_error()


def test_fits_take_points_and_ranges_and_explain_their_warnings():
    total = LognormalSum(n=2, mu=0, sigma=0.5)
    fit = total.approximate("mgf-matching", points=np.array([0.2, 1]))
    assert fit.parameters["points"] == (0.2, 1)
    matched = LognormalSum(fit.parameters["mu"], fit.parameters["sigma"], n=1)
    assert matched.log_laplace([0.2, 1]) == pytest.approx(total.log_laplace([0.2, 1]), rel=1e-8)
    squared = integrate.quad(lambda x: (fit.pdf(x) - total.pdf(x)) ** 2, 1, 4)[0]
    assert fit.l2_error((1, 4)) == pytest.approx(np.sqrt(squared), rel=1e-3)
    assert fit.l2_error("body") == pytest.approx(fit.l2_error(total.interval(0.998)), rel=1e-3)

    narrow = total.approximate("hermite", order=4, automatic="paper", reference={"sigma": 0.2})
    [remark] = [each for each in narrow.diagnostics if each.code == "reference-too-narrow"]
    assert remark.figures["sigma"] == 0.2 < remark.figures["least"]
    assert remark.text in narrow.warnings


TOTAL = LognormalSum(n=2, mu=0, sigma=1)


def model(**changes):
    return lambda: LognormalSum(**{"mu": 0, "sigma": 1, **changes})


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (model(sigma=[1, -1]), ValueError, r"sigma\[1\] is -1"),
        (model(sigma=[1, "2"]), TypeError, r"sigma\[1\] is '2'"),
        (model(sigma=[1, None]), TypeError, r"sigma\[1\] is None"),
        (model(sigma=[1, np.nan]), ValueError, r"sigma\[1\] is NaN"),
        (model(sigma=True), TypeError, "sigma is True"),
        (model(sigma=1j), TypeError, "sigma is 1j"),
        (model(sigma=[[1, 1]]), ValueError, "sigma has the shape"),
        (model(sigma=np.ma.array([1, 2], mask=[0, 1])), ValueError, "masked"),
        (model(mu=10**400), ValueError, "mu is 1000"),
        (model(n=2.5), ValueError, "n is 2.5"),
        (model(n=-1), ValueError, "n is -1"),
        (model(n=10**9), ValueError, "n is 1000000000"),
        (model(n=2, rho=[0.1]), TypeError, "rho"),
        (model(n=2, sd=1), TypeError, "sd"),
        (model(n=2, tolerance=0), ValueError, "tolerance is 0"),
        (model(corr=[[1, 0], [0]]), ValueError, "corr.*equal length"),
        (model(corr=[[1, 0, 0], [0, 1, 0]]), ValueError, "square"),
        (model(corr=CORR, corr_of="sums"), ValueError, "corr_of is 'sums'"),
        (model(n=2, rho=0.5, corr_of="values"), ValueError, "corr_of"),
        (model(corr=FRAME, names=["bonds", "gold", "oil"]), ValueError, "no label 'oil'"),
        (model(corr=CORR, names=["a", "b"]), ValueError, "3 terms, but there are 2 names"),
        (model(names=["a", "a"]), ValueError, "'a' 2 times"),
        (model(weights=pd.Series(WEIGHTS, NAMES), names=NAMES[:2]), ValueError, "3 entries"),
        (model(n=2, copula="clayton"), TypeError, "copula is 'clayton'"),
        (model(n=2, copula={"family": "joe", "theta": 2}), ValueError, "joe"),
        (model(n=2, copula={"family": "frank", "rho": 2}), ValueError, "rho"),
        (model(count=-1), ValueError, "count is -1"),
        (model(count=[1, {"family": "geometric"}]), ValueError, r"count\[1\].family"),
        (model(count={"family": "poisson", "rate": 1}), ValueError, "with mean"),
        (model(count={"family": "poisson", "mean": -1}), ValueError, "mean is -1"),
        (model(count={"family": "binomial", "trials": 2.5, "p": 1}), ValueError, "trials is 2.5"),
        (lambda: TOTAL.pdf("3"), TypeError, "x is '3'"),
        (lambda: TOTAL.pdf(np.datetime64("2020-01-01", "ns")), TypeError, "x is"),
        (lambda: TOTAL.pdf([1, np.nan]), ValueError, "NaN"),
        (lambda: TOTAL.ppf(1.5), ValueError, "1.5"),
        (lambda: TOTAL.interval(-0.5), ValueError, "confidence"),
        (lambda: TOTAL.estimate("density", 1), ValueError, "one of pdf"),
        (lambda: TOTAL.estimate("pdf"), TypeError, "pdf takes"),
        (lambda: TOTAL.rvs(-1), ValueError, "size is -1"),
        (lambda: TOTAL.rvs(10**13), ValueError, "10000000000000"),
        (lambda: TOTAL.approximate("fourier"), ValueError, "fourier"),
        (lambda: TOTAL.approximate("hermite", K=3), TypeError, "'K'"),
        (lambda: TOTAL.approximate("hermite", order=2.5), ValueError, "order is 2.5"),
        (lambda: lnsum.Sample([1, 0, 2]), ValueError, r"\[1\] is 0"),
        (lambda: lnsum.Sample(np.ones((3, 2))), ValueError, "shape"),
        (lambda: Term(mean=1), TypeError, "one of"),
        (lambda: LognormalSum.from_terms({"a": {"mean": -1, "sd": 1}}), ValueError, "'a'.*mean"),
        (lambda: LognormalSum.from_terms([1]), TypeError, r"terms\[0\]"),
        (
            lambda: LognormalSum.from_terms(
                pd.DataFrame({"mu": 0, "sigma": 1, "weight": [1, None]})
            ),
            ValueError,
            r"weights\[1\] is NaN",
        ),
    ],
)
def test_bad_input_names_its_cause(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_a_refusal_carries_its_kind_and_place():
    with pytest.raises(ValueError) as caught:
        LognormalSum(mu=0, sigma=[1, -1])
    assert (caught.value.kind, caught.value.field, caught.value.index) == ("invalid", "sigma", 1)
