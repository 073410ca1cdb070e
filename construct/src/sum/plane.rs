//! Minkowski sums of plane figures.
//!
//! A point of the sum that is in no moved copy of either figure is the sum of a point of each boundary. So the sum is
//! one copy of each figure for each closed curve of the other, and the sum of every two sides. If one figure is convex,
//! only the sums of points with the same normal are needed.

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
use crate::numbers::{Directions, Vec3, point, turn};
use crate::offset::{Corner, offset_outline};
use crate::sketch::{Circle, Stroke, is_convex, sides, tidy};
use crate::{Error, Result, polygons};

fn moved(outline: &Outline, step: &Vector) -> Outline {
    let tile = Figure::new("outline".into(), outline.clone()).tiles.pop();
    tile.and_then(|tile| tile.under(&Affine::translation(step.clone()))).unwrap_or_default()
}

/// A line, or an arc to the left of a quarter turn at most.
struct Stretch {
    ends: [Vector; 2],
    circle: Option<Circle>,
    /// Whether its outline runs along it the other way.
    is_reversed: bool,
}

impl Stretch {
    /// The stroke along it from one of its ends, moved by a step.
    fn from(&self, end: usize, step: &Vector) -> Stroke {
        let turned =
            |own: &Circle| Circle { centre: &own.centre + step, sweep: own.sweep * [1.0, -1.0][end], ..own.clone() };
        Stroke { start: &self.ends[end] + step, circle: self.circle.as_ref().map(turned) }
    }

    /// Its outward normal at a share of the way along its outline, as an angle.
    fn normal(&self, share: f64) -> f64 {
        let sweep = self.circle.as_ref().map_or(0.0, |circle| circle.sweep) * (share - 0.5);
        angle_of(&(&self.ends[1] - &self.ends[0]))
            + if self.is_reversed { FRAC_PI_2 - sweep } else { sweep - FRAC_PI_2 }
    }

    /// What lies between it and its sum with the points of a convex figure that have its normals. It is moved to an
    /// `inner` point of that figure, whose sides are cut wherever this starts or ends.
    fn band(&self, tool: &[Self], inner: &Vector) -> Vec<Side> {
        let (normal, [p, q]) = (self.normal(0.5), &self.ends);
        let (own, direction) = (self.from(0, inner), Vec3::new(normal.cos(), normal.sin(), 0.0));
        let is_mate = |other: &&Self| {
            other.circle.is_some() == self.circle.is_some() && (other.normal(0.5) - normal).cos() > 1.0 - 1e-14
        };
        let Some(mate) = tool.iter().find(is_mate) else {
            let reach = |corner: &&Vector| corner.to_f64().dot(&direction);
            let corner =
                tool.iter().map(|other| &other.ends[0]).max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(inner);
            return sides(&[own, Stroke::line(q + inner), self.from(1, corner), Stroke::line(p + corner)]);
        };
        let ([start, end], both) =
            ([p + &mate.ends[0], q + &mate.ends[1]], self.circle.as_ref().zip(mate.circle.as_ref()));
        // Where a hollow is tighter than the tool, the band turns over, and its far side is within the sum anyway.
        let is_arc =
            |(own, other): &(&Circle, &Circle)| !self.is_reversed || own.radius.to_f64() - other.radius.to_f64() > 1e-9;
        let circle = both.filter(is_arc).map(|(own, other)| Circle {
            centre: &own.centre + &other.centre,
            sweep: -own.sweep,
            ..own.clone()
        });
        sides(&[own, Stroke::line(q + inner), Stroke { start: end, circle }, Stroke::line(start)])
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

/// The sides of a closed curve in turn, with each arc cut where its normal is along one of some angles or against it.
fn stretches(contour: &[Side], angles: &[f64], directions: &mut Directions) -> Vec<Stretch> {
    let mut found = Vec::new();
    for (side, end) in contour.iter().zip(contour.iter().cycle().skip(1).map(|next| &next.start)) {
        let Some(circle) = Circle::of(side, end) else {
            found.push(Stretch { ends: [side.start.clone(), end.clone()], circle: None, is_reversed: false });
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
        let mut pairs: Vec<_> = stops.windows(2).collect();
        if circle.sweep < 0.0 {
            pairs.reverse();
        }
        found.extend(pairs.into_iter().map(|pair| Stretch {
            is_reversed: circle.sweep < 0.0,
            ends: [0, 1].map(|end| pair[end].1.clone()),
            circle: Some(Circle { sweep: pair[1].0 - pair[0].0, ..circle.clone() }),
        }));
    }
    found
}

/// What the sum of a closed curve and a convex figure adds to the curve's inside, moved to a point inside that figure: a
/// band for each side, and a fan for each convex corner.
fn convolution(contour: &[Stretch], tool: &[Stretch], inner: &Vector) -> Vec<Vec<Side>> {
    let mut patches = Vec::new();
    for (own, next) in contour.iter().zip(contour.iter().cycle().skip(1)) {
        patches.push(own.band(tool, inner));
        let (from, corner) = (own.normal(1.0) - 1e-7, &own.ends[usize::from(!own.is_reversed)]);
        let opening = (next.normal(0.0) + 1e-7 - from).rem_euclid(TAU);
        let within =
            tool.iter().filter(|side| opening < PI + 1e-6 && (side.normal(0.5) - from).rem_euclid(TAU) <= opening);
        let fan = |side: &Stretch| {
            sides(&[Stroke::line(corner + inner), side.from(0, corner), Stroke::line(corner + &side.ends[1])])
        };
        patches.extend(within.map(fan));
    }
    patches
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
    Ok(tidy(polygons::fill_winding(&parts).0.into_iter().map(strokes).collect(), 0.0))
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
    let [first, second] = [a, b]
        .map(|outline| Vec::from_iter(outline.0.iter().map(|contour| stretches(contour, &angles, &mut directions))));
    if let ([tool], true) = (&second[..], is_convex(b)) {
        let inner = point(&(tool.iter().map(|side| side.ends[0].to_f64()).sum::<Vec3>() / tool.len() as f64));
        let patches = first.iter().flat_map(|contour| convolution(contour, tool, &inner));
        return patched(
            moved(a, &inner),
            Operator::Union,
            patches.map(|contour| Outline(vec![contour])).collect(),
            tolerance,
        );
    }
    let [first, second] = [first, second].map(|contours| Vec::from_iter(contours.into_iter().flatten()));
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
