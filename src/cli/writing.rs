//! The arguments that say which files are written, and how finely.

use std::path::PathBuf;

use selvedge::{Format, Options};

use super::picture::Picture;
use super::values::positive;

#[derive(clap::Args)]
pub struct Writing {
    /// Write all solids to one file, or one file each if PATH holds {name}; the extension chooses the format:
    /// step, stp, stl, obj, 3mf, glb, json, png or msh
    #[arg(short, long, value_name = "PATH")]
    output: Vec<PathBuf>,
    /// The largest distance of a mesh from the surface [default: a thousandth of the part's diagonal]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    chord: Option<f64>,
    /// The most that the surface turns along a side of a mesh's triangle, from 1 to 90 [default: no limit]
    #[arg(long, value_name = "DEGREES", value_parser = degrees, allow_negative_numbers = true)]
    angle: Option<f64>,
    /// The longest side of a mesh's triangle [default: no limit]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    size: Option<f64>,
    /// Write STL as text
    #[arg(long)]
    ascii: bool,
    /// What is smaller than this is collapsed in STEP and in msh
    #[arg(long, value_name = "MM", default_value = "0.00001", value_parser = positive, allow_negative_numbers = true)]
    resolution: f64,
    #[command(flatten)]
    picture: Picture,
}

fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|angle| (1.0..=90.0).contains(angle)).ok_or("it must be a number from 1 to 90")
}

impl Writing {
    /// Each path, with its format if the extension does not tell that.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = (&PathBuf, Option<Format>)> {
        self.output
            .iter()
            .map(|path| (path, (self.ascii && Format::of(path) == Ok(Format::Stl)).then_some(Format::TextStl)))
    }

    pub fn apply(&self, options: Options) -> Options {
        let options =
            self.chord.into_iter().fold(self.picture.apply(options).resolution(self.resolution), Options::chord);
        self.size.into_iter().fold(self.angle.into_iter().fold(options, Options::angle), Options::size)
    }
}
