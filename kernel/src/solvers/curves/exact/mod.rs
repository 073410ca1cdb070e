//! Traces any curve, singular or not, from the exact arrangement of its image in a plane.
//!
//! The image of a space curve has false nodes, where two points have one image. The mean of those two is off the
//! curve, which is an exact test, and the branches go straight through. Any other accident of the projection shows at
//! a singular point of the image too, and another projection is drawn.

mod diagram;
mod drawing;
mod projection;

pub use diagram::{Diagram, Edge, arrange};
use drawing::{Drawing, Position, plane_walls};
use projection::Projection;
use rug::Rational;

use super::{Branch, Trace, Untraced};
use crate::arrangement::HalfArc;
use crate::meter::give_up;
use crate::modular::Dice;
use crate::number::{Bits, Enclosure, Sign};
use crate::point::Point;
use crate::polynomial::{Multi, Poly2};

const HIGHEST_PLANE_DEGREE: usize = 64;
const HIGHEST_SPACE_DEGREE: usize = 32;

/// The limit on the degree of the curve of so many equations.
pub(super) fn highest_degree(equations: usize) -> usize {
    if equations == 1 { HIGHEST_PLANE_DEGREE } else { HIGHEST_SPACE_DEGREE }
}

fn plane_curve(poly: &Multi) -> Result<Poly2, Untraced> {
    match poly.degree() as usize {
        _ if poly.is_zero() => Err(Untraced::NotACurve),
        degree if degree > HIGHEST_PLANE_DEGREE => Err(Untraced::TooHighDegree { degree, limit: HIGHEST_PLANE_DEGREE }),
        _ => Ok(poly.to_poly2()),
    }
}

pub(super) fn trace(equations: &[Multi], sides: &[[Rational; 2]], accuracy: f64) -> Result<Trace, Untraced> {
    let space = Space { equations, sides, projection: None };
    if let [poly] = equations {
        let drawing = Drawing::new(&plane_walls(sides), &[plane_curve(poly)?], sides, None, accuracy);
        return Ok(space.read(drawing).expect("a plane curve is its own image"));
    }
    let through = |projection: Projection| {
        let walls =
            sides.as_flattened().iter().enumerate().map(|(wall, end)| projection.wall(equations, wall / 2, end));
        let (walls, projection) = (walls.collect::<Result<Vec<_>, _>>()?, &projection);
        let drawing = Drawing::new(&walls, &[projection.curve.to_poly2()], sides, Some(projection), accuracy);
        Ok::<_, Untraced>(Space { projection: Some(projection), ..space }.read(drawing))
    };
    if let Some(trace) = Projection::of_graph(equations).map_or(Ok(None), through)? {
        return Ok(trace);
    }
    let mut dice = Dice::new(equations);
    let degree = projection::degree(equations, &mut dice)?;
    if degree == 0 {
        return Ok(Trace::default());
    }
    for attempt in 0..12 {
        if let Some(trace) = Projection::draw(equations, degree, 16 << attempt, &mut dice)?.map_or(Ok(None), through)? {
            return Ok(trace);
        }
    }
    give_up("no projection of the curve is general enough")
}

#[derive(Clone, Copy)]
struct Space<'a> {
    equations: &'a [Multi],
    sides: &'a [[Rational; 2]],
    projection: Option<&'a Projection>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NodeKind {
    Regular,
    Singular,
    FalseNode,
}

impl Space<'_> {
    /// What is above a singular point of the image, unless the projection is not general there.
    fn kind(&self, point: &Point) -> Option<NodeKind> {
        let Some(projection) = self.projection.filter(|own| own.graph.is_none()) else {
            return Some(NodeKind::Singular);
        };
        let (lift, axes) = (projection.lift_at(point), 0..self.sides.len());
        if self.equations.iter().any(|poly| lift.sign(point, poly) != Sign::Zero) {
            let second = |i, j| projection.curve.derivative(i).derivative(j);
            let hessian = &(&second(0, 0) * &second(1, 1)) - &(&second(0, 1) * &second(0, 1));
            return (!point.lies_on(&hessian.to_poly2())).then_some(NodeKind::FalseNode);
        }
        // If the Jacobian has full rank, the curve is smooth, and only seen along its tangent or a secant.
        let at = Bits(0).persist(|bits| lift.enclose(Bits(bits.0 + 2), &point.enclose(Bits(bits.0 + 2))?));
        let mut rows: Vec<Vec<_>> = self
            .equations
            .iter()
            .map(|poly| axes.clone().map(|axis| poly.derivative(axis).value(Bits(2), &at)).collect())
            .collect();
        while let Some(pivot) = rows.pop() {
            let Some(axis) = pivot.iter().position(|entry| entry.sign().is_some()) else {
                return Some(NodeKind::Singular);
            };
            for row in &mut rows {
                let factor = row[axis].div(&pivot[axis])?;
                row.iter_mut().zip(&pivot).for_each(|(entry, term)| *entry = entry.sub(&factor.mul(term)));
            }
        }
        None
    }

    fn is_in_box(&self, point: &Point) -> bool {
        let axes = self.sides.len();
        self.sides.as_flattened().iter().enumerate().all(|(wall, end)| {
            let gap = &Multi::variable(axes, wall / 2) - &Multi::constant(axes, end);
            let sign = self
                .projection
                .map_or_else(|| point.sign(&gap.to_poly2()), |projection| projection.lift_at(point).sign(point, &gap));
            sign != Sign::positive_if(wall % 2 == 1)
        })
    }

    /// The kind of each vertex, and the singular points in the box.
    fn vertices(&self, drawing: &Drawing, wanted: impl Fn(usize) -> bool) -> Option<(Vec<NodeKind>, Vec<Vec<f64>>)> {
        let stars = drawing.stars((0..drawing.arrangement.arcs.len()).filter(|&arc| drawing.is_on_curve(arc)));
        let (mut kinds, mut singular) = (vec![NodeKind::Regular; stars.len()], Vec::new());
        for (vertex, star) in stars.iter().enumerate().filter(|(_, star)| wanted(star.len())) {
            if let Some(point) = drawing.singular_point(vertex, star.len()) {
                kinds[vertex] = self.kind(point)?;
                singular.extend(
                    (kinds[vertex] == NodeKind::Singular && self.is_in_box(point)).then(|| drawing.coordinates(point)),
                );
            }
        }
        Some((kinds, singular))
    }

    fn read(&self, mut drawing: Drawing) -> Option<Trace> {
        let (_, isolated) = self.vertices(&drawing, |valence| valence == 0)?;
        let on_curve: Vec<_> = (0..drawing.arrangement.arcs.len()).map(|arc| drawing.is_on_curve(arc)).collect();
        drawing.arrangement.retain(|arc| on_curve[arc]);
        let (kinds, mut singular) = self.vertices(&drawing, |_| true)?;
        singular.extend(isolated);
        singular.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));

        let arcs: Vec<_> =
            (0..drawing.arrangement.arcs.len()).filter(|&arc| drawing.position(arc) != Position::Outside).collect();
        let (stars, cells) = (
            drawing.stars(arcs.iter().copied()),
            kinds.contains(&NodeKind::FalseNode).then(|| drawing.arrangement.cells()),
        );
        let onward = |half: HalfArc| {
            let vertex = drawing.origin(half.twin());
            match (kinds[vertex], &cells) {
                (NodeKind::FalseNode, Some(cells)) => Some(cells.next(cells.next(half).twin())),
                (NodeKind::Regular, _) => stars[vertex].iter().copied().find(|&other| other != half.twin()),
                _ => None,
            }
        };
        let mut halves = stars.iter().flatten();
        if halves.any(|half| onward(half.twin()).is_some_and(|next| arcs.binary_search(&next.arc()).is_err())) {
            return None;
        }
        let branch = |chain: &(Vec<_>, bool)| Branch {
            closed: chain.1,
            points: drawing.points(chain, |vertex| kinds[vertex] != NodeKind::FalseNode),
        };
        Some(Trace { branches: drawing.chains(&arcs, onward).iter().map(branch).collect(), singular })
    }
}
