//! The faces that share one surface, which move together, and the measure of how far they move.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::draft::{Body, Face, Role};
use crate::space::{Bounds, Extent, Vec3};
use crate::surface::{Embedding, Geometry, Outline, Surface};

/// Samples of a curved face can miss its furthest point by this factor.
const SAMPLING: f64 = 1.04;
/// The most that a plane may turn, however small its face. A face that turned further could grow without limit.
pub(super) const MOST_TILT: f64 = 1e-3;

/// A body and one of its faces.
pub(super) type Member = [usize; 2];

pub(super) struct Group {
    pub(super) surface: Arc<Surface>,
    /// Empty once the group has joined another.
    pub(super) members: SmallVec<[Member; 2]>,
    pub(super) fixed: bool,
    /// The members' bounds, grown by the tolerance.
    pub(super) bounds: Bounds,
}

/// A face's new surface.
pub(super) struct Move {
    pub(super) member: Member,
    pub(super) surface: Arc<Surface>,
    pub(super) distance: f64,
}

pub(super) struct Groups<'a> {
    pub(super) bodies: &'a [Body],
    pub(super) list: Vec<Group>,
    pub(super) tolerance: f64,
    /// Where the bounded bodies are, and so where a half-space matters.
    scene: Bounds,
}

impl<'a> Groups<'a> {
    /// One group for each distinct surface: the fixed ones first, and then by falling size.
    pub(super) fn new(bodies: &'a [Body], scene: &Bounds, tolerance: f64) -> Self {
        let mut list: Vec<Group> = Vec::new();
        let mut known: HashMap<_, SmallVec<[usize; 1]>> = HashMap::new();
        for (index, body) in bodies.iter().enumerate() {
            let real = |(_, face): &(usize, &Face)| face.extent.is_some() || body.extent.is_none();
            for (number, face) in body.faces.iter().enumerate().filter(real) {
                let sheets = known.entry(&face.surface.form).or_default();
                let group = sheets
                    .iter()
                    .copied()
                    .find(|&group| list[group].surface.shares_sheet(&face.surface))
                    .unwrap_or_else(|| {
                        sheets.push(list.len());
                        list.push(Group {
                            surface: face.surface.clone(),
                            members: SmallVec::new(),
                            fixed: false,
                            bounds: Bounds::EMPTY,
                        });
                        list.len() - 1
                    });
                let group = &mut list[group];
                group.members.push([index, number]);
                group.fixed |= face.role == Role::Fixed;
                group.bounds =
                    group.bounds.union(&face.extent.as_ref().map_or(*scene, |extent| extent.bounds).grown(tolerance));
            }
        }
        list.sort_by_cached_key(|group| Reverse((group.fixed, (group.bounds.diagonal() as f32).to_bits())));
        Self { bodies, list, tolerance, scene: *scene }
    }

    pub(super) fn face(&self, [body, face]: Member) -> &'a Face {
        &self.bodies[body].faces[face]
    }

    /// How far a member's face is from a surface, if that is within the tolerance.
    fn distance(&self, member: Member, target: &Surface) -> Option<f64> {
        let face = self.face(member);
        match (&face.surface.geometry, &target.geometry) {
            _ if face.surface.form == target.form => Some(0.0),
            (Geometry::Plane(own), Geometry::Plane(target)) if own.normal.cross(&target.normal).norm() <= MOST_TILT => {
                let shadow = || {
                    Extent::of_points(
                        self.scene.corners().map(|corner| corner - own.normal * (own.normal.dot(&corner) - own.offset)),
                    )
                };
                let [low, high] = face
                    .extent
                    .as_ref()
                    .map_or_else(|| shadow().bare_range(&target.normal), |extent| extent.bare_range(&target.normal));
                Some((high - target.offset).max(target.offset - low)).filter(|&distance| distance <= self.tolerance)
            }
            (Geometry::Curved(own), Geometry::Curved(target)) => {
                // A face that is thin beside the tolerance would fit surfaces of quite another shape.
                let limit = (self.tolerance / SAMPLING).min(0.1 * own.embedding.thickness());
                let mut distances = samples(&own.embedding).map(|sample| target.embedding.distance(&sample));
                distances.try_fold(0.0, |furthest: f64, distance| (distance <= limit).then(|| furthest.max(distance)))
            }
            _ => None,
        }
    }

    /// How far a group's faces are from a surface, if that is within the tolerance.
    pub(super) fn deviation(&self, group: usize, target: &Surface) -> Option<f64> {
        self.list[group]
            .members
            .iter()
            .try_fold(0.0, |furthest: f64, &member| Some(furthest.max(self.distance(member, target)?)))
    }

    /// The surface that a group has once it goes to another, if it is there already or may go that far.
    pub(super) fn destination(&self, group: usize, target: Surface) -> Option<Arc<Surface>> {
        if self.list[group].surface.form == target.form {
            return Some(self.list[group].surface.clone());
        }
        (!self.list[group].fixed && self.deviation(group, &target).is_some()).then(|| Arc::new(target))
    }

    /// Moves a group to a surface, if it is there already or may go that far.
    pub(super) fn try_move(&mut self, group: usize, target: Surface) -> bool {
        self.destination(group, target).map(|surface| self.list[group].surface = surface).is_some()
    }

    pub(super) fn join(&mut self, group: usize, target: usize) {
        let members = std::mem::take(&mut self.list[group].members);
        self.list[target].members.extend(members);
        self.list[target].bounds = self.list[target].bounds.union(&self.list[group].bounds);
    }

    pub(super) fn into_moves(self) -> Vec<Move> {
        let members = self.list.iter().flat_map(|group| group.members.iter().map(|&member| (member, &group.surface)));
        let moved = members.filter(|(member, surface)| self.face(*member).surface.form != surface.form);
        let measured = |(member, surface): (Member, &Arc<Surface>)| Move {
            member,
            surface: surface.clone(),
            distance: self.distance(member, surface).unwrap_or(self.tolerance),
        };
        moved.map(measured).collect()
    }
}

/// Points all over the part of a surface that a primitive uses.
fn samples(embedding: &Embedding) -> impl Iterator<Item = Vec3> {
    let levels = if matches!(embedding.outline, Outline::Sphere | Outline::Torus(..)) { 9 } else { 3 };
    (0..24 * levels).filter_map(move |index| {
        let (angle, share) = (TAU * f64::from(index % 24) / 24.0, f64::from(index / 24) / f64::from(levels - 1));
        let polar = |radius: f64| [radius * angle.cos(), radius * angle.sin()];
        Some(embedding.point(match embedding.outline {
            Outline::Sphere => polar((0.25 * TAU * share).tan()),
            Outline::Ruled(_) => [angle, share],
            Outline::Paraboloid | Outline::TwoSheets(_) => polar(1.0 - share),
            Outline::ParabolicCylinder | Outline::HyperbolicCylinder(_) => [angle.cos(), share],
            Outline::Swept(_) => [angle / TAU, share],
            Outline::OneSheet(_) => [angle, 2.0 * share - 1.0],
            Outline::Torus(radius, section) => {
                let around = TAU * share;
                (radius + section[(0, 0)] * around.cos() + section[(0, 1)] * around.sin() > 0.0)
                    .then_some([angle, around])?
            }
        }))
    })
}
