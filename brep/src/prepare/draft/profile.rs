//! Reads a profile as straight chords and the bulges on them.
//!
//! By the even-odd rule, the figure is the symmetric difference of the polygon of the chords and all the bulges.

use rug::Rational;

use super::mending::merge_points;
use super::{Builder, Refusal};
use crate::csg::{Bend, Outline, Profile, Segment, Vector};

/// How much longer than its diameter, as a share of that, numbers of six digits can make the chord of a semicircle.
const SIX_DIGITS: f64 = 1e-5;

/// The part of a profile between a curved segment and its chord. Points have the third coordinate zero.
#[allow(clippy::large_enum_variant, reason = "the large variant is the common one")]
pub(super) enum Bulge {
    /// The part of the disc about `centre` that is on the left of the chord from `start` to `end`, or without an end
    /// the whole disc. `start` is on its circle.
    Round { centre: Vector, start: Vector, end: Option<Vector> },
    /// The part between a Bézier curve with these control points, at least three, and its chord.
    Bezier(Vec<Vector>),
}

impl Bulge {
    /// The ends of its chord, if it has one.
    pub(super) fn ends(&self) -> Option<[&Vector; 2]> {
        match self {
            Self::Round { start, end, .. } => Some([start, end.as_ref()?]),
            Self::Bezier(controls) => Some([controls.first()?, controls.last()?]),
        }
    }
}

pub(super) struct Figure {
    pub(super) points: Vec<Vector>,
    pub(super) chords: Vec<[usize; 2]>,
    pub(super) bulges: Vec<Bulge>,
}

/// The direction a quarter turn to the left.
pub(super) fn left_of(direction: &Vector) -> Vector {
    Vector::axis(2).cross(direction)
}

impl Builder<'_> {
    /// `scale` is the length of one unit of the profile.
    pub(super) fn figure(&mut self, profile: &Profile, scale: f64) -> Result<Figure, Refusal> {
        let points: Vec<_> = profile.points.iter().map(|[u, v]| self.rounding.point(&Vector::new(u, v, 0))).collect();
        let rough: Vec<_> = points.iter().map(Vector::to_f64).collect();
        let (welded, moved) = merge_points(&points, &rough, |_| true, self.tolerance / scale);
        self.note_move(moved * scale);
        let index = |index: &usize| {
            welded.get(*index).copied().ok_or_else(|| Refusal::Invalid(format!("its sketch has no point {index}")))
        };
        let (mut chords, mut bulges) = (Vec::new(), Vec::new());
        for segment in &profile.segments {
            match segment {
                Segment::Line { start, end } => chords.push([index(start)?, index(end)?]),
                Segment::Circle { centre, through } => {
                    bulges.push(Bulge::Round {
                        centre: points[index(centre)?].clone(),
                        start: points[index(through)?].clone(),
                        end: None,
                    });
                }
                Segment::Arc { start, end, radius, centre_left, clockwise } => {
                    let ends = [index(start)?, index(end)?];
                    if ends[0] != ends[1] {
                        let centre = self.arc_centre(ends.map(|end| &points[end]), radius, *centre_left, scale)?;
                        let [start, end] =
                            if *clockwise { ends } else { [ends[1], ends[0]] }.map(|end| points[end].clone());
                        bulges.push(Bulge::Round { centre, start, end: Some(end) });
                        chords.push(ends);
                    }
                }
                Segment::Bezier(controls) => {
                    let controls = controls.iter().map(index).collect::<Result<Vec<_>, _>>()?;
                    chords.extend(controls.first().zip(controls.last()).map(|(&start, &end)| [start, end]));
                    bulges.extend(
                        (controls.len() > 2)
                            .then(|| Bulge::Bezier(controls.iter().map(|&i| points[i].clone()).collect())),
                    );
                }
            }
        }
        chords.retain(|[start, end]| start != end);
        bulges.retain(|bulge| !matches!(bulge, Bulge::Round { centre, start, .. } if centre == start));
        Ok(Figure { points, chords, bulges })
    }

    /// The centre is rounded along the chord's bisector, so the arc still passes exactly through both ends. An arc that
    /// is nearly a semicircle, or whose radius falls short of one only by rounding, is one.
    fn arc_centre(
        &mut self,
        [start, end]: [&Vector; 2],
        radius: &Rational,
        on_left: bool,
        scale: f64,
    ) -> Result<Vector, Refusal> {
        let (chord, radius) = (end - start, self.rounding.length(radius));
        let length = chord.to_f64().norm() * scale;
        let shortfall = 0.5 * length - radius.to_f64() * scale;
        let square = radius.square() / chord.norm_squared() - Rational::from((1, 4));
        if square.is_negative() && shortfall > self.tolerance.max(0.5 * SIX_DIGITS * length) {
            return Err(Refusal::Invalid("an arc's radius is less than half its chord".into()));
        }
        let mut distance = if square.is_negative() { Rational::new() } else { self.rounding.sqrt(&square) };
        let offset = distance.to_f64() * length;
        if offset < (0.25 * self.tolerance).min(1e-3 * length) {
            self.note_move(offset);
            distance = Rational::new();
        }
        let middle = &(start + end) / &Rational::from(2);
        Ok(self.tidy_centre(&middle + &(&left_of(&chord) * &if on_left { distance } else { -distance }), [start, end]))
    }

    /// A shorter number for the centre, if that is exactly as far from both ends.
    fn tidy_centre(&self, centre: Vector, [start, end]: [&Vector; 2]) -> Vector {
        let short = self.rounding.point(&centre);
        if (start - &short).norm_squared() == (end - &short).norm_squared() { short } else { centre }
    }
}

impl Figure {
    /// The figure of an outline, with every number as it is.
    pub(super) fn of(outline: &Outline) -> Self {
        let points: Vec<_> = outline.sides().map(|(side, _)| side.start.clone()).collect();
        let (welded, _) = merge_points(&points, &Vec::from_iter(points.iter().map(Vector::to_f64)), |_| false, 0.0);
        let mut chords = Vec::new();
        for contour in &outline.0 {
            let (first, count) = (chords.len(), contour.len());
            chords.extend((0..count).map(|i| [i, (i + 1) % count].map(|corner| welded[first + corner])));
        }
        chords.retain(|[start, end]| start != end);
        let bulges = outline.sides().filter_map(|(side, end)| match &side.bend {
            Bend::Line => None,
            Bend::Arc { centre, left } => {
                let [start, end] = if *left { [end, &side.start] } else { [&side.start, end] }.map(Vector::clone);
                Some(Bulge::Round { centre: Vector::clone(centre), end: Some(end).filter(|end| *end != start), start })
            }
            Bend::Bezier(inner) => {
                Some(Bulge::Bezier([&side.start].into_iter().chain(inner).chain([end]).cloned().collect()))
            }
        });
        Self { points, chords, bulges: bulges.collect() }
    }

    /// The chords as closed polygons, unless some are loose.
    pub(super) fn polygons(&self) -> Option<Vec<Vec<usize>>> {
        let mut unused = vec![Vec::new(); self.points.len()];
        for &[start, end] in &self.chords {
            unused[start].push(end);
            unused[end].push(start);
        }
        let mut polygons = Vec::new();
        for first in 0..unused.len() {
            let mut polygon = vec![first];
            let mut here = first;
            while let Some(next) = unused[here].pop() {
                let back = unused[next].iter().position(|&other| other == here)?;
                unused[next].swap_remove(back);
                polygon.push(next);
                here = next;
            }
            if polygon.pop() != Some(first) {
                return None;
            }
            polygons.extend((polygon.len() > 2).then_some(polygon));
        }
        Some(polygons)
    }
}
