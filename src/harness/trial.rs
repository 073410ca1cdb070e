//! Runs the detector and the evaluator on the scenes of one case, and judges what they give.

use std::time::Instant;

use selvedge_brep::{Degeneracy, Meter, Options, degeneracies, evaluate};
use selvedge_model::csg::Csg;
use selvedge_model::{Assembly, Grouping, Selection};

use super::generator::{Planted, Scene};
use crate::{Measures, Rungs};

/// What is true of one scene, and how it went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// Its region in the database.
    pub region: &'static str,
    /// How far its last primitive is from the degenerate place.
    pub offset: f64,
    /// Whether that is exactly 0.
    pub degenerate: bool,
    /// Where its degeneracy is, if that is a single point.
    pub at: Option<[f64; 3]>,
    /// Those of its solid, if they were asked for.
    pub measures: Option<Measures>,
    /// What the detector or the evaluator got wrong.
    pub error: Option<String>,
    /// The detector's time.
    pub detect_seconds: f64,
    /// The evaluator's time.
    pub evaluate_seconds: f64,
    /// The questions of both.
    pub rungs: Rungs,
}

/// The scenes are read back from their text, so that what is tested is what is exported.
fn read(case: &Planted, scene: &Scene) -> Result<Csg, String> {
    let graph = selvedge_io::parse(&case.name, case.database.as_bytes()).map_err(|error| error.to_string())?;
    let selection = Selection {
        objects: vec![scene.region.into()],
        grouping: Grouping::Fused,
        tolerance: 0.0,
        ..Selection::default()
    };
    let assembly = Assembly::new(&graph.into(), &selection).map_err(|error| error.to_string())?;
    let lowered =
        assembly.lower(assembly.parts().first().ok_or("the scene has no part")?).map_err(|error| error.to_string())?;
    lowered.warnings.first().map_or(Ok(()), |warning| Err(warning.message.clone()))?;
    Ok(lowered.csg)
}

fn judge(case: &Planted, scene: &Scene, found: &[Degeneracy]) -> Result<(), String> {
    let kind = case.recipe.kind;
    let mut alike = found.iter().filter(|degeneracy| degeneracy.kind == kind);
    let is_planted = |degeneracy: &Degeneracy| {
        let is_there = |at: [f64; 3]| (0..3).all(|i| (degeneracy.at[i] - at[i]).abs() < 1e-8);
        degeneracy.primitives.len() == case.primitives.len() && case.at.is_none_or(is_there)
    };
    match scene.is_degenerate() {
        true => alike.any(is_planted).then_some(()).ok_or(format!("the detector misses the {kind}")),
        false => {
            alike.next().map_or(Ok(()), |false_one| Err(format!("the detector reports {kind} at {:?}", false_one.at)))
        }
    }
}

impl Trial {
    pub(super) fn new(case: &Planted, scene: &Scene, meter: &Meter, measures: bool) -> Self {
        let mut trial = Self {
            region: scene.region,
            offset: scene.offset().to_f64(),
            degenerate: scene.is_degenerate(),
            at: case.at.filter(|_| scene.is_degenerate()),
            measures: None,
            error: None,
            detect_seconds: 0.0,
            evaluate_seconds: 0.0,
            rungs: Rungs::default(),
        };
        trial.error = trial.run(case, scene, meter, measures).err();
        Self { rungs: Rungs::new(meter.rungs(), meter.closed_forms()), ..trial }
    }

    fn run(&mut self, case: &Planted, scene: &Scene, meter: &Meter, measures: bool) -> Result<(), String> {
        let (csg, start) = (read(case, scene)?, Instant::now());
        let found = degeneracies(&csg, 0.0, meter).result;
        self.detect_seconds = start.elapsed().as_secs_f64();
        judge(case, scene, &found.map_err(|error| format!("the detector fails: {error}"))?)?;

        let evaluation = evaluate(&csg, &Options { tolerance: 0.0, verify: true }, meter);
        self.evaluate_seconds = start.elapsed().as_secs_f64() - self.detect_seconds;
        evaluation.warnings.first().map_or(Ok(()), |warning| Err(warning.message.clone()))?;
        let brep = evaluation.result.map_err(|error| format!("the evaluator fails: {error}"))?;
        if brep.is_empty() {
            return Err("the evaluator finds no solid".into());
        }
        if measures {
            let mass = brep.measure(meter).map_err(|error| format!("measuring fails: {error}"))?;
            self.measures = Some(Measures::new(brep.counts(), &mass));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Surface;
    use crate::harness::generator::{Generator, SCENES};

    #[test]
    fn a_missed_degeneracy_and_a_false_one_both_fail() {
        let generator = Generator::new(0, |recipe| recipe.surfaces == [Surface::Plane, Surface::Ellipsoid]);
        let (case, [exact, near, ..]) = (generator.case(0), &SCENES);
        let found = degeneracies(&read(&case, exact).unwrap(), 0.0, &Meter::new(None)).result.unwrap();
        assert_eq!(judge(&case, exact, &found), Ok(()));
        assert!(judge(&case, exact, &[]).is_err() && judge(&case, near, &found).is_err());
        assert!(judge(&case, exact, &[Degeneracy { at: [99.0; 3], ..found[0].clone() }]).is_err());
    }
}
