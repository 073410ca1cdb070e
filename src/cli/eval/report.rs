//! What is reported about one part. The fields are those of `--json`.

use selvedge_brep::{Counts, Error, MassProperties, Rungs};
use selvedge_io::Part;
use serde::Serialize;

use super::motion::Motion;
use super::output::Receipt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub enum Status {
    Ok,
    #[default]
    Empty,
    Unbounded,
    Unsupported,
    Timeout,
    Failed,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Ok => "ok",
            Status::Empty => "empty",
            Status::Unbounded => "unbounded",
            Status::Unsupported => "unsupported",
            Status::Timeout => "timeout",
            Status::Failed => "failed",
        }
    }
}

#[derive(Debug, Default, Serialize)]
pub struct Report {
    pub name: String,
    pub path: String,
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
    pub files: Vec<String>,
    /// Of the part as it is in STEP.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<f64>,
}

#[derive(Debug, Default, Serialize)]
pub struct RungCounts {
    interval: u64,
    sturm: u64,
    rur: u64,
}

impl From<Rungs> for RungCounts {
    fn from(Rungs { interval, sturm, rur }: Rungs) -> Self {
        Self { interval, sturm, rur }
    }
}

impl Report {
    /// What is known before the part is evaluated.
    pub fn new(part: &Part, path: String) -> Self {
        let identity = part.identity.cloned().unwrap_or_default();
        Self {
            name: part.name.into(),
            path,
            placement: Motion::new(part.placement()).entries(),
            color: part.color,
            region_id: identity.region_id,
            aircode: identity.aircode,
            material_id: identity.material_id,
            los: identity.los,
            material_name: identity.material_name,
            ..Self::default()
        }
    }

    pub fn set_empty(&mut self) {
        (self.status, self.volume, self.area) = (Status::Empty, Some(0.0), Some(0.0));
        self.volume_error = Some(0.0);
    }

    pub fn set_solid(&mut self, counts: Counts, mass: MassProperties) {
        self.status = Status::Ok;
        Counts {
            solids: self.solids,
            shells: self.shells,
            faces: self.faces,
            edges: self.edges,
            vertices: self.vertices,
        } = counts;
        (self.volume, self.volume_error, self.area) = (Some(mass.volume), Some(mass.error.volume), Some(mass.area));
        (self.centroid, self.inertia) = (Some(mass.centroid), Some(mass.inertia));
    }

    pub fn set_error(&mut self, error: &Error) {
        self.status = match error {
            Error::Unbounded => Status::Unbounded,
            Error::Unsupported { .. } => Status::Unsupported,
            Error::Timeout => Status::Timeout,
            Error::Failed(_) => Status::Failed,
        };
        self.error = Some(error.to_string());
    }

    pub fn add_receipt(&mut self, receipt: Receipt) {
        self.files.extend(receipt.files);
        self.warnings.extend(receipt.warnings);
        if let Some(error) = receipt.error.filter(|_| self.is_done()) {
            self.set_error(&error);
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.status, Status::Ok | Status::Empty)
    }
}
