//! The one way from a tree to its boundary and its measures, and from those to what files store.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use selvedge_brep::rounded::Rounded;
use selvedge_brep::{Brep, Detail, MassProperties, Meter, Normals, Rungs, Snapped, evaluate, evaluate_and_keep};
use selvedge_import::Input;
use selvedge_io::{Content, Format, Need, PICTURE_ANGLE};
use selvedge_model::csg::Csg;

use super::history::History;
use super::numbering::Numbering;
use crate::error::failure;
use crate::shape::Flat;
use crate::{Error, Options, Result};

/// What is known of an evaluation, however it ended.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub(crate) seconds: f64,
    pub(crate) snapped: f64,
    pub(crate) rungs: Rungs,
    pub(crate) closed_forms: u64,
    pub(crate) warnings: Vec<String>,
    pub(crate) faceted: Vec<String>,
}

/// A solid in the coordinates that it was evaluated in. Its rigid copies share it.
pub(crate) struct Evaluated {
    pub(crate) brep: Arc<Brep>,
    pub(crate) source: Csg,
    pub(crate) log: Log,
    /// The boundaries among its leaves, and what has become of their faces.
    pub(super) inputs: Vec<Input>,
    pub(super) history: OnceLock<History>,
    /// Kept only for a solid that is handed out.
    tree: Option<Snapped>,
    mass: OnceLock<MassProperties>,
    normals: OnceLock<Normals>,
    numbering: OnceLock<Numbering>,
}

impl Evaluated {
    pub(crate) fn new(mut flat: Flat, options: &Options, meter: &Meter, keep: bool, log: &mut Log) -> Result<Self> {
        (log.warnings, log.faceted) = (flat.messages(&[]), flat.faceted());
        flat.judge(&[], options.strict)?;
        let start = Instant::now();
        let moved = flat.confine(options)?;
        let settings = selvedge_brep::Options { tolerance: flat.tolerance(options) - moved, verify: options.verify };
        let (evaluation, tree) = match keep {
            true => evaluate_and_keep(&flat.csg, &settings, meter),
            false => (evaluate(&flat.csg, &settings, meter), None),
        };
        log.seconds += start.elapsed().as_secs_f64();
        (log.rungs, log.closed_forms) = (meter.rungs(), meter.closed_forms());
        (log.snapped, log.warnings) = (evaluation.snapped + moved, flat.messages(&evaluation.warnings));
        flat.judge(&evaluation.warnings, options.strict)?;
        let this = Self {
            log: log.clone(),
            inputs: flat.inputs,
            ..Self::of(evaluation.result.map_err(failure)?, flat.csg, tree)
        };
        this.check_inputs(&settings, meter)?;
        Ok(this)
    }

    /// Compares an imported boundary with its exact solid, if that is the result. The deep check evaluates each for this.
    fn check_inputs(&self, settings: &selvedge_brep::Options, meter: &Meter) -> Result<()> {
        let is_alone = self.source.nodes.len() == 1;
        for input in self.inputs.iter().filter(|_| is_alone || settings.verify) {
            let (leaf, mut csg) = (&self.source.leaves[input.leaf], Csg::default());
            csg.leaf(leaf.clone());
            let outcome = if is_alone {
                input.check(&self.brep, input.leaf, &self.mass(meter)?)
            } else {
                let brep = evaluate(&csg, &selvedge_brep::Options { verify: false, ..*settings }, meter)
                    .result
                    .map_err(failure)?;
                input.check(&brep, 0, &brep.measure(meter).map_err(failure)?)
            };
            outcome.map_err(|cause| Error::Failed(format!("{}: {cause}", input.label)))?;
        }
        Ok(())
    }

    /// For a boundary that has been found already.
    pub(crate) fn of(brep: Brep, source: Csg, tree: Option<Snapped>) -> Self {
        let (log, inputs, history, mass, normals, numbering) = Default::default();
        Self { brep: brep.into(), mass, source, log, inputs, history, tree, normals, numbering }
    }

    pub(super) fn tree(&self) -> &Snapped {
        self.tree.as_ref().expect("a solid that is handed out keeps its tree")
    }

    pub(super) fn numbering(&self) -> &Numbering {
        self.numbering.get_or_init(|| Numbering::new(&self.brep))
    }

    /// The measures, which are found on the first call.
    pub(crate) fn mass(&self, meter: &Meter) -> Result<MassProperties> {
        if let Some(mass) = self.mass.get() {
            return Ok(*mass);
        }
        let mass = self.brep.measure(meter).map_err(failure)?;
        Ok(*self.mass.get_or_init(|| mass))
    }

    /// The rounded model, which is checked against the measures.
    pub(super) fn rounded(&self, options: &Options, meter: &Meter) -> Result<Rounded> {
        self.brep.rounded(options.resolution, &self.mass(meter)?, meter).map_err(failure)
    }

    /// What the area of a copy whose matrix is not quite a rotation depends on.
    pub(crate) fn normals(&self, meter: &Meter) -> Result<Normals> {
        if let Some(normals) = self.normals.get() {
            return Ok(*normals);
        }
        let normals = self.brep.normals(meter).map_err(failure)?;
        Ok(*self.normals.get_or_init(|| normals))
    }

    /// The forms that some formats store. One that cannot be made is left out, and the first such error is given.
    pub(crate) fn content(&self, formats: &[Format], options: &Options, meter: &Meter) -> (Content, Option<Error>) {
        let (brep, needs) = (&self.brep, |need| formats.iter().any(|format| format.need() == need));
        let only_pictures = formats.iter().all(|&format| format == Format::Png || format.need() != Need::Mesh);
        let detail =
            Detail { angle: options.detail.angle.or(only_pictures.then_some(PICTURE_ANGLE)), ..options.detail };
        let mesh = needs(Need::Mesh).then(|| brep.mesh(detail, meter).map_err(failure)).transpose();
        let rounded = needs(Need::Rounded).then(|| self.rounded(options, meter)).transpose();
        let geometry = needs(Need::Exact).then(|| brep.exact_geometry(meter).map_err(failure)).transpose();
        let lack = mesh.as_ref().err().or(rounded.as_ref().err()).or(geometry.as_ref().err()).cloned();
        let names = || self.source.leaves().iter().map(|leaf| leaf.name.to_string()).collect();
        let exact = geometry.unwrap_or_default().map(|geometry| (brep.clone(), geometry, names()));
        (Content { mesh: mesh.unwrap_or_default(), rounded: rounded.unwrap_or_default(), exact }, lack)
    }
}
