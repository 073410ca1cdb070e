//! Numbers as a file stores them. Each has an exact value, which is worked out only when it is needed.

use rug::{Integer, Rational};
use selvedge_kernel::number::Numeral;
use selvedge_model::quoted;
use selvedge_model::rounding::rational_sqrt;

use super::limits;

/// A finite number within the limits.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    /// `(high * 2^64 + low) * 10^exponent`, with no zero at the end of its digits. So it fits in 16 bytes.
    Decimal { high: i32, low: u64, exponent: i16 },
    /// Stands for the shortest decimal that rounds to it, which is what its author typed.
    Double(f64),
    /// Stands for its own value.
    Single(f32),
    /// Any other value.
    Exact(Box<Rational>),
}

impl Number {
    /// Reads a decimal such as `-0`, `.5` or `2.6E-16`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let numeral = Numeral::scan(text).ok_or_else(|| not_a_number(text))?;
        let count = numeral.length();
        if count > limits::DIGITS {
            return Err(format!("a number has {count} digits, and the limit is {}", limits::DIGITS));
        }
        if !(limits::SMALLEST_EXPONENT..limits::LARGEST_EXPONENT).contains(&(numeral.exponent + count as i64 - 1)) {
            return Err(out_of_range(&quoted(text)));
        }
        let decimal = |digits: i128| {
            Some(Self::Decimal {
                high: (digits >> 64).try_into().ok()?,
                low: digits as u64,
                exponent: numeral.exponent as i16,
            })
        };
        Ok(numeral.short().and_then(decimal).unwrap_or_else(|| numeral.value().into()))
    }

    /// Checks a binary double.
    pub fn double(value: f64) -> Result<Self, String> {
        check_range(value).map(|()| Self::Double(value))
    }

    /// Checks a binary single.
    pub fn single(value: f32) -> Result<Self, String> {
        check_range(value.into()).map(|()| Self::Single(value))
    }

    /// The value.
    pub fn exact(&self) -> Rational {
        match self {
            Self::Decimal { high, low, exponent } => scaled(i128::from(*high) << 64 | i128::from(*low), *exponent),
            Self::Double(value) if value.fract() == 0.0 && value.abs() < 1e15 => Rational::from(*value as i64),
            Self::Double(value) => Numeral::shortest(value).unwrap_or_default(),
            Self::Single(value) => Rational::from_f32(*value).unwrap_or_default(),
            Self::Exact(value) => (**value).clone(),
        }
    }

    /// Whether the value is 1 if `one` is set, and 0 if not.
    pub fn is_bit(&self, one: bool) -> bool {
        match self {
            Self::Decimal { high, low, exponent } => (*high, *low, *exponent) == (0, one.into(), 0),
            Self::Double(value) => *value == f64::from(one),
            Self::Single(value) => *value == f32::from(one),
            Self::Exact(value) => **value == u8::from(one),
        }
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        Self::Exact(Box::new(value))
    }
}

/// Digits times a power of ten. Most fit in machine words, and then need no long arithmetic.
fn scaled(digits: i128, exponent: i16) -> Rational {
    match (i64::try_from(digits), 10u64.checked_pow(exponent.unsigned_abs().into())) {
        (Ok(0), _) => Rational::new(),
        (Ok(digits), _) if exponent == 0 => digits.into(),
        (Ok(digits), Some(power)) if exponent < 0 => (digits, power).into(),
        _ => Numeral::scaled(Integer::from(digits), exponent.into()),
    }
}

/// Reads a count or an index.
pub fn parse_index(text: &str) -> Result<usize, String> {
    text.parse::<u32>().map(|index| index as usize).map_err(|_| format!("{} is not a count or an index", quoted(text)))
}

/// The square root of a number that is not negative: exact if it is rational, and otherwise rounded to 53 bits.
pub fn square_root(square: &Rational) -> Rational {
    rational_sqrt(square).or_else(|| rug::Float::with_val(53, square).sqrt().to_rational()).unwrap_or_default()
}

fn check_range(value: f64) -> Result<(), String> {
    const LARGEST: f64 = 1e100;
    match value {
        _ if value.abs() < LARGEST => Ok(()),
        _ if value.is_finite() => Err(out_of_range(&format!("{value:e}"))),
        _ => Err(format!("{value} is not a finite number")),
    }
}

fn out_of_range(shown: &str) -> String {
    let (low, high) = (limits::SMALLEST_EXPONENT, limits::LARGEST_EXPONENT);
    format!("{shown} is past the limit: a number's size is 0, or from 1e{low} to below 1e{high}")
}

fn not_a_number(text: &str) -> String {
    let start = text.trim_start_matches(['+', '-']).get(..3).map(str::to_ascii_lowercase);
    match start.as_deref() {
        Some("nan" | "inf") => format!("{} is not a finite number", quoted(text)),
        _ if text.contains(',') => format!("{} is not a number; the decimal mark is a point", quoted(text)),
        _ => format!("{} is not a number", quoted(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Rational {
        Number::parse(text).unwrap().exact()
    }

    #[test]
    fn decimals_are_exact() {
        assert_eq!(value("0.1"), Rational::from((1, 10)));
        assert_eq!(value("-.250E+1"), Rational::from((-5, 2)));
        assert_eq!(value("+1200."), 1200);
        for digits in [18, 19, 20, 28, 29, 38, 39] {
            assert_eq!(value(&format!("-0.{}", "9".repeat(digits))) + 1u8, value(&format!("1e-{digits}")));
        }
        assert_eq!(value("-0e999999999999999999999"), 0);
        assert_eq!(value(&format!("1.{}1", "0".repeat(59))) - 1u8, value("1e-60"));
    }

    #[test]
    fn a_double_is_its_shortest_decimal_and_a_single_is_itself() {
        assert_eq!(Number::double(0.1).unwrap().exact(), Rational::from((1, 10)));
        assert_eq!(Number::double(5e-324).unwrap().exact(), value("5e-324"));
        assert_eq!(Number::single(0.1).unwrap().exact(), Rational::from((13_421_773, 1 << 27)));
    }

    #[test]
    fn malformed_and_extreme_numbers_are_refused() {
        for text in ["", "-", ".", "e5", "1e", "1e+", "1.2.3", "0x10", "1,5", "nan", "-Inf", "1e100", "9e-401", "é"] {
            assert!(Number::parse(text).is_err(), "{text}");
        }
        assert!(Number::parse(&format!("0.{}", "1".repeat(1001))).unwrap_err().contains("1001 digits"));
        assert!(Number::double(f64::NAN).is_err() && Number::double(1e100).is_err());
        assert!(Number::parse("9.9e99").is_ok() && Number::parse("1e-400").is_ok());
    }

    #[test]
    fn rational_roots_are_not_rounded() {
        assert_eq!(square_root(&value("0.01")), value("0.1"));
        assert_eq!(square_root(&value("2")).to_f64(), 2f64.sqrt());
    }
}
