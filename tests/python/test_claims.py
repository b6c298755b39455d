"""Deductibles, limits, layers and atoms, against SciPy's lognormal and Poisson laws."""

import pickle

import lnsum
import numpy as np
import pytest
from scipy import stats

CLAIM = stats.lognorm(0.8, scale=np.exp(0.3))


def test_a_put_and_a_layer_are_integrals():
    total = lnsum.LognormalSum(0.3, 0.8, n=1)
    assert total.put(1) == pytest.approx(CLAIM.expect(lambda x: 1 - x, ub=1), rel=1e-8)
    layers = [CLAIM.expect(lambda x: x - 2, lb=2, ub=5) + 3 * CLAIM.sf(5), 0]
    np.testing.assert_allclose(total.layer(2, [3, 0]), layers, rtol=1e-8)


def test_one_claim_has_atoms_at_zero_and_at_its_limit():
    term = lnsum.Term(mu=0.3, sigma=0.8, deductible=0.5, limit=3)
    total = pickle.loads(pickle.dumps(lnsum.LognormalSum.from_terms([term])))
    assert total.atoms.at.tolist() == [0, 3]
    np.testing.assert_allclose(total.atoms.mass, [CLAIM.cdf(0.5), CLAIM.sf(3.5)], rtol=1e-10)
    np.testing.assert_allclose(total.cdf([0.1, 2.9]), CLAIM.cdf([0.6, 3.4]), rtol=1e-8)


def test_none_in_a_list_means_no_limit():
    total = lnsum.LognormalSum(0.3, 0.8, limit=[None, 2])
    capped = CLAIM.expect(ub=2) + 2 * CLAIM.sf(2)
    assert total.mean() == pytest.approx(CLAIM.mean() + capped, rel=1e-9)


def test_a_fixed_amount_follows_its_count():
    total = lnsum.LognormalSum(0, 0, weights=5, count={"family": "poisson", "mean": 2})
    np.testing.assert_allclose(total.cdf([0, 9, 10]), stats.poisson(2).cdf([0, 1, 2]), rtol=1e-10)


def test_an_estimate_says_how_it_was_found():
    found = lnsum.LognormalSum(0, 1, n=3).estimate("cdf", 4)
    assert (found.route, found.sampled) == ("independent", False)


def test_a_term_pickled_without_a_deductible_or_a_limit_has_none():
    pickled = (
        b"ccopy_reg\n_reconstructor\n(clnsum\nTerm\nc__builtin__\nobject\nNtR"
        b"(dVname\nNsVweight\nF2.0\nsVcount\nNsVmu\nF0.0\nsVsigma\nF1.0\nsb."
    )
    total = lnsum.LognormalSum.from_terms([pickle.loads(pickled)])
    assert total.mean() == pytest.approx(2 * np.exp(0.5))


def test_sizes_past_the_limits_are_refused():
    counts = [{"family": "poisson", "mean": 1 + k / 1e6} for k in range(20_000)]
    for call in (
        lambda: lnsum.LognormalSum(0, 1, count=counts),
        lambda: lnsum.LognormalSum(0, 1, n=10**6).upper_contributions(np.full(51, 0.1)),
    ):
        with pytest.raises(ValueError) as refusal:
            call()
        assert refusal.value.kind == "limit"
