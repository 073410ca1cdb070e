//! Reads decimals exactly. Each caller has its own limits, and checks them before it asks for the value.

use rug::{Complete, Integer, Rational};

/// The most decimal digits that always fit an `i128`.
const SHORT_DIGITS: usize = 38;

/// A decimal such as `-0`, `.5` or `2.6E-16`, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Numeral<'a> {
    negative: bool,
    /// Before and after the point, without the zeros at either end.
    digits: [&'a [u8]; 2],
    /// The exponent as it is written. It saturates far beyond any limit.
    pub written_exponent: i64,
    /// The power of ten that the last significant digit stands for.
    pub exponent: i64,
}

impl<'a> Numeral<'a> {
    /// Nothing unless the whole text is one decimal.
    pub fn scan(text: &'a str) -> Option<Self> {
        let (negative, bytes) = split_sign(text.as_bytes());
        let (whole, rest) = split_digits(bytes);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        let written_exponent = match rest {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', rest @ ..] => exponent(rest)?,
            _ => return None,
        };
        let fraction = trim_end(fraction);
        let kept = if fraction.is_empty() { trim_end(whole) } else { whole };
        let exponent = written_exponent + (whole.len() - kept.len()) as i64 - fraction.len() as i64;
        let digits = match trim_start(kept) {
            [] => [&[][..], trim_start(fraction)],
            whole => [whole, fraction],
        };
        let exponent = if digits.iter().all(|part| part.is_empty()) { 0 } else { exponent };
        Some(Self { negative, digits, written_exponent, exponent })
    }

    /// The shortest decimal that rounds to a float, if that is finite.
    pub fn shortest(float: impl std::fmt::LowerExp) -> Option<Rational> {
        Numeral::scan(&format!("{float:e}")).map(|numeral| numeral.value())
    }

    /// How many significant digits it has. Zero has none.
    pub fn length(&self) -> usize {
        self.digits[0].len() + self.digits[1].len()
    }

    /// The significant digits with the sign, if they are few.
    pub fn short(&self) -> Option<i128> {
        let size = || self.digits.into_iter().flatten().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        (self.length() <= SHORT_DIGITS).then(size).map(|size| if self.negative { -size } else { size })
    }

    /// The exact value.
    pub fn value(&self) -> Rational {
        let long = || {
            let size = Integer::parse(self.digits.concat()).map(Integer::from).unwrap_or_default();
            if self.negative { -size } else { size }
        };
        Self::scaled(self.short().map_or_else(long, Integer::from), self.exponent)
    }

    /// An integer times a power of ten.
    pub fn scaled(digits: Integer, exponent: i64) -> Rational {
        if exponent == 0 {
            return digits.into();
        }
        let places = exponent.unsigned_abs() as u32;
        let power = 10u64.checked_pow(places).map_or_else(|| Integer::u_pow_u(10, places).complete(), Integer::from);
        if exponent > 0 { (digits * power).into() } else { (digits, power).into() }
    }
}

fn split_sign(bytes: &[u8]) -> (bool, &[u8]) {
    match bytes {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, bytes),
    }
}

fn split_digits(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn trim_start(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

fn trim_end(digits: &[u8]) -> &[u8] {
    &digits[..digits.len() - digits.iter().rev().take_while(|&&digit| digit == b'0').count()]
}

fn exponent(bytes: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(bytes);
    let size = || digits.iter().fold(0, |sum: i64, digit| (sum * 10 + i64::from(digit - b'0')).min(1 << 40));
    let is_sound = !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
    is_sound.then(size).map(|size| if negative { -size } else { size })
}
