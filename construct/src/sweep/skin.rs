//! The mesh through several copies of a polygonal outline.

use selvedge_model::csg::{Affine, Compound, Outline, Piece, Primitive, Stock, Vector};

use crate::polygons::{corners, nest, triangulate};

/// The solid through the images of an outline's corners at each level. The outline has the inside on its left. The last
/// level is joined to the first if `is_closed`, and otherwise both are capped.
///
/// `from_start` is given a level, and a side's start and end. It says whether the diagonal up to the next level leaves
/// from the start.
pub fn skin(
    outline: &Outline,
    levels: Vec<Vec<Vector>>,
    is_closed: bool,
    from_start: impl Fn(usize, [usize; 2]) -> bool,
) -> Primitive {
    let (polygons, numbers) = (corners(outline), &mut (0..));
    let loops: Vec<Vec<usize>> = polygons.iter().map(|polygon| numbers.take(polygon.len()).collect()).collect();
    let (flat, mut triangles) = (polygons.concat(), Vec::new());
    for level in 0..levels.len() - usize::from(!is_closed) {
        let [low, high] = [level, (level + 1) % levels.len()].map(|level| level * flat.len());
        for (&start, &end) in loops.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))) {
            let [a, b, c, d] = [low + start, low + end, high + end, high + start];
            triangles.extend(if from_start(level, [start, end]) {
                [[a, b, c], [a, c, d]]
            } else {
                [[a, b, d], [b, c, d]]
            });
        }
    }
    let top = (levels.len() - 1) * flat.len();
    for group in if is_closed { Vec::new() } else { nest(&polygons) } {
        for [a, b, c] in triangulate(&flat, &Vec::from_iter(group.iter().map(|&ring| &loops[ring][..]))) {
            triangles.extend([[c, b, a], [top + a, top + b, top + c]]);
        }
    }
    let stock = Stock::Mesh { points: levels.into_iter().flatten().collect(), triangles };
    if flat.is_empty() { Compound::default() } else { Piece::new(stock, Affine::identity()).into() }.into()
}
