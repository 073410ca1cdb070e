//! What may be given where an exact number is needed.

use rug::{Integer, Rational};
use selvedge_kernel::number::Numeral;
use selvedge_model::csg::Vector;

use crate::Result;
use crate::error::invalid;

/// A value that stands for a rational number.
///
/// A float stands for the shortest decimal that rounds to it, so `0.1` is one tenth. For its binary value, pass
/// [`Rational::from_f64`]. Text is a decimal or a fraction, such as `"-1e-60"` or `"2/3"`.
pub trait Number {
    /// The exact value.
    fn to_rational(&self) -> Result<Rational>;
}

impl<T: Number + ?Sized> Number for &T {
    fn to_rational(&self) -> Result<Rational> {
        T::to_rational(self)
    }
}

macro_rules! exact_numbers {
    ($($kind:ty),*) => {$(
        impl Number for $kind {
            fn to_rational(&self) -> Result<Rational> {
                Ok(Rational::from(self.clone()))
            }
        }
    )*};
}
exact_numbers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Integer, Rational);

fn shortest(float: impl std::fmt::LowerExp + Copy) -> Result<Rational> {
    Numeral::shortest(float).ok_or_else(|| invalid(format!("{float:e} is not a finite number")))
}

impl Number for f64 {
    fn to_rational(&self) -> Result<Rational> {
        shortest(*self)
    }
}

impl Number for f32 {
    fn to_rational(&self) -> Result<Rational> {
        shortest(*self)
    }
}

impl Number for str {
    fn to_rational(&self) -> Result<Rational> {
        let parsed = selvedge_kernel::meter::Meter::new(None).run(|| selvedge_kernel::text::number(self).ok());
        parsed.ok().flatten().ok_or_else(|| invalid(format!("{:?} is not a number", format!("{self:.80}"))))
    }
}

impl Number for String {
    fn to_rational(&self) -> Result<Rational> {
        self.as_str().to_rational()
    }
}

pub(crate) fn exact<const N: usize>(numbers: [impl Number; N]) -> Result<[Rational; N]> {
    let mut values = std::array::from_fn(|_| Rational::new());
    for (value, number) in values.iter_mut().zip(numbers) {
        *value = number.to_rational()?;
    }
    Ok(values)
}

pub(crate) fn vector(coordinates: [impl Number; 3]) -> Result<Vector> {
    exact(coordinates).map(Vector)
}

/// `what` names the argument in a message.
pub(crate) fn direction(what: &str, coordinates: [impl Number; 3]) -> Result<Vector> {
    Some(vector(coordinates)?).filter(|vector| !vector.is_zero()).ok_or_else(|| invalid(format!("the {what} is zero")))
}

pub(crate) fn positive(what: &str, number: impl Number) -> Result<Rational> {
    let value = Some(number.to_rational()?).filter(Rational::is_positive);
    value.ok_or_else(|| invalid(format!("the {what} must be above 0")))
}

pub(crate) fn not_negative(what: &str, number: impl Number) -> Result<Rational> {
    let value = Some(number.to_rational()?).filter(|value| !value.is_negative());
    value.ok_or_else(|| invalid(format!("the {what} must be 0 or more")))
}
