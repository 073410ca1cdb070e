//! `selvedge inspect`: prints each part's box, and its faces, its edges and its answers to a ray or a point.

use selvedge::{Hit, Location, Options, Result, Solid};
use serde::Serialize;

use super::entities::{EdgeRecord, FaceRecord, row};
use super::{Record, ask_each, short};
use crate::cli::console::{self, printable, ten_digits};
use crate::cli::model::Choice;
use crate::cli::pace::Pace;
use crate::cli::values::numbers;
use crate::cli::{Exit, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// List the faces: type, area, normal or axis, radii, and what each came from
    #[arg(long)]
    faces: bool,
    /// List the edges: type, length, radii, ends and faces
    #[arg(long)]
    edges: bool,
    /// List where a ray from a point along a direction goes into and out of each part
    #[arg(long, value_name = "X,Y,Z,DX,DY,DZ", value_parser = ray, allow_hyphen_values = true)]
    ray: Option<[[f64; 3]; 2]>,
    /// Tell whether a point is inside each part, and how far it is from the surface
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    point: Option<[f64; 3]>,
    /// Print one JSON object a line for each part
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pace: Pace,
}

fn coordinates<const N: usize>(text: &str) -> Option<[f64; N]> {
    numbers(text).filter(|all| all.iter().all(|number| number.abs() < 1e100))
}

fn point(text: &str) -> Result<[f64; 3], &'static str> {
    coordinates(text).ok_or("it must be three numbers, such as 0,2.5,-1")
}

fn ray(text: &str) -> Result<[[f64; 3]; 2], &'static str> {
    let ray = coordinates(text).map(|[x, y, z, dx, dy, dz]| [[x, y, z], [dx, dy, dz]]);
    ray.filter(|ray| ray[1] != [0.0; 3])
        .ok_or("it must be a point and a direction that is not zero, such as 0,0,9,0,0,-1")
}

#[derive(Serialize)]
struct Answers {
    bounds: Option<[[f64; 3]; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    faces: Option<Vec<FaceRecord>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edges: Option<Vec<EdgeRecord>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hits: Option<Vec<HitRecord>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<PointRecord>,
}

#[derive(Serialize)]
struct HitRecord {
    distance: f64,
    at: [f64; 3],
    face: usize,
    enters: bool,
}

/// An empty part has no nearest point.
#[derive(Serialize)]
struct PointRecord {
    location: &'static str,
    distance: Option<f64>,
    nearest: Option<[f64; 3]>,
    face: Option<usize>,
}

impl HitRecord {
    fn new(Hit { distance, at, face, enters, .. }: Hit) -> Self {
        Self { distance, at, face, enters }
    }

    fn line(&self) -> String {
        let way = if self.enters { "in" } else { "out" };
        row([&self.face.to_string(), way, &ten_digits(self.distance), &short(&self.at)])
    }
}

impl PointRecord {
    fn new(solid: &Solid, point: [f64; 3], options: &Options) -> Result<Self> {
        let (location, nearest) = (solid.classify_with(point, options)?, solid.nearest(point)?);
        Ok(Self {
            location: match location {
                Location::Inside => "inside",
                Location::Boundary => "boundary",
                Location::Outside => "outside",
            },
            distance: nearest.map(|own| if location == Location::Boundary { 0.0 } else { own.distance }),
            nearest: nearest.map(|own| own.at),
            face: nearest.map(|own| own.face),
        })
    }

    fn line(&self) -> String {
        let rest = self.distance.zip(self.nearest).zip(self.face).map(|((distance, nearest), face)| {
            format!(", {} from face {face} at {}", ten_digits(distance), short(&nearest))
        });
        format!("  point: {}{}\n", self.location, rest.unwrap_or_default())
    }
}

fn table<T>(heading: [&str; 4], items: &Option<Vec<T>>, line: fn(&T) -> String, if_none: &str) -> String {
    match items.as_deref() {
        None => String::new(),
        Some([]) => format!("  {if_none}\n"),
        Some(items) => items.iter().fold(row(heading), |text, item| text + &line(item)),
    }
}

impl Answers {
    fn new(solid: &Solid, asked: &Arguments, options: &Options) -> Result<Self> {
        let hits = asked.ray.map(|[origin, direction]| solid.hits(origin, direction)).transpose()?;
        Ok(Self {
            bounds: solid.bounds()?,
            faces: asked.faces.then(|| solid.faces().map(FaceRecord::new).collect()).transpose()?,
            edges: asked.edges.then(|| solid.edges().map(EdgeRecord::new).collect()).transpose()?,
            hits: hits.map(|hits| hits.into_iter().map(HitRecord::new).collect()),
            point: asked.point.map(|point| PointRecord::new(solid, point, options)).transpose()?,
        })
    }

    fn text(&self) -> String {
        let bounds = self.bounds.map(|[low, high]| {
            let ranges = [0, 1, 2].map(|i| format!("{}:{}", short(&[low[i]]), short(&[high[i]])));
            let sizes = [0, 1, 2].map(|i| short(&[high[i] - low[i]]));
            format!("  box: {} ({})\n", ranges.join(","), sizes.join(" x "))
        });
        [
            bounds.unwrap_or_default(),
            self.point.as_ref().map(PointRecord::line).unwrap_or_default(),
            table(["face", "ray goes", "distance (mm)", "at"], &self.hits, HitRecord::line, "the ray misses it"),
            table(["face", "type", "area (mm2)", ""], &self.faces, FaceRecord::line, "no faces"),
            table(["edge", "type", "length (mm)", ""], &self.edges, EdgeRecord::line, "no edges"),
        ]
        .concat()
    }
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let print = |record: Record<Answers>| {
        if arguments.json {
            return console::print_or_exit(&console::json_line(&record));
        }
        let answers = record.answer.as_ref().filter(|_| !record.is_empty()).map(Answers::text).unwrap_or_default();
        console::print_or_exit(&format!("{}: {}\n{answers}", printable(&record.path), record.status));
        record.tell();
    };
    let ask = |solid: &Solid, options: &Options| Answers::new(solid, arguments, options);
    Ok(if ask_each(&arguments.choice, &arguments.pace, ask, print)? { Exit::Done } else { Exit::Incomplete })
}
