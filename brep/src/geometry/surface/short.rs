//! The plane through three points in fixed-width integers, which is wide enough for most that models have.

use std::array::from_fn;

use num_integer::Integer as _;
use rug::Integer;

/// The greatest common divisor. A step of Euclid's first takes a long number down to the length of a short one.
fn common_divisor(a: u128, b: u128) -> u128 {
    match (a.min(b), a.max(b)) {
        (0, other) => other,
        (1, _) => 1,
        (small, large) => match u64::try_from(small) {
            Ok(short) => ((large % small) as u64).gcd(&short).into(),
            Err(_) => (large % small).gcd(&small),
        },
    }
}

/// The coprime coefficients of the plane through points over one denominator, unless a number is too long or the points
/// are collinear.
pub(super) fn spanned(points: [&[Integer]; 3], denominator: &Integer) -> Option<[i128; 4]> {
    let short = |value: &Integer| value.to_i64().filter(|value| value.unsigned_abs() < 1 << 61).map(i128::from);
    let point = |point: &[Integer]| Some([short(&point[0])?, short(&point[1])?, short(&point[2])?]);
    let (a, b, c, denominator) = (point(points[0])?, point(points[1])?, point(points[2])?, short(denominator)?);
    let normal: [i128; 3] = from_fn(|i| {
        let (j, k) = ((i + 1) % 3, (i + 2) % 3);
        (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j])
    });
    let content = normal.iter().fold(0, |content, entry| common_divisor(content, entry.unsigned_abs())) as i128;
    let normal = [normal[0].checked_div(content)?, normal[1] / content, normal[2] / content];
    let level = (0..3).try_fold(0i128, |sum, i| sum.checked_add(normal[i].checked_mul(a[i])?))?;
    let common = common_divisor(level.unsigned_abs(), denominator as u128) as i128;
    let [x, y, z] = normal.map(|entry| entry.checked_mul(denominator / common));
    Some([x?, y?, z?, (level / common).checked_neg()?])
}
