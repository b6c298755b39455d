//! The settings that an expansion chooses for itself, its errors over a range, and its diagnostics.

use lnsum::unstable::{convergence, plotted_density, tilted_curves};
use lnsum::{
    Approximation, Automatic, Coefficients, LognormalSum, Method, Range, Reference, Severity,
};
use serde_json::json;

use crate::support::{assert_close, sum};

/// Ordinary positions of the page's sliders.
fn slider_positions(rho: f64) -> impl Iterator<Item = (String, LognormalSum)> {
    [3, 6, 12, 24, 40].into_iter().flat_map(move |n| {
        [0.15, 0.25, 0.5, 0.9, 1.3].map(|sigma| {
            let model = json!({ "n": n, "mu": 0, "sigma": sigma, "rho": rho });
            (model.to_string(), sum(&model))
        })
    })
}

/// For each fit, its largest miss as a share of the peak, up to twice the mean or the 99.9% point.
fn worst_misses<const N: usize>(sum: &LognormalSum, fits: &[Approximation; N]) -> [f64; N] {
    let [start, end] = [1e-5, 0.999].map(|p| sum.quantile(p).unwrap().value);
    let end = end.max(2.0 * sum.mean());
    let points = (0..=400).map(|i| start * (end / start).powf(f64::from(i) / 400.0));
    let density = |x: f64| (x, plotted_density(sum, x).unwrap().value);
    let exact: Vec<_> = points.map(density).collect();
    let peak = exact.iter().map(|point| point.1).fold(0.0, f64::max);
    fits.each_ref().map(|fit| {
        let misses = exact
            .iter()
            .map(|(x, truth)| (fit.pdf(*x).unwrap() - truth).abs() / peak);
        misses.fold(0.0, f64::max)
    })
}

fn codes(fit: &Approximation) -> Vec<(&str, Severity)> {
    fit.diagnostics()
        .iter()
        .map(|remark| (remark.code, remark.severity))
        .collect()
}

#[test]
fn at_the_page_s_first_orders_both_expansions_are_good_over_the_whole_body() {
    for (model, sum) in [-0.02, 0.0, 0.1, 0.6]
        .into_iter()
        .flat_map(slider_positions)
    {
        let methods = [
            Method::fenton_wilkinson(),
            Method::hermite().order(12),
            Method::laguerre().order(18),
        ];
        let fits = methods.map(|method| sum.approximate(&method).unwrap());
        let [classical, hermite, laguerre] = worst_misses(&sum, &fits);
        assert!(
            hermite < classical && laguerre < 0.1,
            "{model}: {classical} {hermite} {laguerre}"
        );
        for range in [Range::BelowMean, Range::Body] {
            let [classical, hermite, _] =
                fits.each_ref().map(|fit| fit.l2_error_over(range).unwrap());
            assert!(hermite < classical, "{model} {range:?}");
        }
        assert!(
            fits.iter().all(|fit| fit.warnings().is_empty()),
            "{model} {fits:?}"
        );
    }
}

#[test]
fn the_choice_allows_for_the_noise_of_simulated_coefficients() {
    for (model, sum) in slider_positions(0.1).step_by(2) {
        let simulated = |method: Method| {
            method
                .coefficients(Coefficients::MonteCarlo)
                .samples(20_000)
        };
        let methods = [Method::hermite().order(12), Method::laguerre().order(18)].map(simulated);
        let misses = worst_misses(
            &sum,
            &methods.map(|method| sum.approximate(&method).unwrap()),
        );
        assert!(misses.iter().all(|miss| *miss < 0.1), "{model}: {misses:?}");
    }
}

#[test]
fn a_chosen_reference_breaks_the_condition_calmly_and_the_paper_s_says_why_it_explodes() {
    let sum = sum(&json!({ "n": 4, "mu": 0, "sigma": 0.25, "rho": 0.1 }));
    let method = Method::laguerre().order(18);
    let chosen = sum.approximate(&method).unwrap();
    assert_eq!(codes(&chosen), [("scale-too-small", Severity::Note)]);
    let [scale, least] = [0, 1].map(|i| chosen.diagnostics()[0].figures[i].1);
    assert_eq!(Some(scale), chosen.parameter("reference.scale"));
    assert_eq!(least, 0.5 / chosen.parameter("theta").unwrap());

    let paper = sum
        .approximate(&method.automatic(Automatic::Paper))
        .unwrap();
    assert_eq!(codes(&paper), [("explodes", Severity::Warning)]);
    assert!(paper.warnings()[0].contains("Undoing the tilt"));
    let at = paper.diagnostics()[0].figures[0].1;
    assert!(at > sum.mean() && paper.pdf(at).unwrap().abs() > 0.3);
    // The paper's measure stops at the mean, and sees none of this.
    let plotted = paper
        .l2_error_over(Range::Between(0.0, 2.0 * sum.mean()))
        .unwrap();
    assert!(plotted > 100.0 * paper.l2_error().unwrap());
}

#[test]
fn a_given_tilt_gets_a_reference_that_suits_it() {
    let sum = sum(&json!({ "n": 12, "mu": 0, "sigma": 0.25 }));
    for theta in [1e-6, 0.1, 1.0, 3.0] {
        let fit = sum
            .approximate(&Method::laguerre().order(18).theta(theta))
            .unwrap();
        assert_eq!(fit.parameter("theta"), Some(theta));
        assert!(worst_misses(&sum, &[fit])[0] < 1e-3, "{theta}");
    }
}

#[test]
fn an_error_over_a_range_is_the_plain_integral() {
    let sum = sum(&json!({ "n": 3, "mu": 0, "sigma": 0.8, "shift": 2 }));
    let [low, high] = [1e-3, 0.999].map(|p| sum.quantile(p).unwrap().value);
    let method = Method::hermite()
        .order(3)
        .reference(Reference::normal(1.0, 0.9));
    let fit = sum.approximate(&method).unwrap();
    let given = [(-5.0, 9.0), (3.0, 4.0), (10.0, 60.0)].map(|(a, b)| (Range::Between(a, b), a, b));
    for (range, from, to) in [(Range::Body, low, high)].into_iter().chain(given) {
        let step = (to - from) / 20_000.0;
        let square = |i: i32| {
            let x = from + step * (f64::from(i) + 0.5);
            step * (fit.pdf(x).unwrap() - sum.pdf(x).unwrap().value).powi(2)
        };
        let truth = (0..20_000).map(square).sum::<f64>().sqrt();
        assert_close(fit.l2_error_over(range).unwrap(), truth, 1e-5, "the error");
        assert_close(
            convergence(&sum, &method, range).unwrap().errors[3],
            truth,
            1e-5,
            "by order",
        );
    }
    assert_eq!(fit.l2_error_over(Range::Between(0.0, 1.0)), Ok(0.0));
    assert!(fit.l2_error_over(Range::Between(4.0, 3.0)).is_err());
}

#[test]
fn the_tilted_curves_are_densities_that_agree() {
    let sum = sum(&json!({ "n": 4, "mu": 0, "sigma": 1, "rho": 0.1 }));
    let x: Vec<_> = (0..3000).map(|i| f64::from(i) / 100.0).collect();
    let curves = tilted_curves(&sum, &Method::laguerre().order(18).theta(1.0), &x).unwrap();
    for curve in 0..3 {
        assert_close(
            curves.iter().map(|at| at[curve] / 100.0).sum(),
            1.0,
            1e-5,
            "the mass",
        );
    }
    // f(3) = 0.138864 and L(1) = 0.027323 are among the reference values.
    assert_close(
        curves[300][0],
        0.138864 * (-3f64).exp() / 0.027323,
        1e-4,
        "the tilted density",
    );
    assert!(curves.iter().all(|at| (at[0] - at[2]).abs() < 1e-3));
}

#[test]
fn the_search_does_no_worse_than_the_paper_s_rule_at_any_order() {
    for model in [
        json!({ "n": 40, "mu": 0, "sigma": 1.3 }),
        json!({ "n": 6, "mu": 0, "sigma": 1.84, "rho": 0.3 }),
    ] {
        let sum = sum(&model);
        for order in [0, 1, 3, 7, 20, 45, 70, 100, 200] {
            for method in [
                Method::hermite().order(order),
                Method::laguerre().order(order),
            ] {
                let both =
                    [Automatic::Best, Automatic::Paper].map(|rule| method.clone().automatic(rule));
                let [best, paper] =
                    worst_misses(&sum, &both.map(|method| sum.approximate(&method).unwrap()));
                assert!(
                    best < 2.0 * paper + 1e-8,
                    "{model} {method:?}: {best} {paper}"
                );
            }
        }
    }
}
