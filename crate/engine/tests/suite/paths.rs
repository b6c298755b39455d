//! Plans of payments, and averages of prices.

use lnsum::{Average, ErrorKind, LognormalSum, Model, Plan, Route, Stage};
use proptest::prelude::*;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use crate::support::{assert_close, number, reference, seeded};

fn sum_of(plan: &Plan) -> LognormalSum {
    LognormalSum::new(&plan.model().unwrap()).unwrap()
}

fn saving() -> Plan {
    Plan::new(0.0, 0.06, 0.15, 12, vec![Stage::new(30.0, 500.0)])
}

fn drawing() -> Plan {
    Plan::new(500_000.0, 0.06, 0.15, 12, vec![Stage::new(30.0, -2000.0)])
}

/// The same plan, ended after some whole years.
fn first_years(plan: &Plan, years: f64) -> Plan {
    let mut shorter = plan.clone();
    let mut left = years;
    shorter.stages.retain_mut(|stage| {
        stage.years = stage.years.min(left);
        left -= stage.years;
        stage.years > 0.0
    });
    shorter
}

#[test]
fn plans_match_the_reference() {
    for case in reference("plans").as_array().unwrap() {
        let plan: Plan = serde_json::from_value(case["plan"].clone()).unwrap();
        let sum = sum_of(&plan);
        assert_eq!(sum.route(), Route::Brownian);
        for point in case["points"].as_array().unwrap() {
            let found = sum.cdf(number(&point["x"])).unwrap();
            let miss = (found.value - number(&point["cdf"])).abs();
            let label = format!("{} at {}: {found:?}", case["name"], point["x"]);
            assert!(found.converged && found.error < 1e-10, "{label}");
            assert!(miss <= found.error + number(&point["accuracy"]), "{label}");
        }
        let course = plan.over_time(&[]).unwrap();
        let year = number(&case["runOut"]["year"]) as usize;
        let miss = course.run_out[year - 1] - number(&case["runOut"]["chance"]);
        assert!(miss.abs() < 1e-10, "{}: {miss:e}", case["name"]);
    }
}

/// P(G₂·(first·G₁ + second) > x) for x above 0. The trapezoid rule runs over the logarithm of the
/// smaller of the balances before and after the second payment, in which the integrand is analytic.
fn two_payments_above([first, second]: [f64; 2], sigma: f64, x: f64) -> f64 {
    let normal = Normal::standard();
    let integrand = |t: f64| {
        let smaller = t.exp();
        let (before, after) = (smaller + (-second).max(0.0), smaller + second.max(0.0));
        let density = normal.pdf((before / first).ln() / sigma) / sigma * smaller / before;
        density * 0.5 * libm::erfc((x / after).ln() / sigma / std::f64::consts::SQRT_2)
    };
    let step = sigma / 20.0;
    let points = (0..(100.0 / step) as u32).map(|i| f64::from(i) * step - 50.0);
    step * points.map(integrand).sum::<f64>()
}

#[test]
fn two_payments_match_an_integral_far_into_the_tail() {
    for payments in [[1.0, 3.0], [1.0, -0.9], [1.0, -1.0], [5.0, -0.01]] {
        for sigma in [0.02, 0.3, 1.5] {
            let sigmas = [sigma * std::f64::consts::SQRT_2, sigma];
            let model = Model::new(0.0, sigmas)
                .with_weights(payments)
                .with_brownian();
            let sum = LognormalSum::new(&model).unwrap();
            for p in [0.3, 1e-2, 1e-6, 1e-14, 1e-30] {
                let x = sum.upper_quantile(p).unwrap().value;
                let label = format!("{payments:?}, σ = {sigma}, p = {p}");
                let found = sum.sf(x).unwrap();
                let truth = two_payments_above(payments, sigma, x);
                assert_close(found.value, truth, 1e-9, &label);
                assert_close(p, truth, 1e-6, &label);
                assert!(found.converged, "{label}");
            }
        }
    }
}

fn plans() -> impl Strategy<Value = Plan> {
    let per_year = prop::sample::select(vec![1, 4, 12]);
    let stages = (1..8, 0.0..2.0, 0..8, 0.0..3.0, -0.05..0.1);
    (0.1..20.0, -0.05..0.12, 0.02..0.5, per_year, stages).prop_map(
        |(start, expected_return, volatility, per_year, stages)| {
            let (saving_years, deposit, drawing_years, withdrawal, growth): (
                i32,
                f64,
                i32,
                f64,
                f64,
            ) = stages;
            let each = 1.0 / per_year as f64;
            let mut stages = vec![Stage::new(saving_years.into(), each * deposit)];
            if drawing_years > 0 {
                let drawing = Stage::new(drawing_years.into(), -3.0 * each * withdrawal);
                stages.push(drawing.with_growth(growth));
            }
            Plan::new(start, expected_return, volatility, per_year, stages)
        },
    )
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The fan drops paths as they run out, and the sum of a shorter plan follows their debts.
    #[test]
    fn each_year_of_the_fan_is_the_end_of_a_shorter_plan(plan in plans()) {
        let ps = [1e-4, 0.1, 0.5, 0.99];
        let course = plan.over_time(&ps).unwrap();
        for (date, &years) in course.years.iter().enumerate() {
            let sum = sum_of(&first_years(&plan, years));
            let run_out = course.run_out[date];
            if run_out > 1e-6 {
                assert_close(sum.cdf(0.0).unwrap().value, run_out, 1e-9, "running out");
            }
            for (row, p) in course.quantiles.iter().zip(ps) {
                match row[date] {
                    0.0 => prop_assert!(p <= run_out),
                    x => assert_close(sum.cdf(x).unwrap().value, p, 1e-9, "a quantile"),
                }
            }
        }
    }

    /// The mean has a formula, and the two tail means come from the computed law.
    #[test]
    fn the_tails_of_a_plan_add_up_to_its_mean(plan in plans()) {
        let sum = sum_of(&plan);
        let halves = [sum.lower_tail_mean(0.5).unwrap(), sum.upper_tail_mean(0.5).unwrap()];
        let miss = 0.5 * (halves[0].value + halves[1].value) - sum.mean();
        prop_assert!(halves.iter().all(|half| half.converged), "{halves:?}");
        prop_assert!(miss.abs() < 1e-9 * (sum.mean().abs() + sum.variance().sqrt()), "{miss:e}");
    }
}

#[test]
fn the_density_is_smooth_where_the_money_runs_out() {
    let sum = sum_of(&drawing());
    let slope = (sum.cdf(1.0).unwrap().value - sum.cdf(-1.0).unwrap().value) / 2.0;
    for x in [0.0, 1e-300, -1e-20, 1e-9, -1e-6, 1e-3] {
        let density = sum.pdf(x).unwrap();
        assert!(density.converged, "at {x}: {density:?}");
        assert_close(density.value, slope, 1e-6, "the density");
    }
}

#[test]
fn a_plan_with_no_volatility_follows_the_annuity_formula() {
    let stages = vec![Stage::new(10.0, 100.0), Stage::new(10.0, -300.0)];
    let plan = Plan::new(0.0, 0.05, 0.0, 1, stages);
    let course = plan.over_time(&[0.1]).unwrap();
    let saved = 100.0 * 1.05 * (1.05_f64.powi(10) - 1.0) / 0.05;
    assert_close(course.quantiles[0][9], saved, 1e-14, "after ten years");
    assert_eq!(course.run_out[13..16], [0.0, 1.0, 1.0]);
    let lasting = saved * (0.05 / 1.05) / (1.0 - 1.05_f64.powi(-10));
    let found = plan.largest_withdrawal(1, 0.0, 0.9).unwrap();
    assert_close(found.value, lasting, 1e-8, "the withdrawal");
}

#[test]
fn a_plan_may_start_late_and_end_within_a_year() {
    let stages = vec![Stage::new(2.0, 0.0), Stage::new(0.25, 100.0)];
    let course = Plan::new(0.0, 0.0, 0.2, 4, stages)
        .over_time(&[0.5])
        .unwrap();
    assert_eq!(course.years, [1.0, 2.0, 2.25]);
    assert_eq!(course.quantiles[0][..2], [0.0, 0.0]);
    assert_close(
        course.quantiles[0][2],
        100.0 * (-0.005_f64).exp(),
        1e-12,
        "the median",
    );
    assert_eq!(course.run_out, [0.0; 3]);
}

#[test]
fn a_solved_payment_meets_its_goal() {
    let mut plan = saving();
    let deposit = plan.least_deposit(0, 500_000.0, 0.9).unwrap();
    // With nothing at the start, the final value is proportional to the deposit.
    let by_scaling = 500.0 * 500_000.0 / sum_of(&plan).quantile(0.1).unwrap().value;
    assert!((deposit.value - by_scaling).abs() <= deposit.error);
    assert_eq!(deposit.value.round(), 1204.0);
    plan.start = 1e7;
    assert_eq!(plan.least_deposit(0, 500_000.0, 0.9).unwrap().value, 0.0);

    for (goal, confidence) in [(0.0, 0.95), (0.0, 0.999_999), (200_000.0, 0.3)] {
        let mut plan = drawing();
        plan.stages[0].payment = -plan.largest_withdrawal(0, goal, confidence).unwrap().value;
        let misses = sum_of(&plan).cdf(goal).unwrap().value;
        assert_close(misses, 1.0 - confidence, 1e-6, "the chance of a miss");
    }
    let refusal = drawing().largest_withdrawal(0, 1e9, 0.5).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::NotApplicable);
}

#[test]
fn a_bad_plan_is_refused_by_name() {
    let with_stages = |stages: &[Stage]| Plan::new(1.0, 0.06, 0.15, 12, stages.to_vec()).model();
    let late_deposit = with_stages(&[Stage::new(1.0, -1.0), Stage::new(1.0, 1.0)]).unwrap_err();
    assert_eq!(
        (late_deposit.field(), late_deposit.index()),
        (Some("stages"), Some(1))
    );
    assert!(
        late_deposit
            .to_string()
            .contains("may not follow a withdrawal")
    );
    for years in [167.0, 1e300] {
        let too_long = with_stages(&[Stage::new(years, 1.0)]).unwrap_err();
        assert_eq!(too_long.field(), Some("stages"));
    }
    assert!(with_stages(&[Stage::new(2000.0 / 12.0, 1.0)]).is_ok());
    for stages in [
        &[][..],
        &[Stage::new(0.3, 1.0)],
        &[Stage::new(1.0, f64::NAN)],
    ] {
        assert_eq!(with_stages(stages).unwrap_err().field(), Some("stages"));
    }
    assert_eq!(
        saving().over_time(&[0.5, 1.0]).unwrap_err().index(),
        Some(1)
    );
}

#[test]
fn an_option_on_one_date_follows_black_and_scholes() {
    let normal = Normal::standard();
    let (spot, rate, dividend, volatility, years) = (100.0, 0.05, 0.02, 0.3, 2.0_f64);
    let average = Average::new(spot, rate, volatility, vec![years]).with_dividend_yield(dividend);
    for strike in [30.0, 100.0, 400.0] {
        let prices = average.option_prices(strike).unwrap();
        let sigma = volatility * years.sqrt();
        let d1 = (f64::ln(spot / strike) + (rate - dividend) * years) / sigma + 0.5 * sigma;
        let (carry, discount) = ((-dividend * years).exp(), (-rate * years).exp());
        let price = |sign: f64| {
            let exercised = strike * discount * normal.cdf(sign * (d1 - sigma));
            sign * (spot * carry * normal.cdf(sign * d1) - exercised)
        };
        let vega = 0.01 * spot * carry * normal.pdf(d1) * years.sqrt();
        for (name, found, truth) in [
            ("call", prices.call, price(1.0)),
            ("put", prices.put, price(-1.0)),
            ("call delta", prices.call_delta, carry * normal.cdf(d1)),
            ("put delta", prices.put_delta, -carry * normal.cdf(-d1)),
            (
                "gamma",
                prices.gamma,
                carry * normal.pdf(d1) / (spot * sigma),
            ),
            ("vega", prices.vega, vega),
        ] {
            assert_close(found.value, truth, 1e-8, name);
        }
    }
}

#[test]
fn the_greeks_of_an_average_are_the_slopes_of_its_price() {
    let times = Vec::from_iter((0..=12).map(|month| f64::from(month) / 12.0));
    let at = |spot: f64, volatility: f64| {
        let average = Average::new(spot, 0.05, volatility, times.clone());
        average.option_prices(105.0).unwrap()
    };
    let (here, up, down) = (at(100.0, 0.3), at(100.01, 0.3), at(99.99, 0.3));
    let slope = |up: f64, down: f64| (up - down) / 0.02;
    assert_close(
        here.call_delta.value,
        slope(up.call.value, down.call.value),
        1e-6,
        "delta",
    );
    assert_close(
        here.put_delta.value,
        slope(up.put.value, down.put.value),
        1e-6,
        "delta",
    );
    let curvature = slope(up.call_delta.value, down.call_delta.value);
    assert_close(here.gamma.value, curvature, 1e-6, "gamma");
    let per_point = slope(at(100.0, 0.3001).call.value, at(100.0, 0.2999).call.value);
    assert_close(here.vega.value, per_point, 1e-6, "vega");
    assert!(here.vega.converged && here.gamma.converged, "{here:?}");
}
