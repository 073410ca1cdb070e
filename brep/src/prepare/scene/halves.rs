//! Gives half-spaces polygons, so that only those which really meet are compared.
//!
//! The half-spaces of one intersection bound a polytope, and so do the outsides of those of one union. Each matters only
//! on its own face of that. Where the polytope is open, walls close it, beyond the box in which it can matter.

use selvedge_kernel::number::Sign;
use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_kernel::polynomial::Form;

use crate::csg::Vector;
use crate::geometry::space::{Bounds, Extent};

use crate::prepare::draft::polytope::{Openness, bound, walls};
use crate::prepare::draft::{BodyKind, Draft, Face, Rim, Role};

/// The half-spaces among the operands of one operator.
#[derive(Debug)]
pub(super) struct Run {
    pub(super) bodies: Vec<usize>,
    /// True for an intersection, and false for a union.
    pub(super) inside: bool,
}

/// What has been found out about half-spaces, by their bodies.
#[derive(Default)]
pub(super) struct Halves {
    /// The planes along the sides of a polygon, each with the sign of its form beyond that side.
    pub(super) outlines: FxHashMap<usize, Vec<(Arc<Form>, Sign)>>,
    /// A value that can take the place of one which has no polygon.
    pub(super) constants: FxHashMap<usize, bool>,
}

/// The corners of a box with short numbers, well outside a finite one.
fn corners_around(bounds: &Bounds) -> [Vector; 2] {
    let step = libm::ldexp(1.0, libm::ilogb(bounds.diagonal().max(1e-6 * bounds.reach()).max(1e-100)) - 3);
    let corner = |ends: [f64; 3], steps: f64| {
        Vector(ends.map(|end| Rational::from_f64(((end / step).round() + steps) * step).unwrap_or_default()))
    };
    [corner(bounds.low, -2.0), corner(bounds.high, 2.0)]
}

impl Run {
    fn faces(&self, draft: &Draft) -> Vec<Face> {
        let faces = self.bodies.iter().map(|&body| &draft.bodies[body].faces[0]);
        faces.map(|face| Face { inside: face.inside == self.inside, ..face.clone() }).collect()
    }
}

impl Halves {
    /// Bounds the half-spaces of each intersection that closes by itself. Returns whether there was one.
    pub(super) fn close(&mut self, draft: &mut Draft, runs: &[Run]) -> bool {
        for run in runs.iter().filter(|run| run.inside && run.bodies.len() > 3) {
            let mut faces = run.faces(draft);
            if let Some((whole, rims)) = bound(&mut faces).ok().filter(|(whole, _)| whole.bounds.reach() < 1e100) {
                let extent = Extent::of_points(whole.bounds.corners());
                run.bodies.iter().for_each(|&body| draft.bodies[body].extent = Some(extent.clone()));
                self.take(draft, run, &faces, &rims);
            }
        }
        !self.outlines.is_empty()
    }

    /// Deals with all the other half-spaces that can matter.
    pub(super) fn wall_in(&mut self, draft: &mut Draft, runs: &[Run], reach: &[Bounds]) {
        runs.iter().for_each(|run| self.wall_in_run(draft, run, reach));
        for body in 0..draft.bodies.len() {
            if matches!(draft.bodies[body].kind, BodyKind::Half) && !draft.bodies[body].has_vanished() {
                self.wall_in_run(draft, &Run { bodies: vec![body], inside: true }, reach);
            }
        }
    }

    fn wall_in_run(&mut self, draft: &mut Draft, run: &Run, reach: &[Bounds]) {
        let (first, bounds) = (run.bodies[0], Bounds::union_of(run.bodies.iter().map(|&body| reach[body])));
        if bounds.is_empty() || self.outlines.contains_key(&first) || self.constants.contains_key(&first) {
            return;
        }
        let mut faces = run.faces(draft);
        faces.extend(walls(corners_around(&bounds).each_ref()));
        match bound(&mut faces) {
            Ok((_, rims)) => self.take(draft, run, &faces, &rims),
            Err(Openness::Empty | Openness::Unbounded) => {
                run.bodies.iter().for_each(|&body| self.replace(draft, body, !run.inside));
            }
        }
    }

    fn take(&mut self, draft: &mut Draft, run: &Run, faces: &[Face], rims: &[Rim]) {
        let proper = faces.iter().zip(rims).filter(|(_, rim)| !rim.is_empty()).take(run.bodies.len());
        let polygons: FxHashMap<_, _> = proper.map(|(face, rim)| (&face.surface.form, (face, rim))).collect();
        for (&body, face) in run.bodies.iter().zip(faces) {
            let Some(&(face, rim)) = polygons.get(&face.surface.form) else {
                self.replace(draft, body, run.inside);
                continue;
            };
            draft.bodies[body].faces[0].extent.clone_from(&face.extent);
            let sides = rim.iter().map(|&side| &faces[side as usize]);
            let beyond = |side: &Face| (side.surface.form.clone(), side.beyond());
            self.outlines.insert(body, sides.map(beyond).collect());
        }
    }

    fn replace(&mut self, draft: &mut Draft, body: usize, value: bool) {
        draft.bodies[body].faces[0].role = Role::Hidden;
        self.constants.insert(body, value);
    }
}
