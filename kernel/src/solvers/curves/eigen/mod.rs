//! Traces a curve by Krishnan and Manocha's method, which is numerical linear algebra on a resultant matrix.
//!
//! The curve is projected to a plane. Complex paths find its loops, eigenvalues find its points on lines that split it
//! into single arcs, and inverse iteration follows each arc. Nothing is proved. Whatever doubles leave in doubt, such as
//! a multiple eigenvalue, a tiny loop or a touch of a wall, ends the whole attempt in `None`.

mod follow;
mod loops;
mod projection;
mod singular;
mod split;

use nalgebra::{Complex, DVector};
use projection::{Eigenpair, Projection};
use rug::Rational;
use rustc_hash::FxHashMap;
use split::Arc;

use super::taylor::{Equations, Vector};
use super::{Trace, clip};
use crate::meter::checkpoint;
use crate::number::Interval;
use crate::polynomial::{Exponents, Multi};

type Scalar = Complex<f64>;

/// A point matters if no coordinate is larger than this, where the walls are at 1.
const NEAR: f64 = 1.3;
/// The calls for all the eigenvalues that are allowed, the inverse iterations, and the limit on the work of either.
const CALLS: [usize; 2] = [30_000, 400_000];
const MOST_WORK: usize = 20_000_000_000;

struct Tracer<'a> {
    /// In the coordinates that make the box the cube from -1 to 1, as everything here is.
    equations: &'a [Multi],
    rounded: Equations,
    projection: Projection,
    accuracy: f64,
    /// The singular points that have been met.
    singular: Vec<Vector>,
    /// All the real singular points, once the exact engine has been asked.
    exact: Option<Option<Vec<Vector>>>,
    /// How many crossings have been named.
    crossings: usize,
    calls_left: [usize; 2],
}

/// The sine of the angle between two points in homogeneous coordinates of length 1.
fn separation(a: &DVector<Scalar>, b: &DVector<Scalar>) -> f64 {
    (b - a * a.dotc(b)).norm()
}

/// A polynomial in the coordinates that make a box the cube.
fn scaled(poly: &Multi, sides: &[[Rational; 2]]) -> Multi {
    let coordinate = |(axis, [low, high]): (usize, &[Rational; 2])| {
        let stretched = Multi::variable(sides.len(), axis).scaled(&(Rational::from(high - low) / 2));
        &stretched + &Multi::constant(sides.len(), Rational::from(low + high) / 2)
    };
    poly.substitute(&sides.iter().enumerate().map(coordinate).collect::<Vec<_>>())
}

/// `patches` are two whose intersection the equations describe, each as `X`, `Y`, `Z` and `W`.
pub(super) fn trace(
    equations: &[Multi],
    patches: Option<[&[Multi; 4]; 2]>,
    sides: &[[Rational; 2]],
    accuracy: f64,
) -> Option<Trace> {
    // This refuses high degrees, before the cost of scaling them.
    Equations::new(equations)?;
    let equations: Vec<_> = equations.iter().map(|poly| scaled(poly, sides).primitive()).collect();
    let projection = patches
        .map(|patches| patches.map(|patch| patch.each_ref().map(|poly| scaled(poly, &sides[..2]))))
        .and_then(|patches| Projection::of_patches(&patches))
        .or_else(|| Projection::of_equations(&equations))?;
    let sides: Vec<_> = sides.iter().map(|side| side.each_ref().map(Rational::to_f64)).collect();
    let mut tracer = Tracer {
        equations: &equations,
        rounded: Equations::new(&equations)?,
        calls_left: [0, 1].map(|kind| CALLS[kind].min(MOST_WORK / projection.costs()[kind])),
        projection,
        accuracy: accuracy / sides.iter().map(|[low, high]| (high - low) / 2.0).fold(0.0, f64::max),
        singular: Vec::new(),
        exact: None,
        crossings: 0,
    };
    let marks = tracer.turning_points()?;
    let arcs = loop {
        let known = tracer.singular.len();
        match tracer.split(&marks) {
            Some(arcs) => break arcs,
            None => (tracer.singular.len() > known).then_some(())?,
        }
    };

    let unscaled = |point: &Vector| {
        Vector::from_fn(sides.len(), |i, _| (sides[i][0] * (1.0 - point[i]) + sides[i][1] * (1.0 + point[i])) / 2.0)
    };
    let paths = joined(&arcs).into_iter().map(|(path, closed)| (path.iter().map(unscaled).collect(), closed));
    let inside = tracer.singular.iter().filter(|point| point.amax() < 1.0);
    let mut singular: Vec<Vec<_>> = inside.map(|point| unscaled(point).iter().copied().collect()).collect();
    singular.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    Some(Trace { branches: paths.flat_map(|(path, closed)| clip(&sides, path, closed)).collect(), singular })
}

/// Joins the arcs that share a crossing. Each path comes with whether it is a loop.
fn joined(arcs: &[Arc]) -> Vec<(Vec<Vector>, bool)> {
    let ends = (0..arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]);
    let mut meetings = FxHashMap::<_, Vec<_>>::default();
    ends.clone().for_each(|(arc, end)| meetings.entry(arcs[arc].ends[end]).or_default().push((arc, end)));
    let beyond = |(arc, end): (usize, usize)| {
        meetings[&Some(arcs[arc].ends[end]?)].iter().copied().find(|&other| other != (arc, end))
    };
    let (mut used, mut paths) = (vec![false; arcs.len()], Vec::new());
    for start in ends.clone().filter(|&end| beyond(end).is_none()).chain(ends) {
        let mut path = Vec::new();
        let walk = std::iter::successors(Some(start), |&(arc, end)| beyond((arc, 1 - end)));
        for (arc, end) in walk.take_while(|&(arc, _)| !std::mem::replace(&mut used[arc], true)) {
            let points = arcs[arc].points.iter().cloned();
            path.pop();
            if end == 0 { path.extend(points) } else { path.extend(points.rev()) }
        }
        paths.extend((!path.is_empty()).then(|| (path, beyond(start).is_some())));
    }
    paths
}

impl Tracer<'_> {
    fn spend(&mut self, kind: usize) -> Option<()> {
        checkpoint();
        self.calls_left[kind] = self.calls_left[kind].checked_sub(1)?;
        Some(())
    }

    /// Whether the point above a real one of the plane fails the original equations.
    fn is_extraneous(&self, pair: &Eigenpair) -> bool {
        let fails = |poly: &Multi| {
            let (lift, scale) = (self.projection.lift(pair), i64::from(poly.bits()));
            let term = |(powers, c): (&Exponents, &Rational)| {
                let monomial: f64 = lift.iter().zip(powers).map(|(x, &power)| x.re.powi(power as i32)).product();
                Interval::from_integer(c.numer(), scale).mid() * monomial
            };
            poly.homogenised(poly.degree()).terms().map(term).sum::<f64>().abs() > 1e-8
        };
        self.projection.is_minor && self.equations.iter().any(fails)
    }

    fn eigenvalues(&mut self, moving: usize, fixed: f64) -> Option<Vec<Scalar>> {
        self.spend(0)?;
        self.projection.eigenvalues(moving, fixed)
    }

    /// The outer `None` is the end of the work allowed, and the inner one a failure to converge.
    fn iterate(&mut self, at: [Scalar; 2], moving: usize, near: Option<&Eigenpair>) -> Option<Option<Eigenpair>> {
        self.spend(1)?;
        Some(self.projection.iterate(at, moving, near))
    }
}
