//! The arguments that choose parts from a model, and the report on what is wrong with its file.

use std::path::{Path, PathBuf};

use selvedge_io::{Database, Error, Grouping, Selection};

use super::console;

#[derive(clap::Args)]
pub struct Choice {
    /// A BRL-CAD database, binary or ASCII; - is standard input
    pub model: PathBuf,
    /// The objects to evaluate [default: the top-level ones]
    #[arg(value_name = "OBJECT")]
    objects: Vec<String>,
    /// Take every region once, in its own coordinates
    #[arg(long)]
    regions: bool,
    /// Take each object whole, as one solid
    #[arg(long, conflicts_with = "regions")]
    fuse: bool,
    /// Include air regions
    #[arg(long)]
    air: bool,
    /// The snapping distance; 0 merges only what is exactly equal
    #[arg(long, value_name = "MM", default_value = "0.0005", value_parser = not_negative, allow_negative_numbers = true)]
    pub tolerance: f64,
    /// Make an invalid primitive or a missing member an error, instead of the empty set
    #[arg(long)]
    pub strict: bool,
}

impl Choice {
    /// Whether the file is sound enough for a run to count as complete. An object that cannot be read fails the parts
    /// that use it, but under `--regions` it may have been a part itself.
    pub fn is_served_by(&self, database: &Database) -> bool {
        database.damage().is_empty() && (database.warnings().is_empty() || !(self.strict || self.regions))
    }

    pub fn selection(&self) -> Selection {
        let grouping = match (self.regions, self.fuse) {
            (true, _) => Grouping::Regions,
            (_, true) => Grouping::Fused,
            _ => Grouping::Instances,
        };
        Selection { objects: self.objects.clone(), grouping, air: self.air, tolerance: self.tolerance }
    }
}

/// Reads a database, and tells the user what is wrong with it.
pub fn open(path: &Path) -> Result<Database, Error> {
    let database = Database::open(path)?;
    console::tell_some("error", database.damage());
    console::tell_some("warning", database.warnings());
    Ok(database)
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0).ok_or("it must be a number, 0 or more")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    not_negative(text).ok().filter(|&value| value > 0.0).ok_or("it must be a number above 0")
}
