//! Options on an average of prices.
//!
//! The average A is proportional to the spot S, so delta and gamma follow from its law. With D the
//! discount factor and K the strike, the call's delta is D·E[A; A > K]/S, and gamma is D·K²·f(K)/S².

use serde::Serialize;

use super::LognormalSum;
use crate::base::{Estimate, Result, check};
use crate::model::paths::Average;

/// Vega is a central difference over this share of the volatility, and over twice as much to correct it.
const BUMP: f64 = 1e-3;
const PERCENTAGE_POINT: f64 = 0.01;
/// The relative error within which vega counts as converged.
const VEGA_TOLERANCE: f64 = 1e-6;

/// Today's prices of a call and a put on an [`Average`], paid on its last date, and their sensitivities.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct OptionPrices {
    /// The price of (average − strike)⁺.
    pub call: Estimate,
    /// The price of (strike − average)⁺.
    pub put: Estimate,
    /// The derivative of the call's price in the spot.
    pub call_delta: Estimate,
    /// The derivative of the put's price in the spot.
    pub put_delta: Estimate,
    /// The second derivative of either price in the spot.
    pub gamma: Estimate,
    /// The derivative of either price in the volatility, for one percentage point as markets quote it.
    pub vega: Estimate,
}

impl Average {
    /// The call and the put at a `strike`, with their Greeks. The volatility must be above 0.
    ///
    /// ```
    /// use lnsum::Average;
    ///
    /// // With one date, these are the prices of Black and Scholes.
    /// let prices = Average::new(100.0, 0.05, 0.2, vec![1.0]).option_prices(100.0)?;
    /// assert!((prices.call.value - 10.450583572).abs() < 1e-8);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn option_prices(&self, strike: f64) -> Result<OptionPrices> {
        let sum = LognormalSum::new(&self.model()?)?;
        check::positive("strike", strike)?;
        check::positive("volatility", self.volatility)?;
        let discount = (-self.rate * self.maturity()?).exp();
        let (call, put) = (sum.stop_loss(strike)?, sum.put(strike)?);
        let (above, below) = (sum.sf(strike)?, sum.cdf(strike)?);
        let per_spot = discount / self.spot;
        let moneyness = strike / self.spot;
        let (density, vega) = (sum.pdf(strike)?, self.vega(strike, strike < sum.mean())?);
        let from = |parts: &[Estimate], result: Estimate| Estimate {
            converged: parts.iter().all(|part| part.converged),
            ..result
        };
        Ok(OptionPrices {
            call: from(&[call], call.scaled(discount)),
            put: from(&[put], put.scaled(discount)),
            call_delta: from(
                &[call, above],
                call.plus(above.scaled(strike)).scaled(per_spot),
            ),
            put_delta: from(
                &[put, below],
                put.plus(below.scaled(-strike)).scaled(per_spot),
            ),
            gamma: from(&[density], density.scaled(discount * moneyness * moneyness)),
            vega: from(&[vega], vega.scaled(discount * PERCENTAGE_POINT)),
        })
    }

    /// The derivative of the mean payoff. The mean of the average does not depend on the volatility,
    /// so the option that is out of the money serves for both, and keeps the most digits.
    fn vega(&self, strike: f64, uses_put: bool) -> Result<Estimate> {
        let payoff = |bump: f64| {
            let mut bumped = self.clone();
            bumped.volatility *= 1.0 + bump;
            let sum = LognormalSum::new(&bumped.model()?)?;
            match uses_put {
                true => sum.put(strike),
                false => sum.stop_loss(strike),
            }
        };
        let slope = |bump: f64| -> Result<Estimate> {
            let change = payoff(bump)?.plus(payoff(-bump)?.scaled(-1.0));
            Ok(change.scaled(0.5 / (bump * self.volatility)))
        };
        let (near, far) = (slope(BUMP)?, slope(2.0 * BUMP)?);
        // The error of a central difference grows with the square of the bump.
        let correction = (near.value - far.value) / 3.0;
        let error = near.error + (near.error + far.error) / 3.0 + 0.1 * correction.abs();
        let value = near.value + correction;
        Ok(Estimate {
            converged: error <= VEGA_TOLERANCE * value.abs() + f64::MIN_POSITIVE,
            ..Estimate::new(value, error)
        })
    }
}
