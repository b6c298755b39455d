"""Quantiles of terms and fits, plots, and what an object shows of itself."""

import sys

import lnsum
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

TOTAL = lnsum.LognormalSum(n=4, mu=0, sigma=1, rho=0.1)
LEVELS = np.array([[0, 1e-9, 0.3], [0.5, 0.999, 1]])


def test_a_term_has_scipys_quantiles_to_both_ends():
    expected = stats.lognorm(0.8, scale=np.exp(0.3)).ppf(LEVELS)
    np.testing.assert_allclose(lnsum.Term(mu=0.3, sigma=0.8).ppf(LEVELS), expected, rtol=1e-12)


def test_fenton_wilkinson_has_the_quantiles_of_its_lognormal():
    total = lnsum.LognormalSum(n=4, mu=0, sigma=1, shift=2)
    spread = np.log1p(np.expm1(1) / 4)
    law = stats.lognorm(np.sqrt(spread), loc=2, scale=4 * np.exp(0.5 - spread / 2))
    fit = total.approximate("fenton-wilkinson")
    np.testing.assert_allclose(fit.ppf(LEVELS), law.ppf(LEVELS), rtol=1e-11)
    np.testing.assert_allclose(fit.isf(LEVELS), law.isf(LEVELS), rtol=1e-11)


def test_every_kind_of_fit_inverts_its_own_cdf():
    data = lnsum.Sample(np.random.default_rng(1).lognormal(8, 1, 500))
    counted = lnsum.LognormalSum(0, 0.5, count={"family": "poisson", "mean": 3})
    levels = [0.1, 0.5, 0.95]
    for fit in (
        TOTAL.approximate("hermite", order=12),
        TOTAL.approximate("laguerre", order=18, theta=1),
        data.approximate("hermite"),
        counted.approximate("fenton-wilkinson"),
    ):
        np.testing.assert_allclose(fit.cdf(fit.ppf(levels)), levels, rtol=1e-9)
    assert counted.approximate("fenton-wilkinson").ppf(0.01) == 0


def test_the_repr_builds_the_same_sum():
    assert repr(TOTAL) == "LognormalSum(n=4, mu=0.0, sigma=1.0, rho=0.1)"
    total = lnsum.LognormalSum([0, 1], 0.5, corr=[[1, 0.25], [0.25, 1]], names=["a", "b"], shift=3)
    again = eval(repr(total), vars(lnsum))
    assert (again.var(), again.mean(), again.names) == (total.var(), total.mean(), total.names)
    assert len(repr(lnsum.LognormalSum(np.arange(100) / 99, 1, corr=np.eye(100)))) < 400


@pytest.mark.parametrize("kind", ["pdf", "cdf", "sf"])
def test_a_plot_shows_the_law_on_the_given_axes(kind):
    ax = Figure().subplots()
    total = lnsum.LognormalSum(mu=0.3, sigma=0.8, n=1)
    assert total.plot(kind, ax, label="exact") is ax
    assert total.approximate("fenton-wilkinson").plot(kind, ax) is ax
    law = stats.lognorm(0.8, scale=np.exp(0.3))
    for line in ax.lines:
        x, y = line.get_data()
        assert x[0] < law.ppf(0.01) and x[-1] > law.ppf(0.99)
        np.testing.assert_allclose(y, getattr(law, kind)(x), rtol=1e-8)
    assert [line.get_label() == "exact" for line in ax.lines] == [True, False]


def test_a_plot_shows_an_atom_as_a_stem_or_a_step():
    total = lnsum.LognormalSum(0, 1, count={"family": "binomial", "trials": 1, "p": 0.3})
    (stems,) = total.plot("pdf", Figure().subplots()).collections
    np.testing.assert_allclose(stems.get_segments(), [[[0, 0], [0, 0.7]]])
    (line,) = total.plot("cdf", Figure().subplots()).lines
    assert line.get_ydata()[:2] == pytest.approx([0, 0.7])


def test_only_a_plot_needs_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        TOTAL.plot()
    with pytest.raises(ValueError, match="kind is 'qq'"):
        TOTAL.plot("qq")
