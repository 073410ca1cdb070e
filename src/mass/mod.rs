//! The volume, mass, centroid and inertia of a model's parts, summed over all their instances.

mod densities;
mod tally;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

pub use densities::Densities;
use selvedge_model::Census;
use tally::Tally;

use crate::error::invalid;
use crate::{Assembly, Batch, Error, Model, Options, Part, Report, Result, Selection, Status};

/// What takes the place of the default tolerance in a model of cells. Each cell snaps on its own, so a coarser one would
/// keep neighbours from adding up, and would lose thin layers. Slivers do no harm where no file is written.
const CELL_TOLERANCE: f64 = 1e-6;

/// What the parts of one [`Total`] have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum By {
    /// Their name: a region, a cell or a logical volume.
    #[default]
    Region,
    /// Their material's name, or else its number.
    Material,
}

/// Reads `region` or `material`.
impl std::str::FromStr for By {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "region" | "cell" => Ok(Self::Region),
            "material" => Ok(Self::Material),
            other => Err(invalid(format!("masses cannot be summed by {other:?}: use region or material"))),
        }
    }
}

/// The sums over some parts, in the top object's coordinates. They leave out the instances that are `missing`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Total {
    /// What the parts have in common. The sum of all has none.
    pub name: Option<String>,
    /// That of its first error, if it has one.
    pub status: Status,
    /// Why the first part that is missing is.
    pub error: Option<Error>,
    /// How many instances have a solid, up to `u64::MAX`.
    pub instances: u64,
    /// How many could not be evaluated.
    pub missing: u64,
    /// The name or number of its material, if all its parts have the same.
    pub material: Option<String>,
    /// In mm³.
    pub volume: f64,
    /// In kg, if every part has a density.
    pub mass: Option<f64>,
    /// The centre of the mass, or else of the volume.
    pub centroid: Option<[f64; 3]>,
    /// The tensor about the centroid, in kg·mm², if the mass is known.
    pub inertia: Option<[[f64; 3]; 3]>,
    /// Those of its parts, each once. The sum of all tells which materials lack a density.
    pub warnings: Vec<String>,
}

impl Total {
    fn new(name: Option<String>, material: Option<String>) -> Self {
        let (error, instances, missing, volume, mass, centroid, inertia, warnings) = Default::default();
        Self {
            name,
            status: Status::Empty,
            error,
            instances,
            missing,
            material,
            volume,
            mass,
            centroid,
            inertia,
            warnings,
        }
    }

    fn close(&mut self, tally: &Tally) {
        [self.instances, self.missing] = tally.counts;
        self.status =
            self.error.as_ref().map_or(if self.instances > 0 { Status::Ok } else { Status::Empty }, Status::of);
        let mass = (!tally.lacks_density && (self.instances > 0 || self.missing == 0)).then_some(tally.mass);
        let centre = mass.filter(|mass| mass.weight > 0.0).unwrap_or(tally.volume).centre;
        (self.volume, self.mass) = (tally.volume.weight, mass.map(|mass| mass.weight));
        self.centroid = (self.instances > 0).then(|| centre.into());
        self.inertia = mass.filter(|_| self.instances > 0).map(|mass| mass.inertia());
    }
}

/// The work of `selvedge mass`. In a model of cells, no instance is listed: each cell is evaluated once for each different
/// way in which the cells above it cut it. There the default tolerance stands for 1e-6 mm.
///
/// A density comes from the [table](Self::densities), or else from the model. It counts with the part's
/// [`los`](Part::los), unless that is 0.
///
/// ```
/// use selvedge::{Model, Options, Selection, Weighing};
///
/// let deck = "A cube of water\n1 1 -1.0 -1\n\n1 rpp 0 10 0 10 0 10\n";
/// let model = Model::from_bytes("cube.i", deck.as_bytes())?;
/// let totals = Weighing::new(&model, &Selection::new())?.run(&Options::new())?;
/// assert_eq!(totals[0].name.as_deref(), Some("1"));
/// assert!((totals[1].mass.unwrap() - 1.0).abs() < 1e-12);
/// # Ok::<(), selvedge::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Weighing {
    assembly: Assembly,
    census: Arc<Census>,
    by: By,
    densities: Densities,
    /// The table that goes with the model.
    stored: Result<Densities>,
    threads: usize,
}

impl std::fmt::Debug for Weighing {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Weighing").field("by", &self.by).finish_non_exhaustive()
    }
}

fn material(part: &Part) -> String {
    part.material_name().map_or_else(|| part.material_id().to_string(), Into::into)
}

impl Weighing {
    /// Chooses the parts.
    pub fn new(model: &Model, selection: &Selection) -> Result<Self> {
        let (assembly, census) = model.census(selection)?;
        let stored = model.densities().map_or(Ok(Densities::new()), |(name, bytes)| Densities::from_bytes(name, bytes));
        Ok(Self { assembly, census: census.into(), by: By::Region, densities: Densities::new(), stored, threads: 0 })
    }

    /// The parts that are evaluated. In a model of cells they are in their own coordinates, and each stands for many.
    pub fn assembly(&self) -> &Assembly {
        &self.assembly
    }

    /// What is summed.
    pub fn by(self, by: By) -> Self {
        Self { by, ..self }
    }

    /// Densities that take the place of the model's.
    pub fn densities(self, densities: Densities) -> Self {
        Self { densities, ..self }
    }

    /// As for a [`Batch`](Batch::threads).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    fn density(&self, part: &Part) -> Option<f64> {
        let density = self.densities.of(part).or(part.density()).or_else(|| self.stored.as_ref().ok()?.of(part));
        let density =
            density.or(self.densities.otherwise()).or((part.aircode() != 0 && part.material_id() == 0).then_some(0.0));
        density.map(|density| if part.los() > 0 { density * part.los() as f64 / 100.0 } else { density })
    }

    /// Gives the total of each group, and last that of all. A part that fails is missing from those, and is no error here.
    pub fn run(&self, options: &Options) -> Result<Vec<Total>> {
        let (mut totals, mut places, mut parts) = (Vec::<Total>::new(), HashMap::new(), Vec::new());
        let (mut unknown, is_finer) =
            (BTreeSet::new(), self.census.has_cells && options.tolerance == Options::new().tolerance);
        let options = &if is_finer { options.clone().tolerance(CELL_TOLERANCE) } else { options.clone() };
        Batch::new(&self.assembly).threads(self.threads).run(
            options,
            |Report { part, error, measures, warnings, .. }| {
                let (material, density) = (material(&part), self.density(&part));
                let name = if self.by == By::Material { material.clone() } else { part.name().into() };
                let place = *places.entry(name.clone()).or_insert(totals.len());
                totals.extend((place == totals.len()).then(|| Total::new(Some(name), Some(material.clone()))));
                let (total, tally) =
                    (&mut totals[place], Tally::new(measures.as_ref().filter(|_| error.is_none()), density));
                total.material.take_if(|known| *known != material);
                total.error = total.error.take().or(error);
                for warning in warnings {
                    total
                        .warnings
                        .extend((total.warnings.len() < 20 && !total.warnings.contains(&warning)).then_some(warning));
                }
                unknown.extend(tally.lacks_density.then_some(material));
                parts.push((place, tally));
            },
        )?;
        let (mut all, mut sum) = (Total::new(None, None), Tally::default());
        for (place, tally) in Tally::of_all(&self.census, parts) {
            totals[place].close(&tally);
            sum.add(&tally);
        }
        totals.sort_by_cached_key(|total| {
            total.name.as_ref().and_then(|name| name.parse::<u64>().ok()).unwrap_or(u64::MAX)
        });
        all.error = totals.iter().find_map(|total| total.error.clone());
        all.close(&sum);
        if !unknown.is_empty() {
            all.warnings.extend(self.stored.as_ref().err().map(ToString::to_string));
            all.warnings.push(format!("no density is known for material {}", densities::some_of(unknown)));
        }
        all.warnings.extend(self.densities.doubt(self.assembly.parts()));
        totals.push(all);
        Ok(totals)
    }
}
