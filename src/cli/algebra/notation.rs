//! Polynomials and numbers as text.

/// A sum of integer multiples of monomials, in the syntax of the input. The constant monomial is empty.
pub(super) fn sum(terms: impl IntoIterator<Item = (String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, monomial) in terms.into_iter().filter(|(coefficient, _)| coefficient != "0") {
        let size = coefficient.trim_start_matches('-');
        text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(size != coefficient)];
        text += &match (size, monomial.as_str()) {
            (_, "") => size.into(),
            ("1", _) => monomial,
            _ => format!("{size}*{monomial}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// A power of a variable, which is empty for the exponent 0.
pub(super) fn power(variable: &str, exponent: usize) -> String {
    if exponent > 1 { format!("{variable}^{exponent}") } else { variable.repeat(exponent) }
}

/// A count with its noun, such as `1 root` or `2 roots`.
pub(super) fn counted(count: usize, singular: &str, plural: &str) -> String {
    format!("{count} {}", if count == 1 { singular } else { plural })
}

/// The value of a decimal string that the kernel wrote, to sort by.
pub(super) fn value_of(decimal: &str) -> rug::float::OrdFloat {
    let parsed = rug::Float::parse(decimal).expect("the kernel writes decimal numbers");
    rug::Float::with_val(4 * decimal.len() as u32 + 8, parsed).into()
}
