//! The points, discs, balls and rings that have the same hull as a solid.

use std::array::from_fn;
use std::f64::consts::TAU;

use rug::Rational;
use selvedge_brep::Brep;
use selvedge_model::csg::{Affine, Bend, Compound, Csg, Outline, Piece, Primitive, Round, Seeds, Stock, Vector};
use selvedge_model::rounding::frame_about;

use super::plane::{contour, corners};
use super::pucks::{Puck, Pucks};
use super::zone;
use crate::angles::Angles;
use crate::boundary::{Course, course, is_polyhedron, may_bulge, position};
use crate::numbers::{Directions, ROUNDING, Vec3, point};
use crate::sketch::{Circle, is_convex, reversed};
use crate::{Error, Result};

fn round(frame: Affine, radius: impl Into<Rational>, tube: impl Into<Rational>) -> Round {
    Round { frame, radius: radius.into(), tube: tube.into(), around: None, across: None }
}

/// Adds the image of some seeds.
pub(crate) fn add(seeds: &mut Seeds, others: &Seeds, map: &Affine) {
    seeds.points.extend(others.points.iter().map(|point| map.point(point)));
    seeds.rounds.extend(others.rounds.iter().map(|own| Round { frame: map.after(&own.frame), ..own.clone() }));
}

/// Those of an outline, unless it has a Bézier side.
pub(crate) fn of_outline(outline: &Outline) -> Option<Seeds> {
    let mut seeds = Seeds::default();
    for (side, end) in outline.sides() {
        (!matches!(side.bend, Bend::Bezier(_))).then_some(())?;
        let circle = Circle::of(side, end);
        seeds.points.extend((circle.is_none() || side.start != *end).then(|| side.start.clone()));
        if let Some(Circle { centre, radius, sweep }) = circle {
            let ends = if sweep > 0.0 { [&side.start, end] } else { [end, &side.start] };
            let around = (side.start != *end).then(|| ends.map(|end| end - &centre));
            seeds.rounds.push(Round { around, ..round(Affine::translation(centre), radius, 0) });
        }
    }
    Some(seeds)
}

/// Those of a figure at height 0, and of `taper` times it at height 1.
fn of_prism(base: Seeds, taper: &Rational) -> Seeds {
    let top = Affine { origin: Vector::axis(2), ..Affine::scaling(&Vector::new(taper, taper, 1)) };
    let mut seeds = base.clone();
    add(
        &mut seeds,
        &if taper.is_zero() { Seeds { points: vec![Vector::default()], rounds: Vec::new() } } else { base },
        &top,
    );
    seeds
}

/// Those of a turned outline, if that stays on one side of the axis. Also whether the solid is convex.
fn of_lathe(outline: &Outline) -> Option<(Seeds, bool)> {
    let mut section = Pucks::new(&of_outline(outline)?, &Affine::identity(), 0.0).ok()?;
    let reaches_back = |disc: &Puck| disc.radius > disc.centre[0] && Angles::of(disc.around.as_ref()).holds(TAU / 2.0);
    (!section.points.iter().any(|point| point[0].is_negative()) && !section.rounds.iter().any(reaches_back))
        .then_some(())?;
    let on_axis = section.points.iter().filter(|point| point[0].is_zero()).map(|point| point[1].clone());
    let ends = [on_axis.clone().min(), on_axis.max()];
    let mut both = section.clone().into_seeds();
    add(&mut both, &section.clone().into_seeds(), &Affine::scaling(&Vector::new(-1, 1, 1)));
    section = Pucks::new(&both, &Affine::identity(), 0.0).ok()?;
    let (hull, mut seeds) = (of_outline(&Outline(vec![contour(&section)]))?, Seeds::default());
    let axis = |height: &Rational| Affine::translation(Vector::new(0, 0, height));
    for Vector([radius, height, _]) in hull.points.iter().filter(|point| !point[0].is_negative()) {
        match radius.is_zero() {
            true => seeds.points.push(Vector::new(0, 0, height)),
            false => seeds.rounds.push(round(axis(height), radius, 0)),
        }
    }
    let [down, up] = [-1, 1].map(|side| Vector::new(0, side, 0));
    let outer = Angles::of(Some(&[down, up]));
    let mut directions = Directions::default();
    for Round { frame: Affine { origin, .. }, radius, around, .. } in &hull.rounds {
        for [start, length] in outer.meet(&Angles::of(around.as_ref())).runs() {
            (!origin[0].is_negative()).then_some(())?;
            let across = (length < TAU / 2.0 - 1e-9).then(|| [start, start + length].map(|end| directions.at(end)));
            seeds.rounds.push(Round { across, ..round(axis(&origin[1]), &origin[0], radius) });
        }
    }
    // A convex profile turns into a convex solid if it is nowhere lower or higher than on the axis.
    let reach = |side: i32| {
        let discs =
            hull.rounds.iter().filter(|disc| Angles::of(disc.around.as_ref()).holds(f64::from(side) * TAU / 4.0));
        let discs = discs.map(|disc| disc.frame.origin[1].clone() * side + &disc.radius);
        discs.chain(hull.points.iter().map(|point| point[1].clone() * side)).max().map(|reach| reach * side)
    };
    Some((seeds, is_one_convex(outline) && ends == [-1, 1].map(reach)))
}

fn is_one_convex(outline: &Outline) -> bool {
    let [own] = &outline.0[..] else { return false };
    if outline.is_straight() {
        let given: Vec<_> = own.iter().map(|side| side.start.clone()).collect();
        let mut hull = corners(&given);
        let first = hull.iter().position(|corner| *corner == given[0]).unwrap_or(0);
        hull.rotate_left(first);
        return hull == given || (hull.first() == given.first() && hull[1..].iter().rev().eq(&given[1..]));
    }
    is_convex(own) || is_convex(&reversed(outline).0[0])
}

fn of_mesh(points: &[Vector], triangles: &[[usize; 3]]) -> Option<Seeds> {
    let mut is_used = vec![false; points.len()];
    triangles.iter().flatten().try_for_each(|&corner| is_used.get_mut(corner).map(|is_used| *is_used = true))?;
    let points = points.iter().zip(is_used).filter(|(_, is_used)| *is_used).map(|(point, _)| point.clone()).collect();
    Some(Seeds { points, rounds: Vec::new() })
}

fn of_piece(Piece { stock, frame, cuts }: &Piece) -> Option<(Seeds, bool)> {
    let alone =
        |radius: u8, tube: u8| Seeds { points: Vec::new(), rounds: vec![round(Affine::identity(), radius, tube)] };
    let (own, is_convex) = match stock {
        _ if !cuts.is_empty() => return None,
        Stock::Convex { points, .. } => (Seeds { points: points.clone(), rounds: Vec::new() }, true),
        Stock::Mesh { points, triangles } => (of_mesh(points, triangles)?, false),
        Stock::Ball => (alone(0, 1), true),
        Stock::Frustum { top, .. } => (of_prism(alone(1, 0), top), true),
        Stock::Prism { outline, taper } => (of_prism(of_outline(outline)?, taper), is_one_convex(outline)),
        Stock::Lathe(outline) => of_lathe(outline)?,
    };
    let mut seeds = Seeds::default();
    add(&mut seeds, &own, frame);
    Some((seeds, is_convex))
}

/// Those of a tree of one primitive, if they can be told without evaluating it. Also whether it is surely convex.
pub(crate) fn of_primitive(tree: &Csg) -> Option<(Seeds, bool)> {
    let ([_], [leaf]) = (&tree.nodes[..], &tree.leaves[..]) else { return None };
    let (mut own, mut is_convex) = (Seeds::default(), true);
    match &*leaf.primitive {
        Primitive::Compound(compound) => match &**compound {
            Compound { seeds: Some(seeds), .. } => own = seeds.clone(),
            Compound { pieces, .. } if pieces.len() == 1 => (own, is_convex) = of_piece(&pieces[0])?,
            _ => return None,
        },
        Primitive::Mesh { points, triangles }
        | Primitive::OrientedMesh { points, triangles }
        | Primitive::LooseMesh { points, triangles } => (own, is_convex) = (of_mesh(points, triangles)?, false),
        Primitive::Ellipsoid { centre, axes } => {
            own.rounds.push(round(Affine { axes: axes.clone(), origin: centre.clone() }, 0, 1))
        }
        Primitive::Cone { base, height, axes, top } => {
            for (origin, [a, b]) in [(base.clone(), axes), (base + height, top)] {
                match (a.is_zero(), b.is_zero()) {
                    (false, false) => {
                        own.rounds.push(round(Affine { axes: [a, b, height].map(Vector::clone), origin }, 1, 0))
                    }
                    _ => own.points.extend([&origin + &(a + b), &origin - &(a + b)]),
                }
            }
        }
        Primitive::Particle { base, height, radii } => {
            for (centre, radius) in [base.clone(), base + height].into_iter().zip(radii) {
                match radius.is_zero() {
                    true => own.points.push(centre),
                    false => own.rounds.push(round(Affine::translation(centre), 0, radius)),
                }
            }
        }
        Primitive::Torus { centre, axis, radius, tube } if !axis.is_zero() => {
            own.rounds.push(round(
                Affine { axes: frame_about(&ROUNDING.unit(axis)), origin: centre.clone() },
                radius,
                tube,
            ));
            is_convex = false;
        }
        _ => return None,
    }
    if leaf.placement.is_identity() {
        return Some((own, is_convex));
    }
    let mut seeds = Seeds::default();
    add(&mut seeds, &own, &leaf.placement);
    Some((seeds, is_convex))
}

/// The vertices, circular edges and round zones of a boundary. Also points along its other curves, which have to be within their hull.
pub(crate) fn of_boundary(brep: &Brep) -> Result<(Seeds, Vec<Vec3>)> {
    let is_exact = is_polyhedron(brep);
    let place =
        |vertex| if is_exact { position(brep, vertex) } else { point(&brep.vertices[vertex].position().into()) };
    let mut seeds = Seeds { points: brep.vertices.keys().map(place).collect(), rounds: Vec::new() };
    let (mut doubts, mut directions) = (Vec::new(), Directions::default());
    let mut bulges = brep.faces.keys().filter(|&face| may_bulge(brep, face));
    let zones = bulges.try_for_each(|face| zone::add(brep, face, &mut directions, &mut seeds));
    zones
        .ok_or(Error::NoCurvedForm("an operand has a ball or a ring that is cut otherwise than square to one axis"))?;
    for (id, edge) in &brep.edges {
        match course(brep, id) {
            Course::Straight => {}
            Course::Other(points) => doubts.extend(points),
            Course::Round(arc) => {
                let frame = Affine { axes: frame_about(&directions.near(&arc.axis)), origin: arc.centre.clone() };
                let spoke = |vertex| {
                    let spoke = &place(vertex) - &arc.centre;
                    Vector(from_fn(|i| if i < 2 { spoke.dot(&frame.axes[i]) } else { Rational::new() }))
                };
                let around = edge.ends.filter(|[start, end]| start != end).map(|ends| ends.map(spoke));
                seeds.rounds.push(Round { around, ..round(frame, arc.radius, 0) });
            }
        }
    }
    Ok((seeds, doubts))
}
