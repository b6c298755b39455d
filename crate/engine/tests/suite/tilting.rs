//! One tilted term: its transform, its density and its samplers.

use lnsum::{
    LaplaceApproximation, LaplacePower, TiltedApproximation, TiltedLognormal, TiltedSampler,
};
use proptest::prelude::*;

use crate::support::{assert_close, number, reference};

const SAMPLERS: [TiltedSampler; 3] = [
    TiltedSampler::Naive,
    TiltedSampler::Gamma,
    TiltedSampler::ShiftedLognormal,
];

fn tilted(sigma: f64, theta: f64) -> TiltedLognormal {
    TiltedLognormal::new(0.0, sigma, theta).unwrap()
}

/// The running integral of `f` over y = ln x, by the midpoint rule: pairs of y and the integral up to y.
fn running_integral(sigma: f64, f: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let (start, steps) = (-12.0 * sigma - 6.0, 60_000);
    let step = (12.0 * sigma - start) / f64::from(steps);
    let mut total = 0.0;
    let mut add = |y: f64| {
        total += step * f(y - step / 2.0);
        (y, total)
    };
    (1..=steps)
        .map(|i| add(start + f64::from(i) * step))
        .collect()
}

#[test]
fn laplace_moments_match_the_reference() {
    for case in reference("papers")["laplace"].as_array().unwrap() {
        let term = tilted(number(&case["sigma"]), number(&case["theta"]));
        for (k, truth) in (0..).zip(case["logMoments"].as_array().unwrap()) {
            let ours = term.log_laplace(k).unwrap();
            assert!(
                (ours - number(truth)).abs() < 1e-10,
                "{case}, k = {k}: {ours}"
            );
        }
    }
}

#[test]
fn closed_forms_are_exact_without_a_tilt() {
    let term = TiltedLognormal::new(0.3, 0.8, 0.0).unwrap();
    for form in [
        LaplaceApproximation::OwnPeak,
        LaplaceApproximation::SharedPeak,
    ] {
        assert_close(
            term.approximate_log_laplace(3, form).unwrap(),
            0.9 + 4.5 * 0.64,
            1e-14,
            "ln E X³",
        );
    }
    assert_close(term.mean(), 0.62f64.exp(), 1e-14, "mean");
    assert_close(
        term.variance(),
        1.24f64.exp() * 0.64f64.exp_m1(),
        1e-14,
        "variance",
    );
    assert_close(
        tilted(10.0, 0.0).variance(),
        200f64.exp(),
        1e-12,
        "wide variance",
    );
}

#[test]
fn closed_forms_have_the_error_of_proposition_2_1() {
    let (sigma, w, k) = (0.1f64, 3.0f64, 2.0);
    let term = tilted(sigma, w * w.exp() / sigma.powi(2));
    let gap = |form| term.log_laplace(2).unwrap() - term.approximate_log_laplace(2, form).unwrap();
    let (first, second) = (
        w * sigma.powi(2) / (1.0 + w).powi(2),
        (w * sigma).powi(2) / (1.0 + w).powi(3),
    );
    assert_close(
        gap(LaplaceApproximation::OwnPeak),
        5.0 * second / 24.0 - first / 8.0,
        0.05,
        "I",
    );
    assert_close(
        gap(LaplaceApproximation::SharedPeak),
        5.0 * second / 24.0 - (1.0 + 4.0 * k) * first / 8.0,
        0.01,
        "J",
    );
}

#[test]
fn saddlepoints_match_the_reference() {
    for case in reference("papers")["leftTail"].as_array().unwrap() {
        let (sigma, x) = (
            number(&case["sigma"]),
            number(&case["z"]) / number(&case["n"]),
        );
        let solved = TiltedLognormal::with_mean(0.0, sigma, x).unwrap();
        assert_close(solved.theta(), number(&case["theta"]), 1e-9, "θ");
        let start = TiltedLognormal::with_approximate_mean(0.0, sigma, x).unwrap();
        assert_close(start.theta(), number(&case["thetaApprox"]), 1e-9, "θ̃");
    }
}

#[test]
fn densities_have_mass_one_and_their_stated_moments() {
    let term = TiltedLognormal::new(0.2, 0.25, 200.0).unwrap();
    let check = |ln_pdf: &dyn Fn(f64) -> f64, (mean, variance): (f64, f64)| {
        let moment = |k: f64| {
            running_integral(0.25, |y| (ln_pdf(y.exp()) + (k + 1.0) * y).exp())
                .pop()
                .unwrap()
                .1
        };
        assert_close(moment(0.0), 1.0, 1e-6, "mass");
        assert_close(moment(1.0), mean, 1e-6, "mean");
        assert_close(moment(2.0), variance + mean * mean, 1e-6, "second moment");
    };
    check(
        &|x| term.log_pdf(x).unwrap(),
        (term.mean(), term.variance()),
    );
    for law in [
        TiltedApproximation::Lognormal,
        TiltedApproximation::Gamma,
        TiltedApproximation::Normal,
    ] {
        check(
            &|x| term.approximate_log_pdf(x, law).unwrap(),
            term.approximate_moments(law).unwrap(),
        );
    }
}

#[test]
fn each_sampler_passes_a_kolmogorov_smirnov_test_and_accepts_at_its_rate() {
    let mut tested = [0; 3];
    for (sigma, theta) in [
        (0.25, 2.0),
        (0.25, 25.0),
        (0.2, 1000.0),
        (1.0, 0.5),
        (3.0, 10.0),
    ] {
        let term = tilted(sigma, theta);
        let integral = running_integral(sigma, |y| {
            (-theta * y.exp() - 0.5 * (y / sigma).powi(2)).exp()
        });
        let cdf = |x: f64| {
            integral[integral.partition_point(|node| node.0 < x.ln())].1
                / integral.last().unwrap().1
        };
        for (sampler, tested) in SAMPLERS.into_iter().zip(&mut tested) {
            let (label, rate) = (
                format!("{sampler:?}, σ = {sigma}, θ = {theta}"),
                term.acceptance_rate(sampler),
            );
            let accepted = term.trial(sampler, 100_000, 2).unwrap().len() as f64;
            assert!(
                (accepted - 1e5 * rate).abs() <= 4.0 * (1e5 * rate * (1.0 - rate)).sqrt(),
                "{label}"
            );
            if rate < 0.01 {
                continue;
            }
            let mut draws = term.draws(sampler, 40_000, 3).unwrap();
            draws.sort_by(f64::total_cmp);
            let gaps = (0..)
                .zip(&draws)
                .map(|(i, &x)| (cdf(x) - f64::from(i) / 4e4).abs());
            // 1.95 is the statistic's 0.1% point.
            assert!(gaps.fold(0.0, f64::max) * 200.0 < 1.95, "{label}");
            *tested += 1;
        }
    }
    assert_eq!(tested, [3, 5, 5]);
}

#[test]
fn estimators_of_a_power_of_the_transform_cover_it() {
    use LaplacePower::{BiasCorrected, ControlVariate, Power, Product};
    let term = tilted(0.25, 0.9705);
    let truth = 16.0 * term.log_laplace(0).unwrap();
    let errors = [Power, BiasCorrected, Product, ControlVariate].map(|estimator| {
        let run = |seed| {
            term.simulate_log_laplace(16, estimator, 1000, seed)
                .unwrap()
        };
        let misses = (0..400)
            .map(run)
            .filter(|found| (found.value - truth).abs() > found.error)
            .count();
        assert!(misses <= 4, "{estimator:?} missed {misses} times in 400");
        run(0).error
    });
    assert!(
        errors[0] < 0.1 && errors[2] < errors[0] / 3.0 && errors[3] < errors[0] / 3.0,
        "{errors:?}"
    );
}

#[test]
fn refusals_name_their_cause() {
    let message = |result: lnsum::Result<TiltedLognormal>| result.unwrap_err().to_string();
    assert!(message(TiltedLognormal::new(0.0, 1.0, -1.0)).starts_with("theta is -1"));
    assert!(message(TiltedLognormal::new(0.0, 0.0, 1.0)).starts_with("sigma is 0"));
    assert!(message(TiltedLognormal::new(f64::NAN, 1.0, 1.0)).starts_with("mu is NaN"));
    assert!(message(TiltedLognormal::with_mean(0.0, 0.25, 1.1)).contains("untilted mean"));
    let hopeless = tilted(0.25, 100.0).draws(TiltedSampler::Naive, 1, 1);
    assert!(hopeless.unwrap_err().to_string().contains("too rarely"));
    assert!(tilted(0.25, 0.0).draws(TiltedSampler::Gamma, 1, 1).is_err());
    assert!(
        tilted(0.25, 0.0)
            .approximate_log_pdf(1.0, TiltedApproximation::Gamma)
            .is_err()
    );
}

proptest! {
    #![proptest_config(crate::support::seeded(300))]

    #[test]
    fn the_saddlepoint_gives_the_mean_asked_for(mu in -50.0..50.0f64, ln_sigma in -9.3..2.3f64, ln_depth in -20.0..5.0f64) {
        let sigma = ln_sigma.exp();
        let mean = (mu + 0.5 * sigma * sigma - ln_depth.exp()).exp();
        let term = TiltedLognormal::with_mean(mu, sigma, mean).unwrap();
        assert_close(term.mean(), mean, 1e-12, "mean");
    }

    #[test]
    fn the_mean_is_a_ratio_of_transforms(mu in -5.0..5.0, sigma in 0.05..5.0, ln_theta in -20.0..20.0f64) {
        let term = TiltedLognormal::new(mu, sigma, ln_theta.exp()).unwrap();
        let ratio = |k| (term.log_laplace(k).unwrap() - term.log_laplace(0).unwrap()).exp();
        assert_close(term.mean(), ratio(1), 1e-10, "mean");
        assert_close(term.variance() + term.mean().powi(2), ratio(2), 1e-10, "second moment");
    }

    #[test]
    fn the_chosen_sampler_is_the_best_and_is_never_slow(ln_sigma in -9.3..2.3f64, ln_theta in -30.0..60.0f64) {
        let term = tilted(ln_sigma.exp(), ln_theta.exp());
        let best = term.acceptance_rate(term.best_sampler());
        prop_assert!(SAMPLERS.iter().all(|&sampler| term.acceptance_rate(sampler) <= best));
        prop_assert!(best > 0.3);
    }
}
