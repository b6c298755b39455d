//! The value at risk of four correlated holdings: `cargo run --example value_at_risk`.

use lnsum::{Error, LognormalSum, Model};

fn main() -> Result<(), Error> {
    let holdings = [500_000.0, 300_000.0, 150_000.0, 50_000.0];
    let correlations = vec![
        vec![1.0, 0.15, 0.55, -0.1],
        vec![0.15, 1.0, 0.2, 0.25],
        vec![0.55, 0.2, 1.0, 0.05],
        vec![-0.1, 0.25, 0.05, 1.0],
    ];
    let model = Model::new([0.05, 0.03, 0.04, 0.01], [0.17, 0.05, 0.11, 0.16])
        .with_corr(correlations)
        .with_weights(holdings);
    let next_year = LognormalSum::new(&model)?;
    let today: f64 = holdings.iter().sum();

    println!(
        "Expected value {:.2}, by the route {}",
        next_year.mean(),
        next_year.route().name()
    );
    for level in [0.05, 0.01, 0.0003] {
        let (edge, beyond) = (
            next_year.quantile(level)?,
            next_year.lower_tail_mean(level)?,
        );
        println!(
            "{:>6.2}%: value at risk {:.2} ± {:.0e}, expected shortfall {:.2} ± {:.0e}",
            100.0 * (1.0 - level),
            today - edge.value,
            edge.error,
            today - beyond.value,
            beyond.error,
        );
    }
    Ok(())
}
