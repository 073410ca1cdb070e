//! Leads a convex profile round the outside of a plane figure.
//!
//! That is the sum of the figure and the solid into which the profile turns. The profile is extruded along each line,
//! and turned about each convex corner and along each arc. Neighbours share the half-plane of one rational normal.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rug::Rational;
use selvedge_model::csg::{Affine, HalfSpace, Outline, Piece, Stock, Vector};

use crate::figure::Figure;
use crate::numbers::{Directions, left_of, turn};
use crate::sketch::{Leg, Stroke, legs, sides};

/// A convex figure at `x >= 0` with a side on its `y` axis.
pub(crate) struct Profile {
    pub(crate) outline: Arc<Outline>,
    /// The ends of that side.
    pub(crate) heights: [Rational; 2],
}

/// The half-spaces about a vertical line that leave the directions from one to another, half a turn to its left at most.
pub(crate) fn wedge(centre: &Vector, [from, to]: [&Vector; 2]) -> Vec<HalfSpace> {
    let mut normals = vec![-&left_of(from), left_of(to)];
    normals.dedup();
    normals.into_iter().map(|normal| HalfSpace { offset: normal.dot(centre), normal }).collect()
}

impl Profile {
    fn along(&self, [start, end]: [&Vector; 2], normal: &Vector) -> Option<Piece> {
        let frame = Affine { axes: [normal.clone(), Vector::axis(2), end - start], origin: start.clone() };
        let stock = Stock::Prism { outline: self.outline.clone(), taper: 1.into() };
        (!frame.determinant().is_zero()).then(|| Piece::new(stock, frame))
    }

    /// The whole turn about a point.
    pub(crate) fn about(&self, centre: &Vector) -> Piece {
        Piece::new(Stock::Lathe(self.outline.clone()), Affine::translation(centre.clone()))
    }

    fn beside(&self, leg: &Leg) -> Vec<Piece> {
        let Some(circle) = &leg.circle else { return Vec::from_iter(self.along(leg.ends.each_ref(), &leg.normals[0])) };
        let side = if circle.sweep > 0.0 { 1 } else { -1 };
        let shift = Affine { origin: Vector::new(&circle.radius, 0, 0), ..Affine::scaling(&Vector::new(side, 1, 1)) };
        let moved = Figure::new("profile".into(), self.outline.clone()).tiles.pop().and_then(|tile| tile.under(&shift));
        let ring =
            Piece::new(Stock::Lathe(moved.unwrap_or_default().into()), Affine::translation(circle.centre.clone()));
        let [start, end] = if side > 0 { leg.normals.clone() } else { [-&leg.normals[1], -&leg.normals[0]] };
        let sector = |ends| Piece { cuts: wedge(&circle.centre, ends), ..ring.clone() };
        match turn(&start, &end).cmp0() {
            _ if start == end && circle.sweep.abs() > TAU - 1e-6 => vec![ring],
            _ if start == end => Vec::new(),
            std::cmp::Ordering::Less if circle.sweep.abs() > 0.5 * PI => {
                vec![sector([&start, &-&start]), sector([&-&start, &end])]
            }
            std::cmp::Ordering::Less => Vec::new(),
            _ => vec![sector([&start, &end])],
        }
    }

    /// The pieces of the sum with an outline that has the inside on its left. It may be one segment, there and back.
    pub(crate) fn around(&self, outline: &Outline) -> Vec<Piece> {
        let (mut pieces, mut core, mut directions) = (Vec::new(), Outline::default(), Directions::default());
        for contour in &outline.0 {
            let mut legs = legs(contour, &mut directions);
            // Each arc ends exactly where its normals say, and the lines follow.
            for Leg { ends, normals, circle } in &mut legs {
                if let Some(circle) = circle {
                    *ends = normals
                        .each_ref()
                        .map(|normal| if circle.sweep > 0.0 { circle.at(normal) } else { circle.at(&-normal) });
                }
            }
            for (own, next) in (0..contour.len()).map(|own| (own, (own + 1) % contour.len())) {
                match (&legs[own].circle, &legs[next].circle) {
                    (None, _) => legs[own].ends[1] = legs[next].ends[0].clone(),
                    (_, None) => legs[next].ends[0] = legs[own].ends[1].clone(),
                    _ => {}
                }
            }
            let mut strokes = Vec::new();
            for (leg, next) in legs.iter().zip(legs.iter().cycle().skip(1)) {
                let ([from, to], corner) = ([&leg.normals[1], &next.normals[0]], &next.ends[0]);
                pieces.extend(self.beside(leg));
                strokes.push(Stroke { start: leg.ends[0].clone(), circle: leg.circle.clone() });
                if leg.ends[1] != *corner {
                    // Two arcs that meet at an irrational point are joined by a line as short as its rounding.
                    pieces.extend(self.along([&leg.ends[1], corner], from));
                    strokes.push(Stroke::line(leg.ends[1].clone()));
                }
                if from != to && !turn(from, to).is_negative() {
                    pieces.push(Piece { cuts: wedge(corner, [from, to]), ..self.about(corner) });
                }
            }
            core.0.extend((strokes.len() > 2 || legs.iter().any(|leg| leg.circle.is_some())).then(|| sides(&strokes)));
        }
        let [low, high] = &self.heights;
        let mut frame = Affine::translation(Vector::new(0, 0, low));
        frame.axes[2] = Vector::new(0, 0, high.clone() - low);
        pieces.extend(
            (!core.0.is_empty()).then(|| Piece::new(Stock::Prism { outline: core.into(), taper: 1.into() }, frame)),
        );
        pieces
    }
}
