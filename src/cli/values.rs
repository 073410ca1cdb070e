//! Reads the values of options.

pub fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0).ok_or("it must be a number, 0 or more")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    not_negative(text).ok().filter(|&value| value > 0.0).ok_or("it must be a number above 0")
}

pub fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    text.split(',').map(|number| number.trim().parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Reads a plane as its normal and its offset.
pub fn plane(text: &str) -> Result<([f64; 3], f64), &'static str> {
    let level = text.split_once('=').and_then(|(axis, level)| {
        let axis = ["x", "y", "z"].iter().position(|name| axis.trim().eq_ignore_ascii_case(name))?;
        Some((std::array::from_fn(|i| f64::from(i == axis)), level.trim().parse().ok()?))
    });
    level.or(numbers(text).map(|[a, b, c, d]| ([a, b, c], d))).ok_or("it must be like y=0, or four numbers")
}

/// Reads an amount of memory: mebibytes, or a number with a unit such as `500M`, `1.5GB` or `2 GiB`.
pub fn bytes(text: &str) -> Result<usize, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match &*text[number.len()..].to_ascii_lowercase() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let amount = positive(number.trim()).ok().zip(shift);
    let (amount, shift) = amount.ok_or("it must be a number of MiB above 0, or a size such as 500M or 2G")?;
    Ok((amount * (1u64 << shift) as f64).ceil() as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_in_mebibytes_unless_they_have_a_unit() {
        assert_eq!(["512", "512M", "0.5 GiB", "524288kb"].map(bytes), [Ok(1 << 29); 4]);
        assert!(["0", "-1G", "G", "12 parsecs", "inf"].iter().all(|text| bytes(text).is_err()));
    }
}
