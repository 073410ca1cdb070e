//! Runs the detector and the evaluator on the scenes of one case, and judges what they give.

use std::time::Instant;

use selvedge_brep::csg::Csg;
use selvedge_brep::{Degeneracy, Meter, Options, degeneracies, evaluate};
use selvedge_io::{Assembly, Database, Grouping, Selection};
use serde::Serialize;

use crate::cli::limits::Limits;
use crate::harness::{Case, SCENES, Scene, Surface};

/// What is true of a scene. The fields are those of `expected.jsonl`.
#[derive(Serialize)]
pub struct Answer {
    pub file: String,
    pub region: &'static str,
    pub kind: &'static str,
    pub surfaces: Vec<Surface>,
    primitives: Vec<String>,
    offset: f64,
    degenerate: bool,
    at: Option<[f64; 3]>,
    #[serde(flatten)]
    solid: Option<Measures>,
}

#[derive(Serialize)]
struct Measures {
    volume: f64,
    area: f64,
    solids: usize,
    shells: usize,
    faces: usize,
    edges: usize,
    vertices: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Rungs {
    pub interval: u64,
    pub sturm: u64,
    pub rur: u64,
}

/// How one scene went. The fields are those of `--json`.
#[derive(Serialize)]
pub struct Trial {
    #[serde(flatten)]
    pub answer: Answer,
    pub error: Option<String>,
    pub detect_seconds: f64,
    pub evaluate_seconds: f64,
    pub rungs: Rungs,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub limits: Limits,
    pub measures: bool,
}

/// The scenes are read back from their text, so that what is tested is what is exported.
fn read(case: &Case, scene: &Scene) -> Result<Csg, String> {
    let database = Database::parse(&case.name, case.database.as_bytes()).map_err(|error| error.to_string())?;
    let selection =
        Selection { objects: vec![scene.region.into()], grouping: Grouping::Fused, air: false, tolerance: 0.0 };
    let assembly = Assembly::new(&database, &selection).map_err(|error| error.to_string())?;
    let lowered =
        assembly.lower(assembly.parts().first().ok_or("the scene has no part")?).map_err(|error| error.to_string())?;
    lowered.notices.first().map_or(Ok(()), |notice| Err(notice.message.clone()))?;
    Ok(lowered.csg)
}

fn judge(case: &Case, scene: &Scene, found: &[Degeneracy]) -> Result<(), String> {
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
    /// The first `count` scenes of a case.
    pub fn of_case(case: &Case, count: usize, settings: Settings) -> Vec<Self> {
        let trial = |scene| settings.limits.apply(|meter| Self::new(case, scene, meter, settings.measures));
        SCENES.iter().take(count).map(trial).collect()
    }

    fn new(case: &Case, scene: &Scene, meter: &Meter, measures: bool) -> Self {
        let answer = Answer {
            file: format!("{}.asc", case.name),
            region: scene.region,
            kind: case.recipe.kind.name(),
            surfaces: case.recipe.surfaces.clone(),
            primitives: case.primitives.clone(),
            offset: scene.offset().to_f64(),
            degenerate: scene.is_degenerate(),
            at: case.at.filter(|_| scene.is_degenerate()),
            solid: None,
        };
        let mut trial =
            Self { answer, error: None, detect_seconds: 0.0, evaluate_seconds: 0.0, rungs: Rungs::default() };
        trial.error = trial.run(case, scene, meter, measures).err();
        let selvedge_brep::Rungs { interval, sturm, rur } = meter.rungs();
        Self { rungs: Rungs { interval, sturm, rur }, ..trial }
    }

    fn run(&mut self, case: &Case, scene: &Scene, meter: &Meter, measures: bool) -> Result<(), String> {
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
            let selvedge_brep::Counts { solids, shells, faces, edges, vertices } = brep.counts();
            self.answer.solid =
                Some(Measures { volume: mass.volume, area: mass.area, solids, shells, faces, edges, vertices });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Generator;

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
