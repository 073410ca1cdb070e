//! Puts a polytope's corners on the planes that they miss only by the rounding of their numbers, and its planes through
//! such corners of its neighbours. Left open, those contacts give slivers and necks that no other program can hold.
//!
//! Its planes keep their directions, so that four planes through one point is a linear equation in how far they shift.

use std::array::from_fn;
use std::sync::Arc;

use rug::Rational;
use selvedge_kernel::meter::checkpoint;

use super::equations::{Equation, MOST_BITS, System};
use super::groups::Move;
use super::mates::{Mates, Member};
use super::neighbours::Touch;
use super::settle;
use crate::csg::{Csg, Vector};
use crate::geometry::space::{Bounds, BoxTree, Vec3};
use crate::geometry::surface::{Plane, Surface};
use crate::prepare::draft::{BodyKind, Draft, Role};

/// A polytope with more faces stays as it is.
const MOST_FACES: usize = 8;

/// So does one with more neighbours.
const MOST_NEIGHBOURS: usize = 32;

/// How many times as far as the widest gap a plane may shift.
const LEVER: f64 = 8.0;

/// The widest gap that is rounding. Lengths keep 11 decimals, and files have about 15 digits.
fn noise(bounds: &Bounds, tolerance: f64) -> f64 {
    (1e-10 * bounds.reach().max(1.0)).min(1e-3 * tolerance)
}

/// Returns whether anything moved.
pub(super) fn close(draft: &mut Draft, csg: &Csg, mates: &Mates, touches: &[Touch]) -> bool {
    let is_close = |touch: &&Touch| touch.width <= noise(&mates.bounds(draft, touch.flat), mates.tolerance);
    let mut bodies: Vec<_> = touches.iter().filter(is_close).flat_map(|touch| [touch.body, touch.flat[0]]).collect();
    bodies.retain(|&body| {
        matches!(draft.bodies[body].kind, BodyKind::Polytope(_)) && draft.bodies[body].faces.len() <= MOST_FACES
    });
    if bodies.is_empty() {
        return false;
    }
    bodies.sort_unstable();
    bodies.dedup();
    let bounds = draft.bodies.iter().map(|body| body.extent.as_ref().map_or(mates.scene, |extent| extent.bounds));
    let (boxes, mut has_moved) = (BoxTree::new(bounds), false);
    // What comes later in a tree is more often what was turned into place.
    for body in bodies.into_iter().rev() {
        checkpoint();
        let near = boxes.meeting(&boxes.bounds(body).grown(mates.tolerance));
        let noise = noise(boxes.bounds(body), mates.tolerance);
        if let Some(moves) = (Shifting { draft, mates, body, near: &near, noise }).moves() {
            settle::apply(draft, csg, moves);
            has_moved = true;
        }
    }
    has_moved
}

/// One polytope among its neighbours, which stay.
struct Shifting<'a> {
    draft: &'a Draft,
    mates: &'a Mates,
    body: usize,
    /// It is one of them.
    near: &'a [usize],
    noise: f64,
}

/// The size of a plane's coefficients, by which its shift is about a length.
fn scale(plane: &Plane) -> Rational {
    plane.exact_normal().0.map(Rational::abs).into_iter().max().unwrap_or_default()
}

impl Shifting<'_> {
    fn plane(&self, member: Member) -> &Plane {
        self.draft.face(member).surface.as_plane().expect("only polytopes and half-spaces are near")
    }

    fn faces(&self, body: usize) -> impl Iterator<Item = Member> + use<> {
        (0..self.draft.bodies[body].faces.len()).map(move |face| [body, face])
    }

    fn is_same(&self, a: Member, b: Member) -> bool {
        self.draft.face(a).surface.form == self.draft.face(b).surface.form
    }

    /// Each corner of a body, with three of its faces.
    fn corners(&self, body: usize) -> Vec<(Vec3, [Member; 3])> {
        let BodyKind::Polytope(rims) = &self.draft.bodies[body].kind else { return Vec::new() };
        let mut corners = Vec::new();
        for ((face, rim), own) in self.draft.bodies[body].faces.iter().zip(rims).zip(0..) {
            for (index, &at) in face.extent.iter().flat_map(|extent| &extent.points).enumerate().take(rim.len()) {
                let [a, b] = [index, (index + 1) % rim.len()].map(|side| rim[side] as usize);
                corners.extend((own < a.min(b)).then_some((at, [own, a, b].map(|face| [body, face]))));
            }
        }
        corners
    }

    /// The four planes of each corner of one body that is on a face of another, or nearly.
    fn contacts(&self, [own, other]: [usize; 2]) -> Vec<[Member; 4]> {
        let mut contacts = Vec::new();
        for (at, [a, b, c]) in self.corners(own) {
            let holds = |&face: &Member| {
                (self.plane(face).normal.dot(&at) - self.plane(face).offset).abs() <= self.noise
                    && self.mates.bounds(self.draft, face).meets(&Bounds::of_points([&at]))
                    && ![a, b, c].into_iter().any(|own| self.is_same(own, face))
            };
            contacts.extend(self.faces(other).filter(holds).map(|face| [a, b, c, face]));
        }
        contacts
    }

    /// That the determinant of four planes is zero.
    fn equation(&self, faces: [Member; 4], is_free: &[bool]) -> Equation<MOST_FACES> {
        let normals: [Vector; 4] = faces.map(|face| self.plane(face).exact_normal());
        let mut equation = Equation { coefficients: from_fn(|_| Rational::new()), constant: Rational::new() };
        for (index, face) in faces.into_iter().enumerate() {
            let [a, b, c] = [1, 2, 3].map(|step| &normals[(index + step) % 4]);
            let cofactor = a.dot(&b.cross(c)) * if index % 2 == 0 { 1 } else { -1 };
            if face[0] == self.body && is_free[face[1]] {
                equation.coefficients[face[1]] = scale(self.plane(face)) * &cofactor;
            }
            equation.constant -= cofactor * &self.plane(face).coefficients[3];
        }
        equation
    }

    fn moves(&self) -> Option<Vec<Move>> {
        let Self { draft, mates, body, near, .. } = *self;
        let is_plain = |&other: &usize| matches!(draft.bodies[other].kind, BodyKind::Polytope(_) | BodyKind::Half);
        (near.len() <= MOST_NEIGHBOURS && near.iter().all(is_plain)).then_some(())?;
        let is_shared =
            |own| near.iter().flat_map(|&other| self.faces(other)).any(|face| face != own && self.is_same(own, face));
        let is_free = Vec::from_iter(self.faces(body).map(|own| draft.face(own).role == Role::Free && !is_shared(own)));
        is_free.contains(&true).then_some(())?;

        let (mut held, mut open) = (Vec::new(), Vec::new());
        for pair @ [own, other] in near.iter().flat_map(|&other| [[body, other], [other, body]]) {
            for equation in self.contacts(pair).into_iter().map(|faces| self.equation(faces, &is_free)) {
                if equation.constant.is_zero() {
                    held.push(equation);
                } else if mates.unit(draft, [own, 0]) != mates.unit(draft, [other, 0]) {
                    open.push(equation);
                }
            }
        }
        (!open.is_empty()).then_some(())?;
        let budget = (LEVER * self.noise).min(mates.tolerance - draft.drift[draft.bodies[body].leaf]);
        let is_slight =
            |shift: &Rational| shift.to_f64().abs() <= budget && shift.denom().significant_bits() <= MOST_BITS;
        let mut system = held.into_iter().try_fold(System::new(from_fn(|_| Rational::new()), 0), System::with)?;
        for equation in open {
            system = system.clone().with(equation).filter(|new| new.values.iter().all(is_slight)).unwrap_or(system);
        }
        let shifted = |(member, shift): (Member, &Rational)| {
            let plane = self.plane(member);
            let offset = -(scale(plane) * shift + &plane.coefficients[3]);
            let surface = Arc::new(Surface::half_space(&plane.exact_normal(), &offset)?);
            Some(Move { member, surface, distance: shift.to_f64().abs() })
        };
        let moves = self.faces(body).zip(&system.values).filter(|(_, shift)| !shift.is_zero()).map(shifted);
        moves.collect::<Option<Vec<_>>>().filter(|moves| !moves.is_empty())
    }
}
