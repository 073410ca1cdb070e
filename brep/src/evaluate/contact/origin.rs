//! Tells the contacts that are exact in the input from those that snapping made.

use selvedge_kernel::number::{Double, Enclosure, Interval};
use selvedge_kernel::polynomial::Form;

use super::{Contact, Kind, find};
use crate::Error;
use crate::csg::Csg;
use crate::geometry::space::Vec3;
use crate::prepare::draft::Draft;

/// The primitives as the input has them.
pub(super) struct Literal {
    /// A leaf that is no solid when it is taken literally, such as a mesh with cracks, is empty here.
    draft: Draft,
    /// For each leaf, whether snapping left all its surfaces as they were.
    unchanged: Vec<bool>,
}

fn forms_by_leaf(draft: &Draft) -> Vec<Vec<&Form>> {
    let mut forms = vec![Vec::new(); draft.roots.len()];
    for body in &draft.bodies {
        forms[body.leaf].extend(body.faces.iter().map(|face| &*face.surface.form));
    }
    forms
}

/// The distance of a point from a surface, to first order.
fn distance(surface: &Form, point: &Vec3) -> f64 {
    let point = <[f64; 3]>::from(*point).map(Interval::exact);
    let value = surface.value(Double, &point);
    value
        .sign()
        .map_or(0.0, |_| value.mid().abs() / Vec3::from(surface.gradient(Double, &point).map(Interval::mid)).norm())
}

impl Literal {
    pub(super) fn new(csg: &Csg, snapped: &Draft) -> Self {
        let mut draft = Draft::of_valid_leaves(csg, 0.0);
        draft.expose_all();
        let unchanged = forms_by_leaf(&draft).iter().zip(forms_by_leaf(snapped)).map(|(a, b)| *a == b).collect();
        Self { draft, unchanged }
    }

    /// For each contact, whether the literal primitives have one of its kind at its place.
    pub(super) fn has(mut self, contacts: &[Contact], tolerance: f64) -> Result<Vec<bool>, Error> {
        let is_certain = |contact: &Contact| contact.leaves.iter().all(|&leaf| self.unchanged[leaf]);
        let mut needed = vec![false; self.unchanged.len()];
        for &leaf in contacts.iter().filter(|contact| !is_certain(contact)).flat_map(|contact| &contact.leaves) {
            needed[leaf] = true;
        }
        self.draft.roots.iter_mut().zip(needed).filter(|(_, needed)| !needed).for_each(|(root, _)| *root = 0);
        let literal = find(self.draft)?;

        let is_found = |contact: &Contact| {
            let is_there = |other: &Contact| match contact.kind {
                Kind::TangentAtPoint | Kind::CurveTangentToSurface => {
                    (other.at - contact.at).norm() <= 16.0 * tolerance
                }
                // Each search gives its own point of a curve or an area.
                _ => {
                    let near = |surface: &Form| distance(surface, &other.at) <= 4.0 * tolerance;
                    other.surfaces.len() >= contact.surfaces.len()
                        && ((other.at - contact.at).norm() <= 16.0 * tolerance
                            || contact.surfaces.iter().all(|surface| near(surface)))
                }
            };
            let first = literal.partition_point(|other| (other.kind, &other.leaves) < (contact.kind, &contact.leaves));
            let mut alike = literal[first..]
                .iter()
                .take_while(|other| (other.kind, &other.leaves) == (contact.kind, &contact.leaves));
            alike.any(is_there)
        };
        Ok(contacts.iter().map(|contact| is_certain(contact) || is_found(contact)).collect())
    }
}
