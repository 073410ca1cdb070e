//! Guaranteed decimal digits, by recomputing at higher precision until they are certain.

use super::{Ball, Bits, Enclosure};

/// The most significant digits that a command gives.
pub const MOST_DIGITS: u32 = 100_000;

/// A number that is not zero, to so many significant digits. It is off by less than 0.51 units in the last place.
pub fn decimal(digits: u32, mut enclose: impl FnMut(Bits) -> Option<Ball>) -> String {
    let bits = (f64::from(digits.max(1)) * std::f64::consts::LOG2_10) as u32 + 11;
    let ball = Bits::at_least(bits)
        .persist(|level| enclose(level).filter(|ball| ball.radius_log2() < ball.log2() - i64::from(bits)));
    let (negative, figures, point) = ball.mid().to_sign_string_exp(10, Some(digits.max(1) as usize));
    let (sign, point) = (if negative { "-" } else { "" }, point.unwrap_or(0));
    let with_point = |at: usize| match figures.split_at(at) {
        (whole, "") => format!("{sign}{whole}"),
        (whole, fraction) => format!("{sign}{whole}.{fraction}"),
    };
    match point {
        -5..=0 => format!("{sign}0.{}{figures}", "0".repeat(point.unsigned_abs() as usize)),
        1.. if point as usize <= figures.len() => with_point(point as usize),
        _ => format!("{}e{}", with_point(1), point - 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Precision;

    #[test]
    fn the_point_goes_where_a_reader_expects_it() {
        let of = |a: i64, b: i64, digits| decimal(digits, |p| Some(p.ratio(&a.into(), &b.into())));
        assert_eq!([of(2, 3, 1), of(-1, 300, 3), of(22, 7, 4), of(120, 1, 3)], ["0.7", "-0.00333", "3.143", "120"]);
        assert_eq!([of(9996, 1, 3), of(-1, 70_000_000, 2), of(26, 1, 1)], ["1.00e4", "-1.4e-8", "3e1"]);
    }
}
