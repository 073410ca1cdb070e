//! The entries of `TR`, `TRCL` and `FILL` that place one set of coordinates in another.

use std::array::from_fn;

use nalgebra::{Matrix3, Vector3};
use rug::Rational;
use selvedge_model::csg::{Affine, Vector};

use crate::read::cells::rotation_near;
use crate::read::cells::surfaces::millimetres;

/// A matrix whose columns are known or not. The others are made up, if at least one is known.
fn from_columns(columns: [Option<Vector3<f64>>; 3]) -> Option<Matrix3<f64>> {
    let first = (0..3).find(|&i| columns[i].is_some() && columns[(i + 2) % 3].is_none())?;
    let (known, mut matrix) = (columns[first]?, Matrix3::zeros());
    let along = Vector3::<f64>::ith(
        if known[(first + 1) % 3].abs() < 0.9 * known.norm() { first + 1 } else { first + 2 } % 3,
        1.0,
    );
    let second = columns[(first + 1) % 3].unwrap_or_else(|| known.cross(&along).cross(&known));
    [known, second, known.cross(&second)]
        .iter()
        .enumerate()
        .for_each(|(i, column)| matrix.set_column((first + i) % 3, column));
    Some(matrix)
}

/// The rotation that has one row and one column, which meet at its first entry.
fn from_cross([cosine, a, b]: [f64; 3], [_, c, d]: [f64; 3]) -> Matrix3<f64> {
    let square = a * a + b * b;
    if square < 1e-20 {
        return Matrix3::from_diagonal(&Vector3::new(cosine, 1.0, cosine));
    }
    let inner = [-cosine * c * a - d * b, d * a - cosine * c * b, c * b - cosine * d * a, -cosine * d * b - c * a];
    let [e, f, g, h] = inner.map(|entry| entry / square);
    Matrix3::new(cosine, a, b, c, e, f, d, g, h)
}

/// The matrix whose columns are the new axes, from nine, six, five or three of its entries.
fn axes(entry: impl Fn(usize, usize) -> Option<f64>) -> Option<Matrix3<f64>> {
    let line = |values: [Option<f64>; 3]| {
        Some(Vector3::new(values[0]?, values[1]?, values[2]?)).filter(|own| own.norm() > 0.0)
    };
    let columns: [_; 3] = from_fn(|j| line(from_fn(|i| entry(i, j))));
    let rows: [_; 3] = from_fn(|i| line(from_fn(|j| entry(i, j))));
    match [&rows, &columns].map(|lines| lines.iter().flatten().count()) {
        [_, 3] => Some(Matrix3::from_columns(&columns.map(Option::unwrap_or_default))),
        [1, 1] => {
            let [i, j] = [&rows, &columns].map(|lines| lines.iter().position(Option::is_some).unwrap_or_default());
            let (row, column) = (rows[i]?, columns[j]?);
            let turned = from_cross(from_fn(|k| row[(j + k) % 3]), from_fn(|k| column[(i + k) % 3]));
            Some(Matrix3::from_fn(|r, c| turned[((r + 3 - i) % 3, (c + 3 - j) % 3)]))
        }
        [_, 2] | [0, 1] => from_columns(columns),
        [0, 0] => (0..9).all(|k| entry(k / 3, k % 3).is_none_or(|own| own == 0.0)).then(Matrix3::identity),
        _ => from_columns(rows).map(|matrix| matrix.transpose()),
    }
}

/// The map from the new coordinates to the main ones. With a star, the rotation's entries are degrees.
pub fn read(entries: &[Option<Rational>], is_starred: bool) -> Result<Affine, String> {
    if entries.len() > 13 {
        return Err(format!("it has {} entries, and a transformation has 13 at most", entries.len()));
    }
    let value = |index: usize| entries.get(index).and_then(Option::as_ref);
    let cosine = |value: &Rational| match is_starred {
        true => libm::sin((90.0 - value.to_f64()).to_radians()),
        false => value.to_f64(),
    };
    let matrix = axes(|i, j| value(3 + 3 * j + i).map(cosine)).ok_or("its rotation has no whole row or column")?;
    let (rotation, shift) =
        (rotation_near(&matrix)?, millimetres(&Vector(from_fn(|i| value(i).cloned().unwrap_or_default()))));
    let origin = if value(12).is_some_and(Rational::is_negative) { -&rotation.vector(&shift) } else { shift };
    Ok(Affine { origin, ..rotation })
}
