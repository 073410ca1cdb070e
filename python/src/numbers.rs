//! Exact numbers, from Python and to it. Integers cross in hexadecimal, for which Python sets no limit on digits.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};
use selvedge::{Integer, Number, Rational};

use crate::errors::{invalid, raise};

/// An `int`, `float`, `Fraction`, `Decimal`, `str` or NumPy scalar.
#[derive(Clone)]
pub struct Exact(pub Rational);

impl Number for Exact {
    fn to_rational(&self) -> selvedge::Result<Rational> {
        Ok(self.0.clone())
    }
}

impl FromPyObject<'_, '_> for Exact {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let integer = |name: &str| {
            let digits = object.getattr(name)?.call_method0("__index__")?.call_method1("__format__", ("x",))?;
            Integer::from_str_radix(digits.extract()?, 16).map_err(|error| invalid(error.to_string()))
        };
        let value = if object.is_instance_of::<PyFloat>() {
            object.extract::<f64>()?.to_rational()
        } else if object.hasattr("denominator")? {
            match (integer("numerator")?, integer("denominator")?) {
                (_, denominator) if denominator.is_zero() => return Err(invalid("a denominator is zero")),
                fraction => Ok(fraction.into()),
            }
        } else if object.is_instance_of::<PyString>() || object.hasattr("as_integer_ratio")? {
            object.str()?.to_str()?.to_rational()
        } else {
            return Err(PyTypeError::new_err(format!("expected a number, not {}", object.get_type().name()?)));
        };
        value.map(Self).map_err(raise)
    }
}

/// Becomes a `Fraction`.
impl<'py> IntoPyObject<'py> for Exact {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (numerator, denominator) = self.0.into_numer_denom();
        py.import("fractions")?.call_method1("Fraction", (Whole(numerator), Whole(denominator)))
    }
}

/// Becomes an `int`.
pub struct Whole(pub Integer);

impl<'py> IntoPyObject<'py> for Whole {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        py.get_type::<PyInt>().call1((self.0.to_string_radix(16), 16))
    }
}
