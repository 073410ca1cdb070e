//! The ball about a vertex, in which the solid is one formula in the sides of the walls that come there.
//!
//! Any formula gives a valid solid, as long as it agrees on the sphere with the rules outside. Few probes ever come this
//! near a vertex, so it is fitted when the first does.

use std::sync::OnceLock;

use selvedge_model::csg::{Rule, Vicinity};

use super::Atlas;
use super::formula::{Sample, fit};
use super::sphere::Sphere;
use crate::Vec3;

pub(super) struct Junction {
    pub(super) centre: Vec3,
    /// The most that the ball's radius can be. No two such balls meet.
    pub(super) radius: f64,
    /// The least, within which the walls may miss each other.
    core: f64,
    /// Walls that are among its own, though no edge brings them.
    pub(super) marks: Vec<usize>,
    inner: OnceLock<f64>,
    fitted: OnceLock<Fitted>,
}

struct Fitted {
    walls: Vec<usize>,
    samples: Vec<Sample>,
    /// There is none if the same sides are material in one direction and not in another.
    rule: Option<Rule>,
}

impl Junction {
    pub(super) fn new(centre: Vec3, core: f64, radius: f64) -> Self {
        Self { centre, radius, core, marks: Vec::new(), inner: OnceLock::new(), fitted: OnceLock::new() }
    }

    pub(super) fn is_core(&self, point: &Vec3) -> bool {
        (point - self.centre).norm() <= self.core
    }

    /// The traces in a ball about it, and the regions that pass through without one.
    fn contents(&self, atlas: &Atlas, radius: f64) -> [Vec<usize>; 2] {
        let traces = atlas.traces_near(&self.centre, radius);
        [traces.to_vec(), atlas.regions_across(&self.centre, radius, &traces).to_vec()]
    }

    /// The radius of its ball, which holds nothing that does not also come to its core.
    fn inner(&self, atlas: &Atlas) -> f64 {
        *self.inner.get_or_init(|| {
            let (own, radii) =
                (self.contents(atlas, self.core), std::iter::successors(Some(self.radius), |last| Some(0.25 * last)));
            radii
                .take_while(|&radius| radius > self.core)
                .find(|&radius| self.contents(atlas, 1.1 * radius) == own)
                .unwrap_or(self.core)
        })
    }

    fn fit(&self, atlas: &Atlas) -> Fitted {
        let radius = self.inner(atlas);
        let [traces, regions] = self.contents(atlas, radius);
        let beside = traces.iter().flat_map(|&trace| atlas.seams[trace].regions);
        let separators = traces.iter().filter_map(|&trace| atlas.seams[trace].separator());
        let mut walls = Vec::new();
        for wall in
            beside.chain(regions).map(|region| atlas.walls[region]).chain(separators).chain(self.marks.iter().copied())
        {
            walls.extend((!walls.contains(&wall)).then_some(wall));
        }
        let sphere = Sphere { atlas, centre: self.centre, radius, walls: &walls };
        let mut samples = if walls.len() <= 128 { sphere.samples(&traces) } else { Vec::new() };
        let rule = fit(&walls, &Vec::from_iter(&samples)).or_else(|| {
            samples.iter_mut().for_each(|sample| sample.is_firm &= sample.is_clear);
            fit(&walls, &Vec::from_iter(&samples))
        });
        Fitted { rule, walls, samples }
    }

    /// What is at a point, if that is in its ball.
    pub(super) fn vicinity(&self, atlas: &Atlas, point: &Vec3) -> Option<Vicinity> {
        ((point - self.centre).norm() <= self.inner(atlas)).then_some(())?;
        let Fitted { walls, samples, rule } = self.fitted.get_or_init(|| self.fit(atlas));
        let within = |cosine: f64| {
            let direction = (point - self.centre).try_normalize(atlas.grain)?;
            fit(walls, &Vec::from_iter(samples.iter().filter(|sample| sample.direction.dot(&direction) >= cosine)))
        };
        Some(
            rule.clone()
                .or_else(|| [0.05, 0.5, 0.8, 0.95, 0.99].into_iter().find_map(within))
                .map_or(Vicinity::Unknown, Vicinity::Ruled),
        )
    }
}
