//! Bodies as the evaluator sees them: a list of surface patches, and an answer to what is inside.

use selvedge_kernel::polynomial::Form;
use std::sync::Arc;

use selvedge_kernel::number::{Double, Enclosure, Precision, Sign};
use smallvec::SmallVec;

use super::literal::Literal;
use super::mesh::Mesh;
use super::passage::Passage;
use super::poles::Poles;
use super::rules::Rules;
use super::{Forms, Patch, Probe, Truth};
use crate::csg::Duty;
use crate::geometry::space::{Bounds, BoxTree, Extent};
use crate::prepare::draft::{self, BodyKind, Fill, Rim, Role};

#[derive(Debug)]
enum Inside {
    All(Vec<Literal>),
    Mesh(Box<Mesh>),
    /// With the boxes of its patches.
    Trimmed(Box<Rules>, Box<BoxTree>),
}

#[derive(Debug)]
pub(crate) struct Body {
    /// The leaf of the input that it came from.
    pub(crate) leaf: usize,
    /// Absent for a half-space.
    pub(crate) extent: Option<Extent>,
    pub(crate) patches: Vec<Patch>,
    inside: Inside,
    is_planar: bool,
    /// For a polytope of many planes.
    poles: Option<Box<Poles>>,
    /// For a half-space with a polygon: the sign beyond each plane of its rim.
    beyond: Box<[Sign]>,
}

impl Body {
    /// A half-space has a polygon if some `outline` of planes is given.
    pub(super) fn new(
        body: usize,
        draft: draft::Body,
        passage: Passage,
        outline: &[(Arc<Form>, Sign)],
        forms: &mut Forms,
    ) -> Self {
        let numbers: SmallVec<[_; 8]> = draft.faces.iter().map(|face| forms.number(&face.surface.form)).collect();
        let is_mesh = draft.mesh().is_some();
        let trims = if let BodyKind::Trimmed(own) = &draft.kind { &own.solid.trims[..] } else { &[] };
        let mut literals = Vec::with_capacity(if is_mesh { 0 } else { numbers.len() });
        let mut patches = Vec::with_capacity(numbers.len());
        for (index, (face, &surface)) in draft.faces.into_iter().zip(&numbers).enumerate() {
            let rim: Rim = match &draft.kind {
                // A plane without a polygon takes nothing away.
                BodyKind::Polytope(rims) if rims[index].is_empty() => continue,
                BodyKind::Polytope(rims) => rims[index].iter().map(|&side| numbers[side as usize] as u32).collect(),
                _ => outline.iter().map(|(form, _)| forms.number(form) as u32).collect(),
            };
            if !is_mesh {
                literals.push(Literal::new(&face, surface, forms));
            }
            if face.role != Role::Hidden && (face.extent.is_some() || draft.extent.is_none()) {
                let is_mark = trims.get(index).is_some_and(|trim| trim.duty == Duty::Mark);
                let (is_passed, index) =
                    (is_mark || passage.first_passed.is_some_and(|first| index >= first), index as u32);
                patches.push(Patch {
                    surface,
                    inner: -face.beyond(),
                    geometry: face.surface,
                    body,
                    index,
                    is_passed,
                    is_endless: matches!(draft.kind, BodyKind::Half),
                    rim,
                    extent: face.extent,
                });
            }
        }
        let is_planar = trims.is_empty() && literals.iter().all(|literal| literal.geometry.as_plane().is_some());
        let sides = literals.iter().map(|literal| (&*literal.geometry.form, literal.sign));
        let poles =
            draft.extent.as_ref().filter(|_| is_planar).and_then(|extent| Poles::new(sides, extent)).map(Box::new);
        let inside = match draft.kind {
            BodyKind::Mesh(mesh) => Inside::Mesh(Box::new(Mesh::new(mesh, passage))),
            BodyKind::Trimmed(own) => {
                let mut walls = Vec::from_iter(own.solid.trims.iter().map(|trim| trim.wall).zip(literals));
                walls.sort_by_key(|(wall, _)| *wall);
                walls.dedup_by_key(|(wall, _)| *wall);
                let rules = Rules::new(own, walls.into_iter().map(|(_, literal)| literal).collect());
                Inside::Trimmed(rules.into(), BoxTree::new(patches.iter().map(|patch| *patch.bounds())).into())
            }
            _ => Inside::All(literals),
        };
        let beyond = outline.iter().map(|(_, sign)| *sign).collect();
        Self { leaf: draft.leaf, extent: draft.extent, patches, inside, is_planar, poles, beyond }
    }

    pub(crate) fn mesh(&self) -> Option<&Mesh> {
        if let Inside::Mesh(mesh) = &self.inside { Some(mesh) } else { None }
    }

    pub(crate) fn is_curved(&self) -> bool {
        !self.is_planar
    }

    pub(crate) fn is_trimmed(&self) -> bool {
        matches!(self.inside, Inside::Trimmed(..))
    }

    pub(crate) fn is_mesh(&self) -> bool {
        matches!(self.inside, Inside::Mesh(_))
    }

    /// On which sides of a probe a patch, if it is there, bounds the body. A triangle may be buried in its own mesh.
    pub(super) fn is_bounded_at<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        match &self.inside {
            Inside::Mesh(mesh) if mesh.fill == Fill::Winding => self.contains(probe).changes(),
            _ => Truth::TRUE,
        }
    }

    fn literals(&self) -> &[Literal] {
        match &self.inside {
            Inside::All(literals) => literals,
            Inside::Mesh(_) => &[],
            Inside::Trimmed(rules, _) => &rules.walls,
        }
    }

    /// The forms that tell its branches apart, and with `tori` those for the sheets of its tori. They have no patches.
    pub(crate) fn separators(&self, tori: bool) -> impl Iterator<Item = usize> {
        self.literals().iter().flat_map(move |literal| {
            let branches = literal.branch.iter().flat_map(|branch| branch.separators().copied());
            branches.chain(literal.separator.filter(|_| tori).map(|(form, _)| form))
        })
    }

    /// The patch of one of the draft's faces, if it has one.
    pub(crate) fn patch(&self, face: usize) -> Option<&Patch> {
        self.patches.binary_search_by_key(&face, |patch| patch.index as usize).ok().map(|found| &self.patches[found])
    }

    /// The patches whose boxes meet a box.
    pub(crate) fn patches_near(&self, bounds: &Bounds) -> SmallVec<[&Patch; 8]> {
        match &self.inside {
            Inside::All(_) => self.patches.iter().filter(|patch| patch.bounds().meets(bounds)).collect(),
            Inside::Mesh(mesh) => mesh.patches_near(bounds, &self.patches).collect(),
            Inside::Trimmed(_, boxes) => boxes.meeting(bounds).into_iter().map(|index| &self.patches[index]).collect(),
        }
    }

    /// True only if two of its patches cannot cut each other: trims that are apart, or triangles with one corner in common.
    pub(crate) fn are_apart(&self, patches: [&Patch; 2]) -> bool {
        match &self.inside {
            Inside::All(_) => false,
            Inside::Mesh(mesh) => mesh.share_only_a_corner(patches),
            Inside::Trimmed(rules, _) => !rules.may_meet(patches),
        }
    }

    /// Whether an extent is wholly inside the body or wholly outside, where a cheap bound proves either.
    pub(crate) fn holds_over(&self, extent: &Extent) -> Option<bool> {
        let (Inside::All(literals), mut all) = (&self.inside, true) else { return None };
        for literal in literals {
            match literal.holds_over(extent) {
                Some(false) => return Some(false),
                holds => all &= holds.is_some(),
            }
        }
        all.then_some(true)
    }

    /// Where the probe is inside the body.
    pub(crate) fn contains<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        match &self.inside {
            Inside::All(literals) if self.is_planar => {
                let side = |own: &Literal| (own.surface, own.sign);
                let is_own = |patch: &&&Patch| self.patches.as_ptr_range().contains(&std::ptr::from_ref(**patch));
                let mut only = probe.only.iter().filter(is_own).map(|patch| (patch.surface, patch.inner)).peekable();
                match &self.poles {
                    _ if only.peek().is_some() => {
                        only.fold(Truth::TRUE, |all, (plane, sign)| all & probe.has_sign(plane, sign))
                    }
                    Some(poles) => {
                        poles.hold(&probe.bounds, |plane| probe.is_within(std::iter::once(side(&literals[plane]))))
                    }
                    None => probe.is_within(literals.iter().map(side)),
                }
            }
            Inside::All(literals) => all(literals.iter().map(|literal| literal.holds(probe))),
            Inside::Mesh(mesh) => mesh.contains(probe, &self.patches),
            Inside::Trimmed(rules, _) => rules.contains(probe),
        }
    }

    /// The same, without the boxes of a mesh's triangles. A body that snapping left no faces is empty.
    pub(super) fn contains_without_boxes<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        match &self.inside {
            Inside::All(literals) if literals.is_empty() => Truth::FALSE,
            Inside::All(literals) if self.is_planar => {
                probe.is_within(literals.iter().map(|own| (own.surface, own.sign)))
            }
            Inside::All(_) | Inside::Trimmed(..) => self.contains(probe),
            Inside::Mesh(mesh) => mesh.contains_without_boxes(probe, &self.patches),
        }
    }

    /// On which sides of the probe's curve a patch of its own surface lies.
    pub(crate) fn covers<P: Precision>(&self, probe: &Probe<P>, patch: &Patch) -> Truth {
        // Only what meets a half-space's polygon is known to be on the probe, so nothing can be told beyond that.
        let is_beyond = |(&side, &sign): (&u32, &Sign)| {
            probe.forms[side as usize].value(probe.p, &probe.point).sign() == Some(sign)
        };
        match &self.inside {
            Inside::All(_) if patch.rim.iter().zip(&self.beyond).any(is_beyond) => Truth::FALSE,
            Inside::All(_) => self.contains(probe).changes(),
            Inside::Trimmed(rules, _) => rules.covers(probe),
            Inside::Mesh(mesh) => {
                mesh.under(probe, &self.patches, |other| other.surface == patch.surface && !other.is_passed)
            }
        }
    }

    /// Whether the probe's curve, which is on a patch's surface, is on the patch or its rim.
    pub(crate) fn touches<P: Precision>(&self, probe: &Probe<P>, patch: &Patch) -> Option<bool> {
        match &self.inside {
            Inside::All(literals) => {
                let others = literals.iter().filter(|literal| !probe.is_on(literal.surface));
                let on_sheet = literals.get(patch.index as usize).map_or(Truth::TRUE, |own| own.on_sheet(probe));
                (all(others.map(|literal| literal.holds(probe))) & on_sheet).anywhere()
            }
            Inside::Mesh(mesh) => mesh.under(probe, &self.patches, |other| other.surface == patch.surface).anywhere(),
            Inside::Trimmed(rules, _) => rules.touches(probe, patch),
        }
    }

    /// False only if a point of a patch's surface is certainly off the patch and its rim.
    pub(crate) fn may_touch(&self, probe: &Probe<Double>, patch: &Patch) -> bool {
        patch.range().meets(&probe.bounds)
            && match &self.inside {
                Inside::All(_) if self.poles.is_some() => self.contains(probe) != Truth::FALSE,
                Inside::All(literals) => literals
                    .iter()
                    .all(|literal| literal.surface == patch.surface || literal.holds(probe) != Truth::FALSE),
                Inside::Mesh(mesh) => mesh.may_touch(patch, &probe.point),
                Inside::Trimmed(rules, _) => rules.may_touch(&probe.bounds, patch),
            }
    }
}

fn all(mut values: impl Iterator<Item = Truth>) -> Truth {
    values
        .try_fold(Truth::TRUE, |all, value| Some(all & value).filter(|&all| all != Truth::FALSE))
        .unwrap_or(Truth::FALSE)
}
