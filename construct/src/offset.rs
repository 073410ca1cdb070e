//! Grows or shrinks a plane figure.
//!
//! Each side is moved along its normal, and each corner that opens is closed by a joint. A point that changes sides is
//! nearest to one side or corner, so the result is the figure with a band for each side and a wedge for each joint.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use i_overlay::core::fill_rule::FillRule;
use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Operator, Outline, Vector};

use crate::figure::{Figure, patched};
use crate::numbers::{Directions, Vec3, point, slack};
use crate::sketch::{Circle, Leg, Stroke, is_convex, legs, reversed, sides, tidy};
use crate::{Result, polygons};

/// How an offset closes a corner that it opens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corner {
    /// By an arc about the corner.
    Round,
    /// By chords of that arc. The last takes what is left.
    Steps {
        /// How many would make a whole circle.
        count: f64,
        /// The least share of a step that the last may have.
        least: f64,
    },
    /// By the tangents of both sides.
    Sharp,
    /// The same, cut square at the offset's distance from the corner.
    Chamfer,
}

/// The angle from one normal to the next, to the left, if the corner between them opens.
fn opening([from, to]: [Vec3; 2]) -> Option<f64> {
    let (sin, cos) = (from.cross(&to).z, from.dot(&to));
    if sin.abs() < 1e-12 { (cos < 0.0).then_some(PI) } else { (sin > 0.0).then(|| libm::atan2(sin, cos)) }
}

impl Corner {
    /// The corners of a straight joint between the ends of two unit normals.
    fn joint(self, [from, to]: [Vec3; 2], angle: f64) -> Vec<Vec3> {
        let along = |normal: Vec3| Vec3::z().cross(&normal);
        match self {
            Self::Round => Vec::new(),
            Self::Steps { count, least } => {
                let steps = 1..(angle / TAU * count - least).ceil() as usize;
                steps
                    .map(|step| libm::sincos(TAU * step as f64 / count))
                    .map(|(sin, cos)| from * cos + along(from) * sin)
                    .collect()
            }
            Self::Sharp if 1.0 + from.dot(&to) > 2e-12 => vec![(from + to) / (1.0 + from.dot(&to))],
            Self::Sharp | Self::Chamfer => {
                let reach = libm::tan(angle / 4.0);
                vec![from + along(from) * reach, to - along(to) * reach]
            }
        }
    }
}

/// The moved sides of a polygon and their joints, unless one of those is an arc. The closed corners go by way of the
/// corner itself, so the offset is where this winds the same way as the polygon.
fn moved_polygon(corners: &[Vec3], distance: f64, corner: Corner) -> Option<Vec<Vec3>> {
    let count = corners.len();
    let normal =
        |side: usize| (corners[(side + 1) % count] - corners[side % count]).cross(&Vec3::z()).try_normalize(0.0);
    let mut moved = Vec::new();
    for (index, at) in corners.iter().enumerate() {
        let normals = [normal(index + count - 1)?, normal(index)?];
        let inner = match opening(normals) {
            _ if (normals[0] - normals[1]).norm() < 1e-9 => {
                moved.push(at + normals[0] * distance);
                continue;
            }
            Some(_) if corner == Corner::Round => return None,
            Some(angle) => corner.joint(normals, angle),
            None => vec![Vec3::zeros()],
        };
        // The ends of the sides are on the way to a straight joint's corners, and rounding would bend them there.
        let ends = normals
            .map(|normal| Some(normal).filter(|_| matches!(corner, Corner::Steps { .. }) || inner == [Vec3::zeros()]));
        moved.extend(ends[0].into_iter().chain(inner).chain(ends[1]).map(|step| at + step * distance));
    }
    Some(moved)
}

/// Moves the sides of one outline to their right.
struct Mover {
    distance: Rational,
    corner: Corner,
    slack: f64,
}

impl Mover {
    fn moved(&self, leg: &Leg) -> [Vector; 2] {
        [0, 1].map(|end| &leg.ends[end] + &(&leg.normals[end] * &self.distance))
    }

    /// The circle of a moved leg. Its radius is negative if it has passed its centre.
    fn circle(&self, leg: &Leg) -> Option<Circle> {
        let Circle { centre, radius, sweep } = leg.circle.clone()?;
        Some(Circle {
            centre,
            radius: if sweep > 0.0 { radius + &self.distance } else { radius - &self.distance },
            sweep,
        })
    }

    /// The strokes from the moved end of a leg towards the moved start of the next, if their corner opens.
    fn joint(&self, leg: &Leg, next: &Leg) -> Option<Vec<Stroke>> {
        let (normals, at) = ([&leg.normals[1], &next.normals[0]].map(Vector::to_f64), &leg.ends[1]);
        let (sweep, [_, start]) = (opening(normals)?, self.moved(leg));
        let circle =
            (self.corner == Corner::Round).then(|| Circle { centre: at.clone(), radius: self.distance.clone(), sweep });
        let inner =
            self.corner.joint(normals, sweep).into_iter().map(|step| at.to_f64() + step * self.distance.to_f64());
        Some([Stroke { start, circle }].into_iter().chain(inner.map(|corner| Stroke::line(point(&corner)))).collect())
    }

    /// What a leg sweeps.
    fn band(&self, leg: &Leg) -> Outline {
        let ([start, end], [first, last]) = (leg.ends.clone(), self.moved(leg));
        let own = Stroke { start, circle: leg.circle.clone() };
        let back = self.circle(leg).filter(|circle| circle.radius > self.slack);
        let back = Stroke { start: last, circle: back.map(|circle| Circle { sweep: -circle.sweep, ..circle }) };
        Outline(match &leg.circle {
            Some(_) if own.start == end => [own, back]
                .iter()
                .filter(|ring| ring.circle.is_some())
                .map(|ring| sides(std::slice::from_ref(ring)))
                .collect(),
            // Past the centre, the two ends' normals would cross inside the sector.
            Some(circle) if back.circle.is_none() && circle.sweep.abs() > 3.1 => {
                vec![sides(&[own, Stroke::line(end), Stroke::line(circle.centre.clone())])]
            }
            _ => vec![sides(&[own, Stroke::line(end), back, Stroke::line(first)])],
        })
    }

    fn patches(&self, legs: &[Leg], patches: &mut Vec<Outline>) {
        for (leg, next) in legs.iter().zip(legs.iter().cycle().skip(1)) {
            checkpoint();
            patches.push(self.band(leg));
            if let Some(mut wedge) = self.joint(leg, next) {
                let [end, _] = self.moved(next);
                wedge.extend([end, leg.ends[1].clone()].map(Stroke::line));
                patches.push(Outline(vec![sides(&wedge)]));
            }
        }
    }

    /// The offset of a convex curve, which never crosses itself.
    fn around(&self, legs: &[Leg]) -> Vec<Stroke> {
        let strokes = legs.iter().zip(legs.iter().cycle().skip(1)).flat_map(|(leg, next)| {
            let [start, _] = self.moved(leg);
            [Stroke { start, circle: self.circle(leg) }].into_iter().chain(self.joint(leg, next).into_iter().flatten())
        });
        strokes.collect()
    }
}

/// The same for an outline that has the inside on its left.
pub(crate) fn offset_outline(outline: Outline, distance: &Rational, corner: Corner, tolerance: f64) -> Result<Outline> {
    if distance.is_zero() {
        return Ok(outline);
    }
    let (grows, distance) = (distance.is_positive(), distance.clone().abs());
    let facing = if grows { outline.clone() } else { reversed(&outline) };
    let corners = polygons::corners(&facing);
    let moved =
        || corners.iter().map(|polygon| moved_polygon(polygon, distance.to_f64(), corner)).collect::<Option<Vec<_>>>();
    if let Some(moved) = facing.is_straight().then(moved).flatten() {
        let rule = if grows { FillRule::Positive } else { FillRule::Negative };
        let filled = polygons::corners(&polygons::fill(&moved, rule, std::iter::empty()));
        let strokes = |polygon: &Vec<Vec3>| polygon.iter().map(|corner| Stroke::line(point(corner))).collect();
        return Ok(tidy(filled.iter().map(strokes).collect(), 0.01 * tolerance));
    }
    let reach = corners.iter().flatten().fold(distance.to_f64(), |reach, corner| corner.amax().max(reach));
    let (mover, mut directions) = (Mover { distance, corner, slack: slack(tolerance, reach) }, Directions::default());
    if let [contour] = &facing.0[..]
        && (is_convex(contour) || contour.len() == 1)
    {
        let strokes = mover.around(&legs(contour, &mut directions));
        return Ok(tidy(vec![strokes], tolerance)).map(|moved| if grows { moved } else { reversed(&moved) });
    }
    let mut patches = Vec::new();
    facing.0.iter().for_each(|contour| mover.patches(&legs(contour, &mut directions), &mut patches));
    patched(outline, if grows { Operator::Union } else { Operator::Difference }, patches, tolerance)
}

/// A figure of lines and arcs with its boundary moved outward by a distance, which may be negative.
pub fn offset(name: Arc<str>, figure: &Figure, distance: &Rational, corner: Corner, tolerance: f64) -> Result<Figure> {
    if distance.is_zero() {
        return Ok(figure.clone());
    }
    Ok(Figure::simple(name, offset_outline(figure.outline(tolerance)?, distance, corner, tolerance)?))
}
