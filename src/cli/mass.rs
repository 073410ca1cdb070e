//! `selvedge mass`: prints the totals of a model's parts as a table, as CSV or as JSON lines.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use selvedge::{By, Densities, Total, Weighing};
use serde::Serialize;

use super::console::{self, printable, ten_digits};
use super::model::Choice;
use super::pace::Pace;
use super::{Exit, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// What to sum by; a region is also a cell or a logical volume
    #[arg(long, default_value = "region", value_parser = PossibleValuesParser::new(["region", "cell", "material"]).try_map(|name| name.parse::<By>()))]
    by: By,
    /// Densities in g/cm3 that take the place of the model's: CSV of materials and densities, or a .density file of BRL-CAD
    #[arg(long, value_name = "PATH")]
    densities: Option<PathBuf>,
    /// Print one JSON object a line for each group, and last for the total
    #[arg(long)]
    json: bool,
    /// Print CSV, with the centroid and the inertia
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    pace: Pace,
}

/// The fields are those of `--json`.
#[derive(Serialize)]
struct Record<'a> {
    name: Option<&'a str>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    instances: u64,
    missing: u64,
    material: Option<&'a str>,
    volume: Option<f64>,
    mass: Option<f64>,
    centroid: Option<[f64; 3]>,
    inertia: Option<[[f64; 3]; 3]>,
    warnings: &'a [String],
}

/// A field that a spreadsheet takes for text, whatever it starts with.
fn text_field(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", printable(text).replace('"', "\"\""))
}

impl<'a> Record<'a> {
    fn new(total: &'a Total, pace: &Pace) -> Self {
        let Total { instances, missing, mass, centroid, inertia, ref warnings, .. } = *total;
        let (name, status, material) = (total.name.as_deref(), total.status.name(), total.material.as_deref());
        let (error, volume) = (
            total.error.as_ref().map(|error| pace.explain(error)),
            (instances > 0 || missing == 0).then_some(total.volume),
        );
        Self { name, status, error, instances, missing, material, volume, mass, centroid, inertia, warnings }
    }

    fn csv(&self) -> String {
        let centroid = [0, 1, 2].map(|i| self.centroid.map(|centroid| centroid[i]));
        let inertia =
            [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [2, 0]].map(|[i, j]| self.inertia.map(|inertia| inertia[i][j]));
        let numbers = [self.volume, self.mass].into_iter().chain(centroid).chain(inertia);
        let numbers: String =
            numbers.map(|number| number.map_or(",".into(), |number| format!(",{number:?}"))).collect();
        let [name, material] = [self.name, self.material].map(|text| text.map(text_field).unwrap_or_default());
        format!("{name},{material},{},{}{numbers}\n", self.status, self.instances)
    }

    fn row(&self) -> String {
        let [volume, mass] = [self.volume, self.mass].map(|value| value.map_or("-".into(), ten_digits));
        // What is only rounding would otherwise show as a tiny coordinate.
        let [x, y, z] = [0, 1, 2]
            .map(|i| self.centroid.map_or("-".into(), |at| format!("{:.3}", (at[i] * 1e3).round() / 1e3 + 0.0)));
        row([
            self.status,
            &self.instances.to_string(),
            &volume,
            &mass,
            &x,
            &y,
            &z,
            &printable(self.name.unwrap_or("total")),
        ])
    }
}

fn row([status, instances, volume, mass, x, y, z, name]: [&str; 8]) -> String {
    format!("{status:<11} {instances:>9} {volume:>16} {mass:>16} {x:>11} {y:>11} {z:>11}  {name}\n")
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let Arguments { choice, by, pace, .. } = arguments;
    let _watched = pace.begin();
    let densities = arguments.densities.as_ref().map(Densities::open).transpose()?.unwrap_or_default();
    let (weighing, is_sound) = choice.choose(Weighing::new, Weighing::assembly)?;
    let bar = ProgressBar::new(weighing.assembly().parts().len() as u64);
    let shown = bar.clone();
    let options =
        choice.rules().apply(pace.options()).on_progress(move |progress| shown.set_position(progress.done as u64));
    let totals = weighing.by(*by).densities(densities).threads(pace.threads()).run(&options);
    bar.finish_and_clear();
    let totals = totals?;
    let records = Vec::from_iter(totals.iter().map(|total| Record::new(total, pace)));
    let (heading, line): (_, fn(&Record) -> String) = match (arguments.json, arguments.csv) {
        (true, _) => (String::new(), |record| console::json_line(record)),
        (_, true) => (
            "name,material,status,instances,volume_mm3,mass_kg,x_mm,y_mm,z_mm,ixx,iyy,izz,ixy,iyz,izx\n".into(),
            |record| record.csv(),
        ),
        _ => {
            let kind = if *by == By::Material { "material" } else { "region" };
            (row(["status", "instances", "volume (mm3)", "mass (kg)", "x (mm)", "y (mm)", "z (mm)", kind]), |record| {
                record.row()
            })
        }
    };
    console::print_or_exit(&records.iter().fold(heading, |text, record| text + &line(record)));
    for record in records.iter().filter(|_| !arguments.json) {
        let name = record.name.unwrap_or("total");
        record.warnings.iter().for_each(|warning| console::tell_about("warning", name, warning));
        record
            .error
            .iter()
            .filter(|_| record.name.is_some())
            .for_each(|error| console::tell_about("error", name, error));
    }
    Ok(if is_sound && totals.iter().all(|total| total.error.is_none()) { Exit::Done } else { Exit::Incomplete })
}
