//! The `--box` argument.

use rug::Rational;
use selvedge_kernel::polynomial::Multi;
use selvedge_kernel::text;

use super::Failure;
use super::notation::counted;

/// The lower and the upper end for each variable.
#[derive(Clone, Debug)]
pub struct Region(Vec<[Rational; 2]>);

impl std::str::FromStr for Region {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let end = |end: &str| {
            let value = text::number(end).map_err(|_| format!("`{end}` is not a number"))?;
            if value.to_f64().abs() < 1e150 { Ok(value) } else { Err(format!("`{end}` passes the limit of 1e150")) }
        };
        let side = |side: &str| {
            let (low, high) = side.split_once(':').ok_or_else(|| format!("expected LOW:HIGH, and found `{side}`"))?;
            Some([end(low)?, end(high)?])
                .filter(|[low, high]| low <= high)
                .ok_or_else(|| format!("`{side}` has its higher end first"))
        };
        text.split(',').map(side).collect::<Result<_, _>>().map(Self)
    }
}

impl Region {
    /// Reads equations that have the box's variables.
    pub(super) fn equations(&self, text: &str) -> Result<(Vec<String>, Vec<Multi>), Failure> {
        Ok(text::curves(text, self.0.len())?)
    }

    /// The sides, if there is one for each variable.
    pub(super) fn sides(&self, variables: &[String]) -> Result<Vec<[Rational; 2]>, Failure> {
        if self.0.len() == variables.len() {
            return Ok(self.0.clone());
        }
        let (sides, count) =
            (counted(self.0.len(), "side", "sides"), counted(variables.len(), "variable", "variables"));
        Err(Failure::Unreadable(format!("the box has {sides}, and the input has {count} ({})", variables.join(", "))))
    }
}
