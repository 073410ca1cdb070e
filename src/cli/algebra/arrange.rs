//! `selvedge arrange`: the cells between plane curves, counted and drawn.

use std::fmt::{self, Display};
use std::path::PathBuf;

use selvedge::files::write_whole;
use selvedge_kernel::curves::arrange;
use serde::Serialize;

use super::notation::counted;
use super::region::Region;
use super::svg::Picture;
use super::{Common, Failure};
use crate::cli::{Exit, Refusal, console};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The box, in the order of the variables
    #[arg(long = "box", value_name = "LOW:HIGH,LOW:HIGH", allow_hyphen_values = true)]
    region: Region,
    /// Write a picture
    #[arg(short, long, value_name = "PATH.svg", value_parser = svg_path)]
    output: Option<PathBuf>,
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg")))
        .ok_or("it must end in .svg")
}

#[derive(Serialize)]
struct Answer {
    faces: usize,
    edges: usize,
    vertices: usize,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let region = arguments.region.clone();
    let picture = arguments.common.compute(move |text| {
        let (variables, curves) = region.equations(text)?;
        let not_plane =
            |_| Failure::Unreadable(format!("plane curves have two variables, and these have {}", variables.len()));
        let sides: [_; 2] = region.sides(&variables)?.try_into().map_err(not_plane)?;
        Ok(Picture { diagram: arrange(&curves, &sides)?, sides: sides.map(|side| side.map(|end| end.to_f64())) })
    })?;
    let Some(picture) = picture else { return Ok(Exit::Incomplete) };
    if let Some(path) = &arguments.output
        && let Err(error) = write_whole(path, picture.to_string())
    {
        console::tell("error", error);
        return Ok(Exit::Incomplete);
    }
    let diagram = &picture.diagram;
    Ok(arguments.common.print(&Answer {
        faces: diagram.faces.len(),
        edges: diagram.edges.len(),
        vertices: diagram.vertices.len(),
    }))
}

impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (faces, edges) = (counted(self.faces, "face", "faces"), counted(self.edges, "edge", "edges"));
        writeln!(out, "{faces}, {edges}, {}", counted(self.vertices, "vertex", "vertices"))
    }
}
