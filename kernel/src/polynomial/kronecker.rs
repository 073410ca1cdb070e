//! Kronecker substitution: a polynomial as one long integer, so that GMP's fast products and gcds do the work.

use rug::Integer;

use crate::meter::checkpoint;

/// The number of coefficients from which one long product beats the schoolbook method.
pub(super) const WORTHWHILE_LENGTH: usize = 12;

/// The value at `2^width`.
pub(super) fn pack(coefficients: &[Integer], width: u32) -> Integer {
    match coefficients {
        [] => Integer::ZERO,
        [only] => only.clone(),
        _ => {
            let (low, high) = coefficients.split_at(coefficients.len() / 2);
            (pack(high, width) << (width as usize * low.len())) + pack(low, width)
        }
    }
}

/// The coefficients of the polynomial whose value at `2^width` is `packed`, each of at most `2^(width - 1)` in size.
pub(super) fn unpack(packed: Integer, width: u32) -> Vec<Integer> {
    fn split(packed: Integer, width: u32, length: u32, digits: &mut Vec<Integer>) {
        if length == 1 {
            return digits.push(packed);
        }
        let bits = width * (length / 2);
        let low = Integer::from(packed.keep_signed_bits_ref(bits));
        let high = (packed - &low) >> bits;
        split(low, width, length / 2, digits);
        split(high, width, length - length / 2, digits);
    }
    let mut digits = Vec::new();
    let length = packed.significant_bits() / width + 2;
    split(packed, width, length, &mut digits);
    digits
}

/// The product of two polynomials whose longest coefficients have so many bits together.
pub(super) fn multiply(a: &[Integer], b: &[Integer], bits: u32) -> Vec<Integer> {
    checkpoint();
    let width = bits + a.len().ilog2() + 3;
    unpack(pack(a, width) * pack(b, width), width)
}
