//! Samples every cell into which some walls cut a small sphere, however thin, by walking round each wall's circle on it.

use std::f64::consts::{PI, TAU};

use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Guide, Rule, Vicinity};

use super::Atlas;
use super::formula::Sample;
use crate::Vec3;
use crate::form::{Form, Kind, axes_about};

const STEPS: u32 = 48;

pub(super) struct Sphere<'a> {
    pub(super) atlas: &'a Atlas,
    pub(super) centre: Vec3,
    pub(super) radius: f64,
    pub(super) walls: &'a [usize],
}

/// Where a function changes its sign between two ends, by the Illinois rule.
fn root(function: impl Fn(f64) -> f64, ends: [f64; 2]) -> f64 {
    let [mut old, mut new] = ends.map(|end| (end, function(end)));
    for _ in 0..60 {
        let next = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
        if next.is_nan() || (next - new.0).abs() < 1e-14 {
            break;
        }
        let next = (next, function(next));
        old = if (next.1 < 0.0) == (new.1 < 0.0) { (old.0, 0.5 * old.1) } else { new };
        new = next;
    }
    new.0
}

/// Where a function with one trough is least between two ends, by golden sections.
fn lowest(function: impl Fn(f64) -> f64, [mut near, mut far]: [f64; 2]) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let first = near + SHARE * (far - near);
    let mut best = (first, function(first));
    for _ in 0..32 {
        let next = best.0 + SHARE * (far - best.0);
        match function(next) {
            value if value < best.1 => (near, best) = (best.0, (next, value)),
            _ => (near, far) = (next, near),
        }
    }
    best.0
}

impl Sphere<'_> {
    fn forms(&self) -> impl Iterator<Item = &Form> {
        self.walls.iter().map(|&wall| &self.atlas.forms[wall])
    }

    /// The bits of the walls that a point is inside, and of those whose side rounding does not hide.
    fn sides(&self, point: &Vec3) -> [u128; 2] {
        self.forms().map(|form| form.distance(point)).zip(0..).fold([0; 2], |[inside, known], (distance, bit)| {
            [
                inside | u128::from(distance < 0.0) << bit,
                known | u128::from(distance.abs() > 0.01 * self.atlas.grain) << bit,
            ]
        })
    }

    /// The bit of each of a rule's walls.
    fn bits(&self, rule: &Rule) -> Option<Vec<u128>> {
        rule.walls.iter().map(|&wall| Some(1 << self.walls.iter().position(|&own| own == wall as usize)?)).collect()
    }

    /// Adds a sample for each choice of the sides of some walls at a point.
    fn add(&self, point: &Vec3, free: Option<u128>, samples: &mut Vec<Sample>) -> Option<()> {
        let ([inside, known], direction) = (self.sides(point), (point - self.centre) / self.radius);
        free.is_none_or(|free| (known | free).count_ones() as usize == self.walls.len()).then_some(())?;
        let (rule, clear) = match self.atlas.sheets(point, self.atlas.grain) {
            Vicinity::Ruled(rule) => (rule, 0),
            Vicinity::Clear => (Rule::default(), i32::from(self.atlas.holds(point)?)),
            Vicinity::Unknown => return None,
        };
        let (bits, is_clear) = (self.bits(&rule)?, self.atlas.traces_near(point, self.atlas.grain).is_empty());
        let (is_firm, free) = (free.is_some(), free.unwrap_or_else(|| bits.iter().sum()));
        (free.count_ones() <= 6).then_some(())?;
        for choice in std::iter::successors(Some(free), |&last| (last != 0).then(|| (last - 1) & free)) {
            let inside = inside & !free | choice;
            let own = bits.iter().rev().fold(0, |own, bit| own << 1 | u128::from(inside & bit != 0));
            samples.push(Sample {
                direction,
                inside,
                known: known | free,
                is_material: clear + rule.sum(own) > 0,
                is_firm,
                is_clear,
            });
        }
        Some(())
    }

    /// Samples both sides of a wall, between each two places at which another crosses its circle.
    fn walk(&self, index: usize, edges: &[Vec3], samples: &mut Vec<Sample>) {
        let form = &self.atlas.forms[self.walls[index]];
        let is_singular =
            form.periodic()[0] && form.axis().cross(&(self.centre - form.origin)).norm() < 0.1 * self.radius;
        let pole = match form.crease(&self.centre, 0.1 * self.radius) {
            Some(crease) => crease.inward,
            None if is_singular && form.kind != Kind::Sphere => form.axis(),
            None => form.normal(&self.centre),
        };
        let axes = axes_about(&pole, None);
        let place = |around: f64, down: f64| {
            let ((sin, cos), (across, along)) = (libm::sincos(around), libm::sincos(down));
            self.centre + axes * Vec3::new(cos * across, sin * across, along) * self.radius
        };
        let is_inside = |down: f64| form.distance(&place(0.0, down)) < 0.0;
        let ranges =
            if is_inside(0.0) != is_inside(PI) { vec![[0.0, PI]] } else { vec![[0.0, 0.5 * PI], [0.5 * PI, PI]] };
        for range in ranges.into_iter().filter(|&[a, b]| is_inside(a) != is_inside(b)) {
            let at = |around: f64| place(around, root(|down| form.distance(&place(around, down)), range));
            let hints =
                edges.iter().map(|point| axes.tr_mul(&(point - self.centre))).map(|own| libm::atan2(own.y, own.x));
            let steps = (0..STEPS).map(|step| TAU * (f64::from(step) + 0.37) / f64::from(STEPS));
            let mut angles = Vec::from_iter(
                hints.flat_map(|angle| [-1e-3, 1e-3].map(|by| (angle + by).rem_euclid(TAU))).chain(steps),
            );
            angles.sort_by(f64::total_cmp);
            angles.push(angles[0] + TAU);
            let points = Vec::from_iter(angles.iter().map(|&angle| at(angle)));
            let mut cuts = Vec::from_iter((0..4).map(|quarter| angles[0] + 0.25 * TAU * f64::from(quarter)));
            for (_, other) in self.forms().enumerate().filter(|(other, _)| *other != index) {
                let (height, last) = (|angle: f64| other.distance(&at(angle)), angles.len() - 1);
                let heights = Vec::from_iter(points.iter().map(|point| other.distance(point)));
                let changes = (1..=last).filter(|&i| (heights[i - 1] < 0.0) != (heights[i] < 0.0));
                cuts.extend(changes.map(|i| root(height, [angles[i - 1], angles[i]])));
                // A wall that nearly touches the circle may cross it twice between two steps.
                for i in 1..=last {
                    let next = if i < last { (angles[i + 1], heights[i + 1]) } else { (angles[1] + TAU, heights[1]) };
                    let [before, own, after] =
                        [heights[i - 1], heights[i], next.1].map(|own| own * heights[i].signum());
                    if own < before && own <= after && 3.0 * own < before + after {
                        let angle = lowest(|angle| height(angle) * heights[i].signum(), [angles[i - 1], next.0]);
                        self.add(&at(angle), None, samples);
                        let ends = [angles[i - 1], next.0].into_iter().filter(|_| height(angle) * heights[i] < 0.0);
                        cuts.extend(
                            ends.map(|end| angles[0] + (root(height, [end, angle]) - angles[0]).rem_euclid(TAU)),
                        );
                    }
                }
            }
            cuts.sort_by(f64::total_cmp);
            cuts.push(cuts[0] + TAU);
            for ends in cuts.windows(2) {
                self.add(&at(0.5 * (ends[0] + ends[1])), Some(1 << index), samples);
            }
        }
    }

    /// Those beside the walls, and those about each place at which one of some traces leaves.
    pub(super) fn samples(&self, traces: &[usize]) -> Vec<Sample> {
        let edges = Vec::from_iter(
            traces.iter().flat_map(|&trace| self.atlas.traces[trace].leaving(&self.centre, self.radius)),
        );
        let mut samples = Vec::new();
        for index in 0..self.walls.len() {
            checkpoint();
            self.walk(index, &edges, &mut samples);
        }
        edges.iter().for_each(|point| _ = self.add(point, None, &mut samples));
        if samples.is_empty() {
            self.add(&(self.centre + Vec3::new(0.48, 0.6, 0.64) * self.radius), Some(0), &mut samples);
        }
        samples
    }
}
