//! Tells the evaluator, for any small ball, the rule in the sides of exact walls that the solid follows there.
//!
//! Near a face the rule is its wall's side, and near an edge a formula in two or three. Where several such sheets touch,
//! their rules add up to the winding number. About a vertex, one formula is fitted to those that hold on a sphere round it.

mod build;
mod formula;
mod given;
mod junction;
mod parts;
mod rays;
mod region;
mod seam;
mod sheets;
mod sphere;
mod trace;
mod vertices;

pub(crate) use build::trimmed;
pub(crate) use given::{encloses, region};
pub(crate) use region::Region;
use selvedge_brep::Boxes;
use selvedge_model::csg::{Guide, Vicinity};
pub(crate) use trace::Trace;

use self::junction::Junction;
use self::seam::Seam;
use crate::Vec3;
use crate::form::Form;

/// A ball up to so many times the grain is a point.
const POINT: f64 = 100.0;

/// What a trim is around.
enum Site {
    Region(usize),
    Trace(usize),
    Junction(usize),
}

struct Atlas {
    /// Those of the walls.
    forms: Vec<Form>,
    regions: Vec<Region>,
    /// That of each region.
    walls: Vec<usize>,
    traces: Vec<Trace>,
    /// One for each trace.
    seams: Vec<Seam>,
    junctions: Vec<Junction>,
    /// Those of the regions, the traces and the junctions.
    boxes: [Boxes; 3],
    /// One for each trim.
    sites: Vec<Site>,
    /// For each trim, the junctions that it comes to, in order.
    corners: Vec<Vec<usize>>,
    /// A length well above the rounding of its doubles.
    grain: f64,
}

impl Atlas {
    /// The junctions whose balls meet one.
    fn junctions_near(&self, centre: &Vec3, radius: f64) -> impl Iterator<Item = &Junction> {
        let near = self.boxes[2].near(centre, radius).map(|junction| &self.junctions[junction]);
        near.filter(move |own| (own.centre - centre).norm() <= own.radius + radius)
    }

    fn may_hold(&self, region: usize, centre: &Vec3, radius: f64) -> bool {
        let own = &self.regions[region];
        own.form.is_near(centre, radius)
            && (radius > 0.1 * own.form.tightest(centre)
                || own.traces().any(|trace| self.traces[trace].may_be_near(centre, 2.0 * radius))
                || own.holds(&self.traces, &own.form.foot(centre)))
    }
}

impl Guide for Atlas {
    fn vicinity(&self, centre: &Vec3, radius: f64, is_patient: bool) -> Vicinity {
        let radius = radius.max(self.grain);
        if radius > POINT * self.grain {
            let is_clear = radius < 1e15 && self.junctions_near(centre, radius).next().is_none();
            return if is_clear { self.wide_vicinity(centre, radius) } else { Vicinity::Unknown };
        }
        if !is_patient && self.junctions_near(centre, radius).next().is_some() {
            return Vicinity::Unknown;
        }
        let inside = self.junctions_near(centre, 0.0).find_map(|junction| junction.vicinity(self, centre));
        inside.unwrap_or_else(|| self.sheets(centre, radius))
    }

    fn holds(&self, point: &Vec3) -> Option<bool> {
        self.winding(point, &[], 0.0).map(|(winding, _)| winding > 0)
    }

    fn may_touch(&self, trim: usize, centre: &Vec3, radius: f64) -> bool {
        let radius = radius.max(self.grain);
        let is_at = |&junction: &usize| {
            (self.junctions[junction].centre - centre).norm() <= self.junctions[junction].radius + radius
        };
        radius.is_nan()
            || radius > 1e15
            || self.boxes[2]
                .near(centre, radius)
                .any(|own| is_at(&own) && self.corners[trim].binary_search(&own).is_ok())
            || match self.sites[trim] {
                Site::Region(region) => self.may_hold(region, centre, radius),
                Site::Trace(trace) => self.traces[trace].may_be_near(centre, radius),
                Site::Junction(junction) => is_at(&junction),
            }
    }

    fn may_meet(&self, trims: [usize; 2]) -> bool {
        let [a, b] = trims.map(|trim| &self.corners[trim]);
        let [fewer, more] = if a.len() < b.len() { [a, b] } else { [b, a] };
        fewer.iter().any(|junction| more.binary_search(junction).is_ok())
            || trims.iter().all(|&trim| matches!(self.sites[trim], Site::Region(_)))
    }
}
