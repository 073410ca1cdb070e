//! Finds where the faces of different primitives meet in a degenerate way.
//!
//! The evaluator's own sheets, sites and segments do the work, on a scene in which each primitive keeps its whole
//! boundary. A segment's copies then tell which real faces share a curve, and a site's sheets which share a point.

mod curves;
mod origin;
mod points;

use std::collections::HashSet;
use std::sync::Arc;

pub use selvedge_degeneracy::Kind;
use selvedge_kernel::meter::Meter;
use selvedge_kernel::polynomial::Form;
use smallvec::SmallVec;

use crate::boundary::sheet::Sides;
use crate::csg::Csg;
use crate::evaluate::pipeline::with_sheets;
use crate::evaluate::stitch::Network;
use crate::geometry::space::Vec3;
use crate::prepare::draft::Draft;
use crate::prepare::scene::Scene;
use crate::prepare::snap;
use crate::{Error, Warning};

/// One place at which real faces of two or more primitives are not in general position.
#[derive(Clone, Debug, PartialEq)]
pub struct Degeneracy {
    /// How they meet.
    pub kind: Kind,
    /// A point of the contact, rounded.
    pub at: [f64; 3],
    /// The leaves of the tree whose faces meet, in rising order.
    pub primitives: Vec<usize>,
    /// Whether they meet in this way without snapping too.
    pub exact: bool,
}

/// The outcome of a search for degeneracies.
#[derive(Debug)]
pub struct Detection {
    /// The degeneracies, by kind, primitives and place.
    pub result: Result<Vec<Degeneracy>, Error>,
    /// What was wrong with the input, or vanished from it.
    pub warnings: Vec<Warning>,
}

/// A degeneracy of one scene.
struct Contact {
    kind: Kind,
    at: Vec3,
    leaves: Vec<usize>,
    surfaces: Vec<Arc<Form>>,
}

/// A surface, and the leaves that have a real face on it at some place.
#[derive(Clone)]
struct Faces {
    surface: usize,
    leaves: SmallVec<[usize; 2]>,
}

/// Finds the degeneracies among the primitives of a tree, once they are snapped to within `tolerance`. The tree's
/// operators play no part.
pub fn degeneracies(csg: &Csg, tolerance: f64, meter: &Meter) -> Detection {
    let mut warnings = Vec::new();
    let result = meter.run(|| {
        let (mut draft, _) = snap::snap(csg, tolerance)?;
        warnings = std::mem::take(&mut draft.warnings);
        draft.expose_all();
        let literal = (tolerance > 0.0).then(|| origin::Literal::new(csg, &draft));
        let contacts = find(draft)?;
        let exact =
            literal.map_or_else(|| Ok(vec![true; contacts.len()]), |literal| literal.has(&contacts, tolerance))?;
        let degeneracy =
            |(Contact { kind, at, leaves, .. }, exact)| Degeneracy { kind, at: at.into(), primitives: leaves, exact };
        Ok(contacts.into_iter().zip(exact).map(degeneracy).collect())
    });
    Detection { result: result.unwrap_or_else(|interrupt| Err(interrupt.into())), warnings }
}

fn find(draft: Draft) -> Result<Vec<Contact>, Error> {
    let scene = Scene::of_primitives(draft);
    let mut contacts = with_sheets(&scene, &scene.sheets(|_| true), |mut sheets| {
        let network = Network::new(&scene, &mut sheets)?;
        let mut contacts = curves::overlaps(&scene, &sheets);
        contacts.extend(curves::along_segments(&scene, &sheets, &network));
        contacts.extend(points::at_sites(&scene, &sheets, &network));
        Ok(contacts)
    })?;
    // Faces that meet edge to edge on one surface are worth a mention only if their solids share no face.
    let overlaps = contacts.iter().filter(|contact| contact.kind == Kind::CoincidentSurfaces);
    let overlapping: HashSet<_> =
        overlaps.flat_map(|contact| pairs(&contact.leaves).map(|pair| pair.map(|leaf| *leaf))).collect();
    contacts.retain(|contact| {
        let is_tangency = matches!(contact.kind, Kind::TangentAlongCurve | Kind::TangentAtPoint);
        !is_tangency
            || contact.surfaces.len() > 1
            || pairs(&contact.leaves).any(|pair| !overlapping.contains(&pair.map(|leaf| *leaf)))
    });
    contacts.sort_by(|a, b| {
        let by_place = || a.at.iter().partial_cmp(b.at.iter()).unwrap_or(std::cmp::Ordering::Equal);
        (a.kind, &a.leaves).cmp(&(b.kind, &b.leaves)).then_with(by_place)
    });
    contacts.dedup_by(|a, b| (a.kind, &a.leaves, a.at) == (b.kind, &b.leaves, b.at));
    Ok(contacts)
}

impl Faces {
    /// Those of some bodies, unless the horizon is the only one.
    fn of(scene: &Scene, surface: usize, bodies: impl IntoIterator<Item = usize>) -> Option<Self> {
        let real = bodies.into_iter().filter(|&body| scene.horizon != Some(body));
        let mut leaves: SmallVec<_> = real.map(|body| scene.bodies[body].leaf).collect();
        leaves.sort_unstable();
        leaves.dedup();
        (!leaves.is_empty()).then_some(Self { surface, leaves })
    }

    /// Those on one side of an arc.
    fn on_side(scene: &Scene, surface: usize, sides: &Sides, side: usize) -> Option<Self> {
        Self::of(scene, surface, sides.bodies.iter().filter(|(_, on)| *on == side).map(|&(body, _)| body))
    }

    /// Those on either side of an arc.
    fn beside(scene: &Scene, surface: usize, sides: &Sides) -> Option<Self> {
        Self::of(scene, surface, sides.bodies.iter().map(|&(body, _)| body))
    }

    /// Puts the faces that are on one surface together.
    fn gather(all: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut all: Vec<_> = all.into_iter().collect();
        all.sort_by_key(|faces| faces.surface);
        all.dedup_by(|later, earlier| {
            let same = later.surface == earlier.surface;
            if same {
                earlier.leaves.extend(later.leaves.drain(..));
                earlier.leaves.sort_unstable();
                earlier.leaves.dedup();
            }
            same
        });
        all
    }
}

impl Contact {
    /// The contact of some faces, unless they all belong to one primitive.
    fn of<'a>(scene: &Scene, kind: Kind, at: Vec3, faces: impl IntoIterator<Item = &'a Faces>) -> Option<Self> {
        let (mut leaves, mut surfaces) = (Vec::new(), Vec::new());
        for faces in faces {
            leaves.extend(&faces.leaves);
            surfaces.push(scene.forms[faces.surface].clone());
        }
        leaves.sort_unstable();
        leaves.dedup();
        (leaves.len() > 1).then_some(Self { kind, at, leaves, surfaces })
    }
}

/// Each pair of some items, once.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = [&T; 2]> {
    items.iter().enumerate().flat_map(move |(count, later)| items[..count].iter().map(move |earlier| [earlier, later]))
}
