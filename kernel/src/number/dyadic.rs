//! Exact binary fractions: the sample points between algebraic numbers.

use rug::{Float, Rational};

use super::{Enclosure, Precision};

/// A rational number whose denominator is a power of two.
#[derive(Clone, Debug)]
pub enum Dyadic {
    /// One that fits a finite double.
    Double(f64),
    /// One of any length.
    Long(Float),
}

impl Dyadic {
    /// The same number as a fraction.
    pub fn to_rational(&self) -> Rational {
        match self {
            Self::Double(value) => Rational::from_f64(*value),
            Self::Long(value) => value.to_rational(),
        }
        .unwrap_or_default()
    }

    /// A number strictly between two others, where `None` is infinite, if the enclosures leave room for one.
    ///
    /// Each `draw` gives another number. None is a simple fraction of the way, since models are full of those.
    pub fn between<P: Precision>(p: P, low: Option<&P::Real>, high: Option<&P::Real>, draw: u32) -> Option<Self> {
        const GOLDEN: f64 = 0.618_033_988_749_894_9;
        let share = 0.25 + 0.5 * (0.437_1 + GOLDEN * f64::from(draw)).fract();
        let reach = |end: &P::Real| p.exact(share).shift(end.log2().max(0));
        let sample = match (low, high) {
            (Some(low), Some(high)) => {
                let width = high.sub(low);
                let sample = low.add(&width.scale(share));
                // In a gap of a few last digits, all draws would round to one number.
                (draw == 0 || sample.sub(&sample.centre()).shift(8).below(&width)).then_some(sample)?
            }
            (Some(low), None) => low.add(&reach(low)),
            (None, Some(high)) => high.sub(&reach(high)),
            (None, None) => p.exact(share),
        }
        .centre();
        let inside = low.is_none_or(|low| low.below(&sample)) && high.is_none_or(|high| sample.below(high));
        inside.then(|| sample.to_dyadic())
    }
}
