//! The pipeline: snap, faces, stitch, check.

use smallvec::SmallVec;
use std::sync::{Arc, OnceLock};

use selvedge_kernel::meter::{Meter, report};

use selvedge_kernel::polynomial::Form;

use crate::boundary::check;
use crate::boundary::flat::Planes;
use crate::boundary::sheet::Sheet;
use crate::csg::{Affine, Csg, Leaf, Primitive, Settled};
use crate::evaluate::edit::Edit;
use crate::evaluate::stitch;
use crate::geometry::space::{Bounds, Extent};
use crate::geometry::surface::OnSeam;
use crate::prepare::draft::{Draft, Earlier};
use crate::prepare::scene::{Patch, Scene};
use crate::prepare::snap::{self, Open};
use crate::{Brep, Error, Warning, parallel};

/// How to evaluate a tree.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The furthest, in millimetres, that snapping may move a surface. At 0, only what is exactly equal merges.
    pub tolerance: f64,
    /// Whether to compare the result with the tree along many lines, beyond the few that are always tried.
    pub verify: bool,
}

/// The outcome of evaluating a tree.
#[derive(Debug)]
pub struct Evaluation {
    /// The checked boundary.
    pub result: Result<Brep, Error>,
    /// The furthest that snapping moved a surface.
    pub snapped: f64,
    /// What was wrong with the input, or vanished from it.
    pub warnings: Vec<Warning>,
}

/// A tree as snapping left it: exactly the solid whose boundary was found.
#[derive(Debug)]
pub struct Snapped {
    pub(crate) draft: Arc<Draft>,
    scene: OnceLock<Scene>,
}

impl Snapped {
    pub(crate) fn new(draft: Draft) -> Self {
        Self { draft: Arc::new(draft), scene: OnceLock::new() }
    }

    /// It is made when it is first asked for, under the caller's meter.
    pub(crate) fn scene(&self) -> &Scene {
        parallel::once(&self.scene, || Scene::new(Draft::clone(&self.draft)))
    }

    /// The tree that this came from, with leaves that never snap to each other again. They keep its boundary, so that
    /// a small change to it need not find all of that again.
    pub fn settle(&self, source: &Csg, boundary: Arc<Brep>) -> Csg {
        let earlier = Arc::new(Earlier { draft: self.draft.clone(), nodes: source.nodes.clone(), boundary });
        let unmoved = Arc::new(Affine::identity());
        let leaves = source.leaves.iter().enumerate().map(|(leaf, Leaf { name, .. })| Leaf {
            name: name.clone(),
            primitive: Arc::new(Primitive::Settled(Settled { draft: earlier.clone(), leaf })),
            placement: unmoved.clone(),
        });
        Csg { nodes: source.nodes.clone(), leaves: leaves.collect(), ..Csg::default() }
    }
}

/// Evaluates a tree into its exact boundary. Its surfaces run in parallel on the current rayon pool.
pub fn evaluate(csg: &Csg, options: &Options, meter: &Meter) -> Evaluation {
    run(csg, options, meter, false).0
}

/// The same, and keeps the snapped tree if there is a boundary.
pub fn evaluate_and_keep(csg: &Csg, options: &Options, meter: &Meter) -> (Evaluation, Option<Snapped>) {
    let (evaluation, kept) = run(csg, options, meter, true);
    (evaluation, kept.map(Snapped::new))
}

/// Why the first leaf that describes no solid does not, if there is one. Nothing is snapped for this.
pub fn fault(csg: &Csg) -> Option<String> {
    match Draft::new(csg, 0.0) {
        Ok(draft) => draft.warnings.into_iter().find(|warning| warning.invalid).map(|warning| warning.message),
        Err(error) => Some(error.to_string()),
    }
}

/// The least and the greatest corner of a box about one primitive. It is infinite if that has a half-space, and inside out
/// if it is empty.
pub fn rough_box(leaf: &Leaf, tolerance: f64) -> Result<[[f64; 3]; 2], Error> {
    let mut csg = Csg::default();
    csg.leaf(leaf.clone());
    let draft = Draft::new(&csg, tolerance)?;
    let is_endless = draft.bodies.iter().any(|body| body.extent.is_none() && !body.has_vanished());
    let Bounds { low, high } = if is_endless { Bounds::ALL } else { draft.bounds() };
    Ok([low, high])
}

/// The boundary that is found when every plane gets a chart. It is slow, and there to test the path for planes.
#[doc(hidden)]
pub fn evaluate_with_charts(csg: &Csg, tolerance: f64, meter: &Meter) -> Result<Brep, Error> {
    meter.run(|| boundary(&Scene::charted(snap::snap(csg, tolerance)?.0)))?
}

/// The boundary that is found when no box rules anything out. It is slow, and there to test the boxes.
#[doc(hidden)]
pub fn evaluate_without_pruning(csg: &Csg, tolerance: f64, meter: &Meter) -> Result<Brep, Error> {
    meter.run(|| {
        let (mut draft, _) = snap::snap(csg, tolerance)?;
        draft.expose_all();
        let all = Bounds::union_of(draft.bodies.iter().filter_map(|body| Some(body.extent.as_ref()?.bounds)));
        let all = Extent::of_points(all.grown(all.diagonal()).corners());
        for body in &mut draft.bodies {
            let extents = body.faces.iter_mut().map(|face| &mut face.extent).chain([&mut body.extent]);
            extents.flatten().for_each(|extent| *extent = all.clone());
        }
        boundary(&Scene::charted(draft))
    })?
}

/// What a tree's evaluation has to say, however it ends.
#[derive(Default)]
struct Notes {
    snapped: f64,
    warnings: Vec<Warning>,
}

fn run(csg: &Csg, options: &Options, meter: &Meter, keep: bool) -> (Evaluation, Option<Draft>) {
    let mut notes = Notes::default();
    let outcome = meter.run(|| {
        report("snapping", 0, 1);
        let edit = (!options.verify).then(|| Edit::of(csg, options.tolerance)).flatten();
        if let Some(edit) = edit
            && let Some((brep, local)) = by_edit(&edit, options, &mut notes)?
        {
            return Ok((brep, keep.then(|| edit.whole_draft(&local))));
        }
        let (draft, open) = snap::snap(csg, options.tolerance)?;
        let kept = keep.then(|| draft.clone());
        Ok((checked(csg, draft, &open, &[], options, &mut notes)?, kept))
    });
    let (result, kept) = match outcome.unwrap_or_else(|interrupt| Err(interrupt.into())) {
        Ok((brep, kept)) => (Ok(brep), kept),
        Err(error) => (Err(error), None),
    };
    (Evaluation { result, snapped: notes.snapped, warnings: notes.warnings }, kept)
}

/// The boundary after an edit, and the snapped draft of its local tree, unless the whole tree has to be evaluated.
fn by_edit(edit: &Edit, options: &Options, notes: &mut Notes) -> Result<Option<(Brep, Draft)>, Error> {
    let (draft, open) = snap::snap(&edit.local, options.tolerance)?;
    let mut confined = draft.clone();
    if edit.confine(&mut confined).is_none() {
        return Ok(None);
    }
    let Some(mut brep) = edit.splice(checked(&edit.local, confined, &open, &edit.planes(), options, notes)?) else {
        return Ok(None);
    };
    stitch::build_shells(&mut brep)?;
    check::topology(&brep)?;
    Ok(Some((brep, draft)))
}

/// The checked boundary of a snapped draft, in which some planes get charts in any case.
fn checked(
    csg: &Csg,
    mut draft: Draft,
    open: &Open,
    charted: &[Arc<Form>],
    options: &Options,
    notes: &mut Notes,
) -> Result<Brep, Error> {
    *notes = Notes { snapped: draft.moved, warnings: std::mem::take(&mut draft.warnings) };
    let scene = Scene::new(draft);
    let brep = boundary_with_charts_on(&scene, charted)?;
    let lines = if options.verify { check::MANY_LINES } else { check::FEW_LINES };
    let (topology, witnesses) =
        parallel::both(brep.faces.len() > 1000, || check::topology(&brep), || check::witnesses(&brep, &scene, lines));
    topology.and(witnesses)?;
    if options.verify {
        check::against_tree(&brep, &scene)?;
    }
    let faces = brep.faces.values().filter_map(|face| Some((brep.surface_number(face)?, face.bounds)));
    notes.warnings.extend(open.warning(csg, &scene, faces));
    Ok(brep)
}

pub(crate) fn boundary(scene: &Scene) -> Result<Brep, Error> {
    boundary_with_charts_on(scene, &[])
}

fn boundary_with_charts_on(scene: &Scene, charted: &[Arc<Form>]) -> Result<Brep, Error> {
    let planes = Planes::new(scene, charted);
    let patches = scene.sheets(|surface| planes.is_charted(surface));
    // Stitching frees the planes before memory is at its peak. A second round is rare.
    let mut first = Some(planes);
    with_sheets(scene, &patches, |sheets| {
        stitch::stitch(scene, first.take().unwrap_or_else(|| Planes::new(scene, charted)), sheets)
    })?
}

/// A vertex that one sheet brings to another can fall on that one's seam. Then all sheets get new seams.
pub(crate) fn with_sheets<T>(
    scene: &Scene,
    patches: &[SmallVec<[&Patch; 2]>],
    mut join: impl FnMut(Vec<Sheet>) -> Result<T, OnSeam>,
) -> Result<T, Error> {
    let mut with_seams = |first_twist| {
        let sheets = parallel::stage("faces", patches.len(), |index| Sheet::new(scene, &patches[index], first_twist));
        report("stitching", 0, 1);
        join(sheets)
    };
    (0..16)
        .find_map(|round| with_seams(7 * round).ok())
        .ok_or_else(|| Error::Failed("no seams are clear of all vertices".into()))
}
