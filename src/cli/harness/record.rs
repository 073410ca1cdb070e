//! What is printed about one scene.

use selvedge::Measures;
use selvedge::harness::{Case, Trial};
use serde::Serialize;

use crate::cli::eval::RungCounts;

/// What is true of a scene. The fields are those of `expected.jsonl`.
#[derive(Serialize)]
pub struct Answer<'a> {
    file: &'a str,
    region: &'a str,
    kind: &'a str,
    surfaces: Vec<&'a str>,
    primitives: &'a [String],
    offset: f64,
    degenerate: bool,
    at: Option<[f64; 3]>,
    #[serde(flatten)]
    sizes: Option<Sizes>,
}

#[derive(Serialize)]
struct Sizes {
    volume: f64,
    area: f64,
    solids: usize,
    shells: usize,
    faces: usize,
    edges: usize,
    vertices: usize,
}

/// How one scene went. The fields are those of `--json`.
#[derive(Serialize)]
pub struct Record<'a> {
    #[serde(flatten)]
    pub answer: Answer<'a>,
    error: Option<&'a str>,
    detect_seconds: f64,
    evaluate_seconds: f64,
    rungs: RungCounts,
}

impl<'a> Record<'a> {
    pub fn new(file: &'a str, case: &'a Case, trial: &'a Trial) -> Self {
        let Trial { region, offset, degenerate, at, measures, detect_seconds, evaluate_seconds, rungs, .. } = *trial;
        let sizes = measures.map(|Measures { volume, area, bodies, shells, faces, edges, vertices, .. }| Sizes {
            volume,
            area,
            solids: bodies,
            shells,
            faces,
            edges,
            vertices,
        });
        let (kind, surfaces) = (case.kind.name(), case.surfaces.iter().map(|surface| surface.name()).collect());
        let answer =
            Answer { file, region, kind, surfaces, primitives: &case.primitives, offset, degenerate, at, sizes };
        Self { answer, error: trial.error.as_deref(), detect_seconds, evaluate_seconds, rungs: rungs.into() }
    }
}
