//! Minkowski sums of plane figures.
//!
//! A point of the sum that is in no moved copy of either figure is the sum of a point of each boundary. So the sum is
//! one copy of each figure for each closed curve of the other, and the sum of every two sides.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Operator, Outline, Side, Vector};

use crate::angles::angle_of;
use crate::figure::{Figure, patched};
use crate::hull::plane::{contour, corners};
use crate::hull::pucks::Pucks;
use crate::hull::seeds::of_outline;
use crate::numbers::{Directions, Vec3, turn};
use crate::offset::{Corner, offset_outline};
use crate::sketch::{Circle, Stroke, is_convex, sides};
use crate::{Error, Result, polygons};

fn moved(outline: &Outline, step: &Vector) -> Outline {
    let tile = Figure::new("outline".into(), outline.clone()).tiles.pop();
    tile.and_then(|tile| tile.under(&Affine::translation(step.clone()))).unwrap_or_default()
}

/// A line, or an arc to the left of a quarter turn at most.
struct Stretch {
    ends: [Vector; 2],
    circle: Option<Circle>,
}

impl Stretch {
    /// The stroke along it from one of its ends, moved by a step.
    fn from(&self, end: usize, step: &Vector) -> Stroke {
        let turned =
            |own: &Circle| Circle { centre: &own.centre + step, sweep: own.sweep * [1.0, -1.0][end], ..own.clone() };
        Stroke { start: &self.ends[end] + step, circle: self.circle.as_ref().map(turned) }
    }

    /// What it covers as it is led along another. Their tangents are parallel throughout or nowhere.
    fn plus(&self, other: &Self) -> Vec<Vec<Side>> {
        let ([p, q], [r, s]) = (&self.ends, &other.ends);
        let is_parallel =
            turn(&(q - p), &(s - r)).to_f64().abs() <= 1e-7 * (q - p).to_f64().norm() * (s - r).to_f64().norm();
        match (&self.circle, &other.circle) {
            (Some(own), Some(second)) if is_parallel => {
                // The sum folds along the arc where the tangents agree.
                let centre = &own.centre + &second.centre;
                let is_real = (&(p + r) - &centre).to_f64().norm() > 1e-9;
                let circle = is_real.then(|| Circle { centre, radius: Rational::new(), sweep: -own.sweep });
                let fold = Stroke { start: q + s, circle };
                vec![
                    sides(&[self.from(0, r), other.from(0, q), fold.clone()]),
                    sides(&[other.from(0, p), self.from(0, s), fold]),
                ]
            }
            _ => vec![sides(&[self.from(0, r), other.from(0, q), self.from(1, s), other.from(1, p)])],
        }
    }
}

/// The sides of an outline, with each arc cut where its normal is along one of some angles or against it.
fn stretches(outline: &Outline, angles: &[f64], directions: &mut Directions) -> Vec<Stretch> {
    let mut found = Vec::new();
    for (side, end) in outline.sides() {
        let Some(circle) = Circle::of(side, end) else {
            found.push(Stretch { ends: [side.start.clone(), end.clone()], circle: None });
            continue;
        };
        let [start, end] = if circle.sweep > 0.0 { [&side.start, end] } else { [end, &side.start] };
        let (first, sweep) = (angle_of(&(start - &circle.centre)), circle.sweep.abs());
        let mut cuts: Vec<_> =
            angles.iter().flat_map(|angle| [0.0, PI].map(|half| (angle + half - first).rem_euclid(TAU))).collect();
        cuts.retain(|cut| (1e-7..sweep - 1e-7).contains(cut));
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < 1e-7);
        let inner: Vec<_> = cuts.iter().map(|cut| (*cut, circle.at(&directions.at(first + cut)))).collect();
        let stops: Vec<_> = [(0.0, start.clone())].into_iter().chain(inner).chain([(sweep, end.clone())]).collect();
        found.extend(stops.windows(2).map(|pair| Stretch {
            ends: [0, 1].map(|end| pair[end].1.clone()),
            circle: Some(Circle { sweep: pair[1].0 - pair[0].0, ..circle.clone() }),
        }));
    }
    found
}

fn check_size(pairs: usize, most: usize) -> Result<()> {
    if pairs > most { Err(Error::Failed(format!("its operands have more than {most} pairs of sides"))) } else { Ok(()) }
}

fn sum_of_polygons(a: &Outline, b: &Outline) -> Result<Outline> {
    let mut parts: Vec<Vec<Vec3>> = Vec::new();
    for (own, other) in [(a, b), (b, a)] {
        parts.extend(other.0.iter().flat_map(|contour| polygons::corners(&moved(own, &contour[0].start))));
    }
    let points = |contour: &Vec<Side>| Vec::from_iter(contour.iter().map(|side| side.start.clone()));
    let pieces: Vec<Vec<Vector>> = match &b.0[..] {
        [contour] if is_convex(contour) => vec![points(contour)],
        _ => b.sides().map(|(side, end)| vec![side.start.clone(), end.clone()]).collect(),
    };
    check_size(a.sides().count().saturating_mul(pieces.len()), 1_000_000)?;
    for (side, end) in a.sides() {
        checkpoint();
        let sums =
            |piece: &Vec<Vector>| Vec::from_iter(piece.iter().flat_map(|point| [point + &side.start, point + end]));
        parts.extend(pieces.iter().map(|piece| corners(&sums(piece)).iter().map(Vector::to_f64).collect()));
    }
    let strokes = |contour: Vec<Side>| contour.into_iter().map(|side| Stroke::line(side.start)).collect();
    Ok(crate::sketch::tidy(polygons::fill_winding(&parts).0.into_iter().map(strokes).collect(), 0.0))
}

/// The same for outlines that have the inside on their left.
pub(crate) fn sum_of_outlines(a: &Outline, b: &Outline, tolerance: f64) -> Result<Outline> {
    let is_convex = |outline: &Outline| matches!(&outline.0[..], [contour] if is_convex(contour));
    let (a, b) = if is_convex(a) && !is_convex(b) { (b, a) } else { (a, b) };
    for (own, other) in [(a, b), (b, a)] {
        if let [contour] = &other.0[..]
            && let [side] = &contour[..]
            && let Some(Circle { centre, radius, .. }) = Circle::of(side, &side.start)
        {
            return offset_outline(moved(own, &centre), &radius, Corner::Round, tolerance);
        }
    }
    if a.0.is_empty() || b.0.is_empty() {
        return Ok(Outline::default());
    } else if is_convex(a) {
        let [a, b] =
            [a, b].map(|outline| Pucks::new(&of_outline(outline).unwrap_or_default(), &Affine::identity(), tolerance));
        return Ok(Outline(vec![contour(&a?.plus(&b?)?)]));
    } else if a.is_straight() && b.is_straight() {
        return sum_of_polygons(a, b);
    }
    let normals = a.sides().chain(b.sides()).flat_map(|(side, end)| match Circle::of(side, end) {
        Some(circle) => [&side.start, end].map(|end| angle_of(&(end - &circle.centre))),
        None => [angle_of(&(end - &side.start)) + FRAC_PI_2; 2],
    });
    let (angles, mut directions) = (Vec::from_iter(normals.chain([0.0, FRAC_PI_2])), Directions::default());
    let [first, second] = [a, b].map(|outline| stretches(outline, &angles, &mut directions));
    check_size(first.len().saturating_mul(second.len()), 5000)?;
    let pairs = first.iter().flat_map(|own| second.iter().flat_map(|other| own.plus(other)));
    let mut patches: Vec<_> = pairs.map(|contour| Outline(vec![contour])).collect();
    for (own, other) in [(a, b), (b, a)] {
        patches.extend(other.0.iter().map(|contour| moved(own, &contour[0].start)));
    }
    patched(Outline::default(), Operator::Union, patches, tolerance)
}

/// All sums of a point of one figure of lines and arcs, and a point of another.
pub fn plane_sum(name: Arc<str>, [a, b]: [&Figure; 2], tolerance: f64) -> Result<Figure> {
    let (_, frame) = if b.is_straight() { a.rounded() } else { b.rounded() };
    let inverse = frame.inverse().unwrap_or_else(Affine::identity);
    let [a, b] = [a, b].map(|figure| figure.clone().mapped(&inverse).outline(tolerance));
    Ok(Figure::simple(name, sum_of_outlines(&a?, &b?, tolerance)?).mapped(&frame))
}
