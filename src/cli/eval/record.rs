//! What is printed about one part. The fields are those of `--json`.

use selvedge::{Measures, Report, Rungs, Status};
use serde::{Serialize, Serializer};

use crate::cli::pace::Pace;

fn by_name<S: Serializer>(status: &Status, out: S) -> Result<S::Ok, S::Error> {
    status.name().serialize(out)
}

#[derive(Debug, Serialize)]
pub struct Record {
    pub name: String,
    pub path: String,
    #[serde(serialize_with = "by_name")]
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    pub volume: Option<f64>,
    pub volume_error: Option<f64>,
    pub area: Option<f64>,
    pub centroid: Option<[f64; 3]>,
    pub inertia: Option<[[f64; 3]; 3]>,
    pub solids: usize,
    pub shells: usize,
    pub faces: usize,
    pub edges: usize,
    pub vertices: usize,
    pub seconds: f64,
    pub snapped: f64,
    pub rungs: RungCounts,
    pub placement: [f64; 16],
    pub color: Option<[u8; 3]>,
    pub region_id: i64,
    pub aircode: i64,
    pub material_id: i64,
    pub los: i64,
    pub material_name: Option<String>,
    pub warnings: Vec<String>,
    pub faceted: Vec<String>,
    pub files: Vec<String>,
    /// Of the part as it is in STEP.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct RungCounts {
    interval: u64,
    closed: u64,
    sturm: u64,
    rur: u64,
}

impl From<Rungs> for RungCounts {
    fn from(Rungs { interval, closed, sturm, rur, .. }: Rungs) -> Self {
        Self { interval, closed, sturm, rur }
    }
}

impl Record {
    pub fn new(report: Report, pace: &Pace) -> Self {
        let (part, measures) = (&report.part, report.measures);
        let solid = measures.filter(|measures| measures.faces > 0);
        let Measures { bodies, shells, faces, edges, vertices, .. } = measures.unwrap_or_default();
        let matrix = part.placement().matrix();
        Self {
            name: part.name().into(),
            path: part.path().into(),
            status: report.status(),
            error: report.error.as_ref().map(|error| pace.explain(error)),
            volume: measures.map(|measures| measures.volume),
            volume_error: measures.map(|measures| measures.volume_error),
            area: measures.map(|measures| measures.area),
            centroid: solid.map(|measures| measures.centroid),
            inertia: solid.map(|measures| measures.inertia),
            solids: bodies,
            shells,
            faces,
            edges,
            vertices,
            seconds: report.seconds,
            snapped: report.snapped,
            rungs: report.rungs.into(),
            placement: std::array::from_fn(|index| matrix[index / 4][index % 4]),
            color: part.color(),
            region_id: part.region_id(),
            aircode: part.aircode(),
            material_id: part.material_id(),
            los: part.los(),
            material_name: part.material_name().map(Into::into),
            warnings: report.warnings,
            faceted: report.faceted,
            files: report.files.iter().map(|path| path.display().to_string()).collect(),
            uncertainty: report.uncertainty,
        }
    }
}
