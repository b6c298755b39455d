"""Plans and averages, against the closed forms of their simplest cases."""

import lnsum
import numpy as np
import pytest
from scipy import stats

MARKET = {"expected_return": 0.06, "volatility": 0.15}
LUMP = {"start": 100, **MARKET, "per_year": 4, "stages": [{"years": 3, "payment": 0}]}


def growth(years):
    return stats.lognorm(0.15 * np.sqrt(years), scale=(1.06 * np.exp(-(0.15**2) / 2)) ** years)


def test_a_plan_has_the_mean_of_its_payments():
    stages = [{"years": 2, "payment": 10, "growth": 0.1}, {"years": 1, "payment": -5}]
    plan = {"start": 100, **MARKET, "per_year": 1, "stages": stages}
    model = lnsum.model_of_plan(plan)
    assert model == lnsum.model_of_plan(**plan)
    expected = 110 * 1.06**3 + 11 * 1.06**2 - 5 * 1.06
    assert lnsum.LognormalSum(**model).mean() == pytest.approx(expected, rel=1e-12)


def test_a_lump_sum_is_lognormal_in_every_year():
    fan = lnsum.plan_over_time(LUMP, [0.05, 0.5])
    assert fan.years.tolist() == [1, 2, 3] and not fan.run_out.any()
    expected = 100 * growth(fan.years).ppf([[0.05], [0.5]])
    np.testing.assert_allclose(fan.quantiles, expected, rtol=1e-7)


def test_payments_for_a_goal_in_one_period():
    plan = {"start": 100, **MARKET, "per_year": 1, "stages": [{"years": 1, "payment": 1}]}
    needed = 150 / growth(1).ppf(0.1)
    deposit = lnsum.least_deposit(plan, stage=0, goal=150, confidence=0.9)
    assert deposit.value == pytest.approx(needed - 100, rel=1e-7)
    plan.update(start=500, stages=[{"years": 1, "payment": -1}])
    withdrawal = lnsum.largest_withdrawal(plan, stage=0, goal=150, confidence=0.9)
    assert withdrawal.value == pytest.approx(500 - needed, rel=1e-7)


def test_an_average_of_one_date_has_the_prices_of_black_and_scholes():
    average = {"spot": 100, "rate": 0.05, "volatility": 0.2, "times": [1]}
    prices = lnsum.option_prices(average, 100)
    call = 100 * stats.norm.cdf(0.35) - 100 * np.exp(-0.05) * stats.norm.cdf(0.15)
    assert prices.call.value == pytest.approx(call, rel=1e-9)
    assert prices.call_delta.value == pytest.approx(stats.norm.cdf(0.35), rel=1e-8)
    model = lnsum.model_of_average(average, times=np.array([0.5, 1]), dividend_yield=0.01)
    assert lnsum.LognormalSum(**model).mean() == pytest.approx(50 * np.exp([0.02, 0.04]).sum())


def test_refusals_use_pythons_names():
    with pytest.raises(ValueError, match="^per_year is 0") as refusal:
        lnsum.model_of_plan(LUMP, per_year=0)
    assert refusal.value.field == "per_year"
    with pytest.raises(TypeError, match=r"stages\[0\] lacks payment"):
        lnsum.model_of_plan(LUMP, stages=[{"years": 1}])
    with pytest.raises(TypeError, match="unknown argument 'perYear'"):
        lnsum.model_of_plan(LUMP, perYear=1)
