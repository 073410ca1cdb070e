//! An exact arrangement of curves and of a box's walls, read as points and polylines.

use rug::Rational;

use super::projection::Projection;
use crate::arrangement::{Arrangement, Basis, Component, HalfArc, Locus};
use crate::certify;
use crate::curves::distance;
use crate::meter::checkpoint;
use crate::number::{Enclosure, Precision, Sign};
use crate::point::Point;
use crate::polynomial::{Poly, Poly2};

/// The most that a polyline's side may bulge, as a share of its length.
const BULGE: f64 = 0.008;

pub(super) struct Drawing<'a> {
    pub arrangement: Arrangement,
    /// The sources of the basis are the walls, the lower and then the upper for each axis; and then the curves.
    sides: &'a [[Rational; 2]],
    /// Absent if the curves are plane ones.
    projection: Option<&'a Projection>,
    accuracy: f64,
}

/// Whether an arc is in the closed box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Outside,
    OnWall,
    Inside,
}

impl<'a> Drawing<'a> {
    pub fn new(
        walls: &[Poly2],
        curves: &[Poly2],
        sides: &'a [[Rational; 2]],
        projection: Option<&'a Projection>,
        accuracy: f64,
    ) -> Self {
        let all = |components: &[Component]| (0..components.len()).flat_map(|j| (0..j).map(move |i| [i, j])).collect();
        Self {
            arrangement: Arrangement::with_isolated_points(Basis::new(walls.iter().chain(curves)), all),
            sides,
            projection,
            accuracy,
        }
    }

    fn is_curve(&self, component: &Component) -> bool {
        component.owners().iter().any(|owner| owner.source >= 2 * self.sides.len())
    }

    pub fn is_on_curve(&self, arc: usize) -> bool {
        self.is_curve(&self.arrangement.components[self.arrangement.arcs[arc].component])
    }

    /// For each vertex, the half-arcs that leave it along some arcs.
    pub fn stars(&self, arcs: impl Iterator<Item = usize>) -> Vec<Vec<HalfArc>> {
        let mut stars = vec![Vec::new(); self.arrangement.vertices.len()];
        for half in arcs.flat_map(|arc| [true, false].map(|forward| HalfArc::new(arc, forward))) {
            stars[self.origin(half)].push(half);
        }
        stars
    }

    pub fn origin(&self, half: HalfArc) -> usize {
        self.arrangement.arcs[half.arc()].ends[half.side()]
    }

    /// The point of a vertex, if the union of the curves is singular there. `valence` counts their arcs at it.
    pub fn singular_point(&self, vertex: usize, valence: usize) -> Option<&Point> {
        let own = &self.arrangement.vertices[vertex];
        let point = own.place.point().filter(|_| valence > 2 || own.critical)?;
        let holds = |&index: &usize| {
            let component = &self.arrangement.components[index];
            self.is_curve(component)
                && (own.components.contains(&index)
                    || matches!(&component.locus, Locus::Curve(curve) if point.lies_on(curve.polynomial())))
        };
        let is_singular = || match (0..self.arrangement.components.len()).filter(holds).collect::<Vec<_>>()[..] {
            [] => false,
            [only] => self.arrangement.is_singular(only, vertex),
            _ => true,
        };
        (valence > 2 || is_singular()).then_some(point)
    }

    fn in_space<P: Precision>(&self, p: P, arc: usize, parameter: &P::Real) -> Option<Vec<P::Real>> {
        let plane = self.arrangement.point_at(p, arc, parameter)?;
        self.projection.map_or_else(|| Some(plane.to_vec()), |projection| projection.lift(1).enclose(p, &plane))
    }

    pub fn position(&self, arc: usize) -> Position {
        let owners = self.arrangement.components[self.arrangement.arcs[arc].component].owners();
        let (sample, walls) = (self.arrangement.sample(arc, 0), self.sides.as_flattened());
        let others = || (0..walls.len()).filter(|&wall| owners.iter().all(|owner| owner.source != wall));
        let is_outside = certify!(|p| {
            let point = self.in_space(p, arc, &sample.enclose(p))?;
            let beyond = |wall: usize| {
                Some(
                    point[wall / 2].sub(&p.ratio(walls[wall].numer(), walls[wall].denom())).sign()?
                        == Sign::positive_if(wall % 2 == 1),
                )
            };
            others().map(beyond).try_fold(false, |any, next| Some(any | next?))
        });
        if is_outside {
            Position::Outside
        } else if others().count() < walls.len() {
            Position::OnWall
        } else {
            Position::Inside
        }
    }

    /// Coordinates, if they are accurate. They are also good on the scale of the box, and zero where they may be.
    fn rounded<T: Enclosure>(&self, coordinates: &[T], finer: f64) -> Option<Vec<f64>> {
        let round = |(x, [low, high]): (&T, &[Rational; 2])| {
            let (rough, ends) = (x.to_interval(), [low, high].map(Rational::to_f64));
            let allowed = (finer * self.accuracy.min(1e-6 * (ends[1] - ends[0]))).max(f64::EPSILON * rough.mid().abs());
            (rough.radius() <= allowed)
                .then(|| if x.sign().is_none() { 0.0 } else { rough.mid() }.clamp(ends[0], ends[1]))
        };
        coordinates.iter().zip(self.sides).map(round).collect()
    }

    /// The coordinates of a vertex in the box, above which there is one point of the curve.
    pub fn coordinates(&self, point: &Point) -> Vec<f64> {
        let lift = self.projection.map(|projection| projection.lift_at(point));
        certify!(|p| {
            let plane = point.enclose(p)?;
            self.rounded(&lift.map_or_else(|| Some(plane.to_vec()), |lift| lift.enclose(p, &plane))?, 1e-20)
        })
    }

    /// The point at a share of an arc's range, spaced so that it moves evenly near a turning point at either end.
    fn along(&self, arc: usize, share: f64) -> Vec<f64> {
        let (from, weight) =
            (usize::from(share > 0.5), (share.min(1.0 - share) * std::f64::consts::FRAC_PI_2).sin().powi(2));
        certify!(|p| {
            let [Some(low), Some(high)] = self.arrangement.range(p, arc)? else { return None };
            let ends = [&low, &high];
            let parameter = ends[from].add(&ends[1 - from].sub(ends[from]).scale(weight)).centre();
            // A double's rounding must be small beside the arc itself, or a tiny loop would be drawn as noise.
            let finer = (high.sub(&low).to_interval().mid() * 1e-4 / self.accuracy).clamp(1e-20, 0.05);
            (low.below(&parameter) && parameter.below(&high))
                .then(|| self.rounded(&self.in_space(p, arc, &parameter)?, finer))?
        })
    }

    /// The points of an arc in the box. An end whose coordinates are not given is replaced by a point near it.
    pub fn polyline(&self, arc: usize, ends: [Option<Vec<f64>>; 2]) -> Vec<Vec<f64>> {
        let longest =
            self.sides.iter().map(|[low, high]| (high.to_f64() - low.to_f64()).powi(2)).sum::<f64>().sqrt() / 64.0;
        let [first, last] = [0, 1].map(|end| {
            let near = [1e-3, 1.0 - 1e-3][end];
            ends[end].clone().map_or_else(|| (near, self.along(arc, near)), |point| (end as f64, point))
        });
        let inner = [0.73, 0.51, 0.29].map(|share| (share, self.along(arc, share)));
        let (mut done, mut pending) = (vec![first], [&[last], &inner[..]].concat());
        while let (Some((from, a)), Some((to, b))) = (done.last(), pending.last()) {
            checkpoint();
            let (chord, share) = (distance(a, b), from.midpoint(*to));
            let noise = 1e-13 * distance(a, &vec![0.0; a.len()]);
            let middle = (to - from > 1e-12 && chord > 100.0 * noise).then(|| self.along(arc, share));
            // A point at height `h` above a chord lengthens it by at least `2 h² / chord`.
            match middle.filter(|middle| {
                chord > longest
                    || distance(a, middle) + distance(middle, b) > chord * (1.0 + 2.0 * BULGE * BULGE) + noise
            }) {
                Some(middle) if to - from > 1e-4 || chord > longest / 1000.0 => pending.push((share, middle)),
                _ => done.extend(pending.pop()),
            }
        }
        done.into_iter().map(|(_, point)| point).collect()
    }

    /// Joins arcs end to end. `onward` gives the half-arc after one, unless a chain ends there. Each chain comes with
    /// whether it is a loop.
    pub fn chains(&self, arcs: &[usize], onward: impl Fn(HalfArc) -> Option<HalfArc>) -> Vec<(Vec<HalfArc>, bool)> {
        let halves = arcs.iter().flat_map(|&arc| [true, false].map(|forward| HalfArc::new(arc, forward)));
        let (mut used, mut chains) = (vec![false; self.arrangement.arcs.len()], Vec::new());
        for start in halves.clone().filter(|half| onward(half.twin()).is_none()).chain(halves) {
            let walk = std::iter::successors(Some(start), |&half| onward(half));
            let chain: Vec<_> = walk.take_while(|half| !std::mem::replace(&mut used[half.arc()], true)).collect();
            chains.extend((!chain.is_empty()).then(|| (chain, onward(start.twin()).is_some())));
        }
        chains
    }

    /// The polyline of a chain. `has_point` says whether a vertex has one point of the curve above it.
    pub fn points(&self, (chain, closed): &(Vec<HalfArc>, bool), has_point: impl Fn(usize) -> bool) -> Vec<Vec<f64>> {
        let end = |vertex: usize| {
            self.arrangement.vertices[vertex]
                .place
                .point()
                .filter(|_| has_point(vertex))
                .map(|point| self.coordinates(point))
        };
        let mut points = Vec::new();
        for half in chain {
            let line = self.polyline(half.arc(), self.arrangement.arcs[half.arc()].ends.map(end));
            if half.is_forward() { points.extend(line) } else { points.extend(line.into_iter().rev()) }
        }
        points.extend(points.first().filter(|_| *closed).cloned());
        points.dedup();
        points.extend(points.first().filter(|_| points.len() == 1).cloned());
        points
    }
}

/// The lines of a plane box, the lower and then the upper for each axis.
pub(super) fn plane_walls(sides: &[[Rational; 2]]) -> Vec<Poly2> {
    let wall = |(index, end): (usize, &Rational)| {
        let line = Poly::new([-end.numer().clone(), end.denom().clone()]);
        if index < 2 { Poly2::in_u(line) } else { Poly2::in_v(&line) }
    };
    sides.as_flattened().iter().enumerate().map(wall).collect()
}
