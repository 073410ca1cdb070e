//! The polyhedra that OpenSCAD draws for its primitives. No product is rounded, so each face is exactly flat.

use rug::Rational;
use selvedge_construct::polar;
use selvedge_model::csg::{Affine, Compound, Piece, Primitive, Stock, Vector};

/// The corners of a regular polygon about the origin, the first on the `x` axis.
pub(super) fn spokes(sides: usize) -> Vec<Vector> {
    (0..sides).map(|corner| polar(360.0 * corner as f64 / sides as f64)).collect()
}

/// The convex solid through some rings from the bottom up, each of the same number of corners or of just one.
fn through(rings: Vec<Vec<Vector>>) -> Primitive {
    let numbers = &mut (0u32..);
    let corners: Vec<Vec<u32>> = rings.iter().map(|ring| numbers.take(ring.len()).collect()).collect();
    let ends = [corners[0].iter().rev().copied().collect(), corners[corners.len() - 1].clone()];
    let mut faces = Vec::from_iter(ends.into_iter().filter(|end: &Vec<u32>| end.len() > 1));
    for pair in corners.windows(2) {
        for side in 0..pair[0].len().max(pair[1].len()) {
            let mut face = Vec::from(
                [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(ring, step)| pair[ring][(side + step) % pair[ring].len()]),
            );
            face.dedup();
            faces.push(face);
        }
    }
    let stock = Stock::Convex { points: rings.into_iter().flatten().collect(), faces };
    Compound::from(Piece::new(stock, Affine::identity())).into()
}

fn ring(spokes: &[Vector], radius: &Rational, height: &Rational) -> Vec<Vector> {
    let corner =
        |spoke: &Vector| Vector::new(Rational::from(&spoke[0] * radius), Rational::from(&spoke[1] * radius), height);
    spokes.iter().take(if radius.is_zero() { 1 } else { spokes.len() }).map(corner).collect()
}

/// The corners of a rectangle, from its least corner and its size.
pub(super) fn rectangle([low, size]: &[Vector; 2], height: &Rational) -> Vec<Vector> {
    let high = low + size;
    [(low, low), (&high, low), (&high, &high), (low, &high)].map(|(x, y)| Vector::new(&x[0], &y[1], height)).into()
}

pub(super) fn cube(block: &[Vector; 2]) -> Primitive {
    through([block[0][2].clone(), block[0][2].clone() + &block[1][2]].map(|height| rectangle(block, &height)).into())
}

pub(super) fn cylinder(sides: usize, heights: &[Rational; 2], radii: &[Rational; 2]) -> Primitive {
    let spokes = spokes(sides);
    through([0, 1].map(|end| ring(&spokes, &radii[end], &heights[end])).into())
}

/// It has no corner at its poles.
pub(super) fn sphere(sides: usize, radius: &Rational) -> Primitive {
    let (spokes, count) = (spokes(sides), sides.div_ceil(2));
    let latitudes =
        (0..count).map(|level| &polar(90.0 * (2.0 * level as f64 + 1.0 - count as f64) / count as f64) * radius);
    through(latitudes.map(|Vector([radius, height, _])| ring(&spokes, &radius, &height)).collect())
}
