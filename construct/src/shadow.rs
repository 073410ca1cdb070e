//! The plane figures of a solid: its section at height 0, and its shadow from above.

use std::collections::BTreeSet;
use std::sync::Arc;

use selvedge_brep::SurfaceKind;
use selvedge_model::csg::{Affine, Csg, Operator, Outline, Round, Seeds, Side, Vector};

use crate::angles::Angles;
use crate::boundary::{Equation, evaluate, operands, slice, strokes};
use crate::figure::{Figure, patched};
use crate::hull::{flat_hull, seeds};
use crate::numbers::{ROUNDING, Vec3, point};
use crate::polygons::fill_winding;
use crate::sketch::{Stroke, measures, reversed, strokes_of, tidy};
use crate::{Error, Result};

/// The points of the plane `z = 0` that have the solid just below them or just above.
pub fn section(name: Arc<str>, csg: &Csg, tolerance: f64) -> Result<Figure> {
    let (below, above) = (slice(csg, 0.0, true, tolerance)?, reversed(&slice(csg, 0.0, false, tolerance)?));
    // Mostly they are the same figure, and then one is enough.
    let digest = |outline: &Outline| {
        let of_contour = |contour: &Vec<Side>| {
            let strokes = strokes_of(contour);
            let places = strokes
                .iter()
                .map(|stroke| stroke.circle.as_ref().map_or(&stroke.start, |circle| &circle.centre).to_f64());
            let ([area, length], places) = (measures(&strokes), places.sum::<Vec3>());
            [area, length, places.x, places.y].map(|value| (value * 1e6).round() as i64)
        };
        BTreeSet::from_iter(outline.0.iter().map(of_contour))
    };
    let is_same = digest(&below) == digest(&above);
    let other = if is_same { Figure::default() } else { Figure::simple(name.clone(), above) };
    Ok(Figure::simple(name, below).combine(Operator::Union, other))
}

/// The seeds of a convex solid's shadow, unless one is a ring that is tilted, or a part of a ball.
fn flattened(seeds: &Seeds) -> Option<Seeds> {
    let down = |point: &Vector| Vector::new(&point[0], &point[1], 0);
    let mut flat = Seeds { points: seeds.points.iter().map(down).collect(), rounds: Vec::new() };
    for round in &seeds.rounds {
        let ([a, b, c], origin) = (round.frame.axes.each_ref().map(down), down(&round.frame.origin));
        let disc = |axes: [Vector; 2], radius| {
            let ([a, b], origin) = (axes, origin.clone());
            Round {
                frame: Affine { axes: [a, b, Vector::axis(2)], origin },
                radius,
                tube: 0.into(),
                across: None,
                ..round.clone()
            }
        };
        let [u, v] = [&a, &b].map(Vector::to_f64);
        if round.tube.is_zero() && u.cross(&v).norm() <= 1e-9 * (u.norm_squared() + v.norm_squared()) {
            // Seen edge on, a disc is the segment between two of its points.
            let along = if u.norm() > v.norm() { u } else { v };
            let (angle, reach) =
                (libm::atan2(v.dot(&along), u.dot(&along)), u.norm().hypot(v.norm()) * round.radius.to_f64());
            let ends = [(0.0, reach), (std::f64::consts::PI, -reach)].into_iter();
            let ends = ends.filter(|(turn, _)| Angles::of(round.around.as_ref()).holds(angle + turn));
            flat.points.extend(ends.map(|(_, reach)| &origin + &point(&(along.normalize() * reach))));
        } else if round.tube.is_zero() || (c.is_zero() && Angles::of(round.across.as_ref()).holds(0.0)) {
            flat.rounds.push(disc([a, b], round.radius.clone() + &round.tube));
        } else if round.radius.is_zero() && round.across.is_none() {
            // The ellipse's axes are the Cholesky factor of the products of the frame's first two rows.
            let [x, y] = [0, 1].map(|i| Vector::new(&a[i], &b[i], &c[i]));
            let first = Some(ROUNDING.norm(&x)).filter(|first| !first.is_zero())?;
            let second = ROUNDING.norm(&x.cross(&y)) / &first;
            flat.rounds.push(disc(
                [Vector::new(&first, x.dot(&y) / &first, 0), Vector::new(0, second, 0)],
                round.tube.clone(),
            ));
        } else if !c.is_zero() {
            return None;
        }
    }
    Some(flat)
}

/// The shadow of the faces that look up, if each is a plane or an upright cone, and its edges cast lines and arcs.
fn of_faces(name: Arc<str>, csg: &Csg, tolerance: f64) -> Result<Figure> {
    let (brep, mut faces) = (evaluate(csg, tolerance)?, Vec::new());
    for face in brep.faces.keys() {
        let equation = Equation::of(&brep, face);
        let is_square = |powers| equation.at(powers).abs() < 1e-9;
        match brep.surface_kind(face) {
            _ if equation.is_upright() => {}
            SurfaceKind::Plane if equation.at([0, 0, 1]) < 0.0 => {}
            SurfaceKind::Plane => faces.push(strokes(&brep, face)?),
            SurfaceKind::Cone if is_square([1, 0, 1]) && is_square([0, 1, 1]) => faces.push(strokes(&brep, face)?),
            _ => return Err(Error::NoCurvedForm("it has a curved face that is neither upright nor whole")),
        }
    }
    let outline = if faces.iter().flatten().flatten().all(|stroke| stroke.circle.is_none()) {
        let polygons = faces.iter().flatten().map(|ring| ring.iter().map(|stroke| stroke.start.to_f64()).collect());
        let filled = fill_winding(&Vec::from_iter(polygons)).0.into_iter();
        tidy(
            filled.map(|contour| contour.into_iter().map(|side| Stroke::line(side.start)).collect()).collect(),
            tolerance,
        )
    } else {
        let patches = faces.into_iter().map(|loops| tidy(loops, tolerance)).collect();
        patched(Outline::default(), Operator::Union, patches, tolerance)?
    };
    Ok(Figure::simple(name, outline))
}

/// The points of the plane that have some of the solid above or below them.
pub fn shadow(name: Arc<str>, csg: &Csg, tolerance: f64) -> Result<Figure> {
    let of_operand = |operand: Csg| {
        let convex = seeds::of_primitive(&operand).filter(|(_, is_convex)| *is_convex);
        match convex.and_then(|(seeds, _)| flattened(&seeds)) {
            Some(flat) => flat_hull(name.clone(), &flat, tolerance),
            None => of_faces(name.clone(), &operand, tolerance),
        }
    };
    Ok(Figure::fold(Operator::Union, operands(csg).into_iter().map(of_operand).collect::<Result<Vec<_>>>()?))
}
