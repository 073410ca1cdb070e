//! The winding number of a point, from a ray that passes clear of all edges and vertices.

use selvedge_brep::generic_direction;

use super::Atlas;
use crate::Vec3;

const MOST_RAYS: u32 = 40;

impl Atlas {
    /// That just after a ray has left some walls, which are within `reach` of its start, and the ray's direction.
    pub(super) fn winding(&self, origin: &Vec3, left: &[u32], reach: f64) -> Option<(i32, Vec3)> {
        let leaves = |direction: &Vec3| {
            left.iter().all(|&wall| self.forms[wall as usize].normal(origin).dot(direction).abs() > 0.1)
        };
        let mut directions = (0..MOST_RAYS).map(|draw| generic_direction(3001 + draw).normalize()).filter(leaves);
        directions.find_map(|direction| Some((self.cast(origin, &direction, left, reach)?, direction)))
    }

    fn cast(&self, origin: &Vec3, direction: &Vec3, left: &[u32], reach: f64) -> Option<i32> {
        let mut winding = 0;
        for region in self.boxes[0].along(origin, direction) {
            let own = &self.regions[region];
            for distance in own.form.hits(origin, direction).into_iter().filter(|&distance| distance > 0.0) {
                let point = origin + direction * distance;
                let slope = own.form.normal(&point).dot(direction);
                let is_start = left.contains(&(self.walls[region] as u32))
                    && distance * slope.abs() <= reach
                    && distance <= 20.0 * reach;
                if is_start
                    || !own.form.is_near(&point, super::POINT * self.grain + 1e-9 * distance)
                    || !self.is_boxed(region, &point)
                {
                    continue;
                }
                // A flat ray can pass through a step far from where it meets the surfaces.
                let is_at_edge =
                    |trace: usize| self.traces[trace].is_near(&point, self.traces[trace].slack / slope.abs());
                if slope.abs() < 1e-4
                    || self.junctions_near(&point, 0.0).any(|own| own.is_core(&point))
                    || own.traces().any(is_at_edge)
                {
                    return None;
                }
                if own.holds(&self.traces, &point) {
                    winding += if (slope > 0.0) == own.outward { 1 } else { -1 };
                }
            }
        }
        Some(winding)
    }

    fn is_boxed(&self, region: usize, point: &Vec3) -> bool {
        let [low, high] = &self.regions[region].bounds;
        (0..3).all(|i| low[i] <= point[i] && point[i] <= high[i])
    }
}
