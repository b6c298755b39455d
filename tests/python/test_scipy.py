"""A sum behaves as a frozen SciPy distribution does."""

import lnsum
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

ONE_TERM = lnsum.LognormalSum(mu=0.3, sigma=0.8, n=1, weights=2, shift=1)
SCIPYS = stats.lognorm(0.8, loc=1, scale=2 * np.exp(0.3))
TOTAL = lnsum.LognormalSum(n=4, mu=0, sigma=1, rho=0.1)


@pytest.mark.parametrize("name", ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf", "ppf", "isf"])
def test_one_term_is_scipys_lognormal_in_value_shape_and_type(name):
    is_inverse = name in ("ppf", "isf")
    grid = np.array(
        [0, 1e-20, 0.1, 0.5, 0.9, 1] if is_inverse else [-np.inf, 1, 1.1, 3, 99, np.inf]
    )
    for points in (
        grid[3],
        float(grid[3]),
        np.array(grid[3]),
        1,
        [],
        list(grid),
        grid.reshape(2, 3).T,
        grid[::-2],
        grid.astype(">f8"),
        np.empty((0, 2)),
        pd.Series(grid, index=list("fedcba")),
        pd.DataFrame(grid.reshape(3, 2)),
    ):
        found, expected = getattr(ONE_TERM, name)(points), getattr(SCIPYS, name)(points)
        assert type(found) is type(expected)
        assert np.shape(found) == np.shape(expected)
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-15 if "log" in name else 0)


def test_summaries_are_scipys():
    for name in ("mean", "var", "std", "median", "support"):
        assert getattr(ONE_TERM, name)() == pytest.approx(getattr(SCIPYS, name)(), rel=1e-9)
    np.testing.assert_allclose(
        ONE_TERM.interval([0.5, 0.9]), SCIPYS.interval([0.5, 0.9]), rtol=1e-9
    )


def test_tail_means_are_integrals():
    low, high = SCIPYS.ppf(0.05), SCIPYS.isf(0.05)
    lower, upper = SCIPYS.expect(ub=low) / 0.05, SCIPYS.expect(lb=high) / 0.05
    assert ONE_TERM.lower_tail_mean(0.05) == pytest.approx(lower, rel=1e-7)
    assert ONE_TERM.upper_tail_mean(0.05) == pytest.approx(upper, rel=1e-7)
    assert ONE_TERM.tail_constants() == pytest.approx((1 / 1.28, 1 / 1.28))
    assert integrate.quad(TOTAL.pdf, 0, 5)[0] == pytest.approx(TOTAL.cdf(5), rel=1e-8)


def test_kstest_accepts_true_draws_and_rejects_others():
    covariance = 0.1 + 0.9 * np.eye(4)
    normals = np.random.default_rng(1).multivariate_normal(np.zeros(4), covariance, 5000)
    data = np.exp(normals).sum(axis=1)
    assert stats.kstest(data, TOTAL.cdf).pvalue > 0.01
    assert stats.kstest(1.1 * data, TOTAL.cdf).pvalue < 1e-6
    assert stats.kstest(TOTAL.rvs(size=5000, random_state=1), TOTAL.cdf).pvalue > 0.01
    assert stats.probplot(data, dist=TOTAL)[1][2] > 0.98


def test_draws_take_a_shape_and_any_kind_of_random_state():
    assert isinstance(TOTAL.rvs(), float)
    assert TOTAL.rvs(size=(2, 3)).shape == (2, 3)
    assert TOTAL.rvs(0).shape == (0,)
    assert TOTAL.rvs() != TOTAL.rvs()
    assert TOTAL.rvs(random_state=1) == TOTAL.rvs(random_state=1) != TOTAL.rvs(random_state=2)
    for kind in (np.random.default_rng, np.random.RandomState):
        state = kind(5)
        first, second = TOTAL.rvs(random_state=state), TOTAL.rvs(random_state=state)
        assert TOTAL.rvs(random_state=kind(5)) == first != second


def test_intervals_and_log_moments():
    lows, highs = np.array([[2], [900]]), np.array([1000, 2000, np.inf])
    expected = SCIPYS.sf(lows) - SCIPYS.sf(highs)
    np.testing.assert_allclose(ONE_TERM.probability_between(lows, highs), expected, rtol=1e-9)
    moments = lnsum.LognormalSum(n=3, mu=0.3, sigma=0.8, rho=1).log_moments()
    assert (moments.mean, moments.sd) == pytest.approx((0.3 + np.log(3), 0.8), rel=1e-9)
    assert ONE_TERM.atom is None


def test_contributions_of_terms_that_move_together_have_a_closed_form():
    sigma, weights, levels = np.array([0.3, 1]), np.array([2, 1]), np.array([[0.01], [0.2]])
    total = lnsum.LognormalSum(mu=0, sigma=sigma, weights=weights, rho=1)
    means, cut = weights * np.exp(sigma**2 / 2), stats.norm.ppf(levels)
    for found, sign in ((total.upper_contributions, 1), (total.lower_contributions, -1)):
        expected = means * stats.norm.cdf(cut + sign * sigma) / levels
        np.testing.assert_allclose(found(levels.ravel()), expected, rtol=1e-6)
        assert found(0.01).shape == (2,)


def test_a_count_of_one_trial_mixes_a_point_mass_with_the_term():
    count = {"family": "binomial", "trials": 1, "p": 0.3}
    total = lnsum.LognormalSum(mu=0.3, sigma=0.8, weights=2, shift=1, count=count)
    assert total.atom == pytest.approx((1, 0.7))
    np.testing.assert_allclose(total.sf([1, 3, 50]), 0.3 * SCIPYS.sf([1, 3, 50]), rtol=1e-6)
    assert total.ppf(0.5) == 1


@pytest.mark.parametrize("count", [[0, 5], [1, 2, 3], [2, 4, 1]])
def test_a_list_of_small_counts_gives_each_term_its_own(count):
    total = lnsum.LognormalSum(mu=0, sigma=1, count=count)
    assert total.cdf(6) == lnsum.LognormalSum(mu=0, sigma=1, n=sum(count)).cdf(6)


def test_a_difference_of_two_terms_has_margrabes_value():
    spread = lnsum.LognormalSum(mu=0, sigma=0.5, weights=[1, -1], rho=0.2)
    width = 0.5 * np.sqrt(2 * (1 - 0.2))
    expected = np.exp(0.125) * (2 * stats.norm.cdf(width / 2) - 1)
    assert spread.stop_loss(0) == pytest.approx(expected, rel=1e-6)
    assert spread.support() == (-np.inf, np.inf)
