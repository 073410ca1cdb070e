//! Gives a tree with quadrics a bounded one in its place, which has the same points.
//!
//! A box is found that holds the tree's points: its *room*. Each quadric becomes ordinary solids that are the same within
//! the room, and the whole is cut to it. The leaves keep their numbers, and the room is one more.

mod build;
mod normal;
mod outline;
mod solids;
mod twins;

use build::build;
use outline::Sketch;
pub use outline::outline;
use rug::Rational;
use rug::ops::Pow;
use selvedge_brep::Error;
use selvedge_model::csg::{Csg, Primitive};
use selvedge_model::parallel;
use selvedge_model::zone::{Hull, Vec3, is_endless};

use crate::extent::extent;

/// Where no cheap argument bounds a tree, it is evaluated out to so many times the distance of its surfaces.
const HORIZON: f64 = 1000.0;

/// A tree without quadrics.
#[derive(Debug)]
pub struct Confined {
    /// Its last leaf is the room.
    pub csg: Csg,
    /// The furthest that a surface has moved to become a simpler kind.
    pub moved: f64,
}

/// A short number near a value, on a grid that is fine beside `size`, and then so many steps of the grid further.
fn short(value: f64, size: f64, steps: i32) -> Rational {
    let step = Rational::from(10).pow(libm::log10(size.max(1e-9 * value.abs()).max(1e-30) / 50.0).floor() as i32);
    (Rational::from_f64((value / step.to_f64()).round()).unwrap_or_default() + steps) * step
}

/// Whether a tree has to be confined before it is evaluated.
pub fn has_quadrics(csg: &Csg) -> bool {
    csg.leaves.iter().any(|leaf| matches!(*leaf.primitive, Primitive::Quadric(_)))
}

/// The bounded tree that has the points of one with quadrics. Its surfaces move by half the tolerance at most.
pub fn confine(csg: &Csg, tolerance: f64) -> Result<Confined, Error> {
    Ok(confine_together(&[csg], tolerance)?.swap_remove(0))
}

/// The same for several trees, which get the very same solids for a surface that they share. One without quadrics stays.
pub fn confine_together(trees: &[&Csg], tolerance: f64) -> Result<Vec<Confined>, Error> {
    let plan = |index: usize| has_quadrics(trees[index]).then(|| Plan::new(trees[index], tolerance)).transpose();
    let plans = parallel::map(trees.len(), plan).into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut built = build(&Vec::from_iter(plans.iter().flatten()), tolerance).into_iter();
    let confined = |(&csg, plan): (&&Csg, &Option<Plan>)| {
        plan.as_ref().and_then(|_| built.next()).unwrap_or_else(|| Confined { csg: csg.clone(), moved: 0.0 })
    };
    Ok(trees.iter().zip(&plans).map(confined).collect())
}

/// A tree, and a hull about its points unless it has none.
struct Plan<'a> {
    csg: &'a Csg,
    sketch: Sketch,
    hull: Option<Hull>,
}

impl<'a> Plan<'a> {
    fn new(csg: &'a Csg, tolerance: f64) -> Result<Self, Error> {
        let sketch = Sketch::new(csg, tolerance)?;
        let horizon = HORIZON * sketch.zone.scale().max(1.0);
        if is_endless(0.1 * horizon) {
            return Err(Error::Failed(
                "a surface beside a quadric is past the limit of 1e11 mm from the origin".into(),
            ));
        }
        let mut hull = match sketch.zone.enclose(Hull::space(), 0.0) {
            Some(hull) if hull.points().iter().any(|point| point.amax() > horizon) => hull,
            hull => return Ok(Self { csg, sketch, hull }),
        };
        if sketch.reaches(10.0 * horizon) {
            return Err(Error::Unbounded);
        }
        let is_left = hull.clip_to_box(&[-horizon, horizon].map(Vec3::repeat)).is_some();
        let wide = Self { csg, sketch, hull: is_left.then(|| hull.clone()) };
        match extent(&build(&[&wide], tolerance)[0].csg, tolerance).map_err(|error| Error::Failed(error.to_string()))? {
            Some((ends, _)) if ends.iter().any(|end| end.amax() > 0.9 * horizon) => Err(Error::Unbounded),
            Some(([low, high], error)) => {
                let spare = Vec3::repeat(error + 2.0 * tolerance + 1e-3 * (high - low).norm());
                Ok(Self { hull: hull.clip_to_box(&[low - spare, high + spare]).map(|()| hull), ..wide })
            }
            None if is_left => Ok(Self { hull: None, ..wide }),
            None => Err(Error::Unbounded),
        }
    }
}
