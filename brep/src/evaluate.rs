//! The pipeline: snap, faces, stitch, check.

use selvedge_kernel::meter::Meter;

use crate::csg::Csg;
use crate::draft::Draft;
use crate::scene::Scene;
use crate::sheet::Sheet;
use crate::surface::OnSeam;
use crate::{Brep, Error, Warning, check, parallel, snap, stitch};

/// How to evaluate a tree.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The furthest, in millimetres, that snapping may move a surface. At 0, only what is exactly equal merges.
    pub tolerance: f64,
    /// Whether to compare the result with the tree along many lines, beyond the check of its topology.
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

/// Evaluates a tree into its exact boundary. Its surfaces run in parallel on the current rayon pool.
pub fn evaluate(csg: &Csg, options: &Options, meter: &Meter) -> Evaluation {
    let (mut snapped, mut warnings) = (0.0, Vec::new());
    let result = meter.run(|| {
        let mut draft = Draft::new(csg, options.tolerance)?;
        snap::snap(&mut draft, csg, options.tolerance);
        (snapped, warnings) = (draft.moved, std::mem::take(&mut draft.warnings));
        let scene = Scene::new(draft);
        let brep = boundary(&scene)?;
        check::topology(&brep)?;
        if options.verify {
            check::against_tree(&brep, &scene)?;
        }
        Ok(brep)
    });
    Evaluation { result: result.unwrap_or_else(|interrupt| Err(interrupt.into())), snapped, warnings }
}

pub(crate) fn boundary(scene: &Scene) -> Result<Brep, Error> {
    with_sheets(scene, |sheets| stitch::stitch(scene, sheets))?
}

/// A vertex that one sheet brings to another can fall on that one's seam. Then all sheets get new seams.
pub(crate) fn with_sheets<T>(scene: &Scene, join: impl Fn(Vec<Sheet>) -> Result<T, OnSeam>) -> Result<T, Error> {
    let patches = scene.sheets();
    let with_seams =
        |first_twist| join(parallel::map(patches.len(), |index| Sheet::new(scene, &patches[index], first_twist)));
    (0..16)
        .find_map(|round| with_seams(7 * round).ok())
        .ok_or_else(|| Error::Failed("no seams are clear of all vertices".into()))
}
