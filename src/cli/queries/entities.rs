//! What `inspect` reports about a face or an edge. The fields are those of `--json`.

use selvedge::rounded::{Curve, Frame, Surface};
use selvedge::{Edge, Face, Result};
use serde::Serialize;

use super::short;
use crate::cli::console::{printable, ten_digits};

/// The numbers that fix a surface or a curve. Each kind has only some.
#[derive(Default, Serialize)]
struct Geometry {
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    axis: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    radii: Vec<f64>,
    /// In degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    half_angle: Option<f64>,
}

impl Geometry {
    fn about(frame: Frame, radii: &[f64]) -> Self {
        Self { origin: Some(frame.origin), axis: Some(frame.z), radii: radii.into(), ..Self::default() }
    }

    fn words(&self) -> Vec<String> {
        let labelled = |label: &str, values: &[f64]| format!("{label} {}", short(values));
        let points = [("origin", self.origin), ("normal", self.normal), ("axis", self.axis)];
        let mut words = Vec::from_iter(points.iter().filter_map(|(label, point)| Some(labelled(label, &(*point)?))));
        words.extend((self.radii.len() == 1).then(|| labelled("radius", &self.radii)));
        words.extend((self.radii.len() > 1).then(|| labelled("radii", &self.radii)));
        words.extend(self.half_angle.map(|angle| labelled("half angle", &[angle])));
        words
    }
}

/// A face of a STEP file.
#[derive(Serialize)]
struct Origin {
    solid: String,
    entity: u64,
}

#[derive(Serialize)]
pub struct FaceRecord {
    index: usize,
    #[serde(rename = "type")]
    kind: &'static str,
    area: f64,
    #[serde(flatten)]
    geometry: Geometry,
    primitives: Vec<String>,
    sources: Vec<Origin>,
}

#[derive(Serialize)]
pub struct EdgeRecord {
    index: usize,
    #[serde(rename = "type")]
    kind: &'static str,
    length: f64,
    #[serde(flatten)]
    geometry: Geometry,
    ends: Option<[[f64; 3]; 2]>,
    faces: Vec<usize>,
}

pub fn row([index, kind, size, rest]: [&str; 4]) -> String {
    format!("  {index:>6}  {kind:<12} {size:>16}  {rest}").trim_end().to_owned() + "\n"
}

impl FaceRecord {
    pub fn new(face: Face) -> Result<Self> {
        let surface = face.surface()?;
        let kind = if matches!(surface, Some(Surface::Sphere(..))) { "sphere" } else { face.kind().name() };
        let geometry = match surface {
            Some(Surface::Plane(frame)) => {
                Geometry { normal: Some(frame.z), axis: None, ..Geometry::about(frame, &[]) }
            }
            Some(Surface::Cylinder(frame, radius)) => Geometry::about(frame, &[radius]),
            Some(Surface::Cone(frame, _, angle)) => {
                Geometry { half_angle: Some(angle.to_degrees()), ..Geometry::about(frame, &[]) }
            }
            Some(Surface::Sphere(frame, radius)) => Geometry { axis: None, ..Geometry::about(frame, &[radius]) },
            Some(Surface::Torus(frame, radii)) => Geometry::about(frame, &radii),
            Some(Surface::Spline(_)) | None => Geometry::default(),
        };
        let primitives = face.primitives().map(|primitive| primitive.name).collect();
        let sources =
            face.sources()?.map(|own| Origin { solid: own.primitive.name.clone(), entity: own.tag }).collect();
        Ok(Self { index: face.index(), kind, area: face.area()?, geometry, primitives, sources })
    }

    pub fn line(&self) -> String {
        let named = |name: &String| {
            let own = self.sources.iter().filter(|source| source.solid == *name);
            own.fold(printable(name), |text, source| format!("{text} #{}", source.entity))
        };
        let mut words = self.geometry.words();
        words.push(format!("from {}", Vec::from_iter(self.primitives.iter().map(named)).join(", ")));
        row([&self.index.to_string(), self.kind, &ten_digits(self.area), &words.join("; ")])
    }
}

impl EdgeRecord {
    pub fn new(edge: Edge) -> Result<Self> {
        let (kind, geometry) = match edge.curve()?.map(|(curve, _)| curve) {
            Some(Curve::Line(..)) => ("line", Geometry::default()),
            Some(Curve::Circle(frame, radius)) => ("circle", Geometry::about(frame, &[radius])),
            Some(Curve::Ellipse(frame, radii)) => ("ellipse", Geometry::about(frame, &radii)),
            Some(Curve::Hyperbola(frame, radii)) => ("hyperbola", Geometry::about(frame, &radii)),
            Some(Curve::Parabola(frame, _)) => ("parabola", Geometry::about(frame, &[])),
            Some(Curve::Spline(_)) | None => ("curve", Geometry::default()),
        };
        let ends = edge.vertices().map(|ends| ends.map(|vertex| vertex.position()));
        let mut faces = Vec::from_iter(edge.coedges().map(|coedge| coedge.face().index()));
        faces.sort_unstable();
        Ok(Self { index: edge.index(), kind, length: edge.length()?, geometry, ends, faces })
    }

    pub fn line(&self) -> String {
        let mut words = self.geometry.words();
        words.extend(self.ends.map(|[start, end]| format!("{} to {}", short(&start), short(&end))));
        words.push(format!("faces {}", Vec::from_iter(self.faces.iter().map(usize::to_string)).join(",")));
        row([&self.index.to_string(), self.kind, &ten_digits(self.length), &words.join("; ")])
    }
}
