"""Moments, entropy and expectations, against SciPy and against formulas."""

import itertools
import math

import lnsum
import numpy as np
import pytest
from scipy import integrate, stats


@pytest.mark.parametrize("sigma", [0.01, 0.8, 2.5])
def test_one_term_has_scipys_moments_and_entropy(sigma):
    total = lnsum.LognormalSum(mu=0.3, sigma=sigma, n=1, weights=2)
    law = stats.lognorm(sigma, scale=2 * np.exp(0.3))
    for order in range(7):
        expected = 2**order * math.exp(0.3 * order + (order * sigma) ** 2 / 2)
        assert total.moment(order) == pytest.approx(expected, rel=1e-12)
    assert total.stats("mvsk") == pytest.approx(law.stats("mvsk"), rel=1e-6)
    assert total.stats() == pytest.approx(law.stats(), rel=1e-10)
    assert total.stats("s") == pytest.approx(law.stats("s"), rel=1e-8)
    assert total.entropy() == pytest.approx(law.entropy(), rel=1e-8)


def test_a_very_narrow_term_keeps_its_skewness():
    spread = math.expm1(1e-10)
    skewness = lnsum.LognormalSum(mu=0, sigma=1e-5, n=1).stats("s")
    assert skewness == pytest.approx((spread + 3) * math.sqrt(spread), rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_moments_of_correlated_signed_terms_follow_the_multinomial_formula(seed):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(5, 5)) / 4
    mu, weights, cov = rng.normal(size=5) / 2, rng.normal(size=5), root @ root.T
    total = lnsum.LognormalSum(mu, cov=cov, weights=weights, shift=1.5)

    def of_random_part(order):
        powers = map(list, itertools.product(range(5), repeat=order))
        return sum(
            weights[each].prod() * math.exp(mu[each].sum() + cov[np.ix_(each, each)].sum() / 2)
            for each in powers
        )

    for order in (3, 4):
        parts = (math.comb(order, j) * 1.5 ** (order - j) * of_random_part(j) for j in range(1, 5))
        assert total.moment(order) == pytest.approx(1.5**order + sum(parts), rel=1e-10)


def test_a_path_has_the_moments_of_its_matrix():
    sigma = np.array([0.3, 0.1, 0.2])
    path = lnsum.LognormalSum(0, sigma, weights=[1, 2, -1], brownian=True)
    matrix = lnsum.LognormalSum(0, cov=np.minimum.outer(sigma, sigma) ** 2, weights=[1, 2, -1])
    assert path.stats("sk") == pytest.approx(matrix.stats("sk"), rel=1e-9)


@pytest.mark.parametrize("limit", [None, 3])
def test_a_compound_poisson_sum_has_the_cumulants_of_its_claims(limit):
    total = lnsum.LognormalSum(0, 0.7, count={"family": "poisson", "mean": 4}, limit=limit)
    top, claim = limit or np.inf, stats.lognorm(0.7)
    cumulants = [
        4 * (claim.expect(lambda x, k=k: x**k, ub=top) + (limit or 0) ** k * claim.sf(top))
        for k in (2, 3, 4)
    ]
    expected = cumulants[1] / cumulants[0] ** 1.5, cumulants[2] / cumulants[0] ** 2
    assert total.stats("sk") == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("deductible, limit", [(0.5, 3), (2, None), (30, 0.01)])
def test_claims_have_the_moments_of_what_they_pay(deductible, limit):
    count = {"family": "poisson", "mean": 3}
    total = lnsum.LognormalSum(0, 1, count=count, deductible=deductible, limit=limit)
    top = math.log(deductible + limit) if limit else 20

    def cumulant(order):
        def paid(z):
            return (math.exp(z) - deductible) ** order * stats.norm.pdf(z)

        capped = (limit or 0) ** order * stats.norm.sf(top)
        return 3 * (integrate.quad(paid, math.log(deductible), top, epsabs=0)[0] + capped)

    k1, k2, k3, k4 = map(cumulant, (1, 2, 3, 4))
    fourth = k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4
    assert total.moment(4) == pytest.approx(fourth, rel=1e-7, abs=0)
    assert total.expect(lambda x: x * x) == pytest.approx(k2 + k1**2, rel=1e-6, abs=0)


def test_fixed_amounts_have_the_moments_of_their_count():
    count = {"family": "negative-binomial", "mean": 3, "variance": 6}
    total = lnsum.LognormalSum(0, 0, weights=5, count=count)
    law = stats.nbinom(3, 0.5)
    assert total.stats("sk") == pytest.approx(law.stats("sk"), rel=1e-10)
    assert total.expect(lambda x: 1, lb=5, ub=10) == pytest.approx(law.pmf([1, 2]).sum())
    with pytest.raises(ValueError, match="positive probability"):
        total.entropy()


def test_expect_is_scipys():
    total = lnsum.LognormalSum(mu=0.3, sigma=0.8, n=1, weights=2, shift=1)
    law = stats.lognorm(0.8, loc=1, scale=2 * np.exp(0.3))
    for arguments in (
        {},
        {"func": np.log},
        {"func": math.sqrt, "lb": 2, "ub": 30},
        {"func": lambda x: np.exp(-x), "ub": 3},
        {"lb": 10, "conditional": True},
    ):
        assert total.expect(**arguments) == pytest.approx(law.expect(**arguments), rel=1e-7)
    assert total.expect(lambda x: x > 4.321) == pytest.approx(law.sf(4.321), rel=1e-8)
    assert total.expect(lambda x: 1, lb=5000) == pytest.approx(law.sf(5000), rel=1e-7, abs=0)


def test_expect_adds_the_atoms_and_finds_narrow_peaks():
    total = lnsum.LognormalSum(0, 0.02, count={"family": "poisson", "mean": 3})
    of_claim = stats.lognorm(0.02).expect(lambda x: np.exp(-x), lb=0.7, ub=1.3)
    expected = math.exp(3 * (of_claim - 1))
    assert total.expect(lambda x: math.exp(-x)) == pytest.approx(expected, rel=1e-6)


def test_the_entropy_of_a_sum_is_the_integral_of_its_density():
    total = lnsum.LognormalSum(n=4, mu=0, sigma=1, rho=0.1)

    def integrand(z):
        return -total.pdf(math.exp(z)) * total.logpdf(math.exp(z)) * math.exp(z)

    assert total.entropy() == pytest.approx(integrate.quad(integrand, -2, 8)[0], rel=1e-7)


def test_a_copula_has_the_variance_that_its_density_gives():
    total = lnsum.LognormalSum(n=2, mu=0, sigma=0.4, copula={"family": "clayton", "theta": 2})
    assert total.expect(lambda x: x * x) == pytest.approx(total.moment(2), rel=1e-4)


def test_bad_arguments_are_named():
    total = lnsum.LognormalSum(mu=0, sigma=1, n=1)
    for call, kind, message in (
        (lambda: total.moment(1.5), ValueError, "order is 1.5"),
        (lambda: total.moment(60), ValueError, "too large"),
        (lambda: total.stats("mx"), ValueError, "moments is 'mx'"),
        (lambda: total.expect(lb=2, ub=1), ValueError, "ub is 1"),
        (lambda: total.expect(3), TypeError, "func is 3"),
        (lambda: total.expect(lambda x: math.nan), ValueError, "NaN"),
        (lambda: total.expect(lambda x: 1 / 0), ZeroDivisionError, "zero"),
        (lambda: total.ppf(1.5), ValueError, "^q is 1.5"),
        (lambda: total.upper_tail_mean(-1), ValueError, "^q is -1"),
        (lambda: lnsum.Term(mu=0, sigma=1).ppf(1.5), ValueError, "^q is 1.5"),
        (lambda: lnsum.Sample([1, 2, 3, 4, 5]).ppf(1.5), ValueError, "^q is 1.5"),
        (lambda: total.approximate("fenton-wilkinson").ppf(1.5), ValueError, "^q is 1.5"),
    ):
        with pytest.raises(kind, match=message):
            call()
