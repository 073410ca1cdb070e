//! The solid of a surface of triangles that each have a thickness.
//!
//! The triangles about a point form a *fan*, which has one direction, its *mitre*. Each triangle becomes a prism along
//! the mitres of its corners, so neighbours share their walls and the prisms are one closed mesh. Convex pieces stand in
//! where that cannot be: for a prism whose mitres cross, and between triangles that meet too sharply for one mitre.

mod mitres;
mod prisms;
mod sheets;

use rug::Rational;
use rustc_hash::FxHashSet;
use selvedge_model::csg::{Affine, Compound, Piece, Vector};
use selvedge_model::rounding::Rounding;

use mitres::Mitres;
use prisms::Prisms;
use sheets::Sheets;

/// One triangle of a plate.
#[derive(Clone, Debug)]
pub struct Facet {
    /// Indices of points.
    pub corners: [usize; 3],
    /// It is left out unless this is positive.
    pub thickness: Rational,
    /// Whether the triangle is the middle of its material. If not, it is the outer face.
    pub is_centred: bool,
}

/// The facets, thickened and joined. It has no pieces if none has both an area and a thickness.
///
/// If they are oriented, most of each sheet's area winds counter-clockwise as seen from outside. Otherwise the outside of
/// a sheet is its convex side, and only a flat one goes by its winding.
pub fn plate(points: &[Vector], facets: &[Facet], is_oriented: bool, tolerance: f64) -> Compound {
    let rounding = Rounding::new(tolerance);
    let points: Vec<_> = points.iter().map(|point| rounding.point(point)).collect();
    let span = |facet: &Facet| {
        let thickness = rounding.length(&facet.thickness);
        let high = if facet.is_centred { Rational::from(&thickness / 2u8) } else { Rational::new() };
        [&high - thickness, high]
    };
    let (triangles, spans): (Vec<_>, Vec<_>) =
        facets.iter().map(|facet| (facet.corners, span(facet))).filter(|(_, [low, high])| low < high).unzip();

    let (mut sewn, mut seen) = (selvedge_brep::sew(&points, &triangles, tolerance), FxHashSet::default());
    sewn.retain(|&(mut corners, source)| {
        corners.sort_unstable();
        seen.insert((corners, &spans[source]))
    });
    let (triangles, spans): (_, Vec<_>) = sewn.into_iter().map(|(corners, source)| (corners, &spans[source])).unzip();
    let sheets = Sheets::new(&points, triangles, is_oriented);
    let stocks = Prisms::new(&points, &sheets, &Mitres::new(&sheets), &spans).stocks();
    Compound { pieces: stocks.into_iter().map(|stock| Piece::new(stock, Affine::identity())).collect(), seeds: None }
}
