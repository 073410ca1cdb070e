//! The arguments that choose parts from a model, and the report on what is wrong with its file.

use std::path::{Path, PathBuf};

use selvedge::{Assembly, Facets, Grouping, Model, Number, Options, Rational, Reading, Result, Selection};

use super::console;
use super::values::not_negative;

/// How files are read.
#[derive(clap::Args)]
pub struct Input {
    /// OpenSCAD: a curve whose $fn is from 1 to N is the polygon as drawn, and any other is round; all keeps every polygon
    #[arg(long, value_name = "N", default_value = "16")]
    facets: Facets,
    /// OpenSCAD: set a variable of a .scad file; may be repeated
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    definitions: Vec<String>,
    /// Meshes: the file's unit, as um, mm, cm, m, in, ft or a number of millimetres [default: what a 3MF file says, or mm]
    #[arg(long)]
    unit: Option<String>,
}

impl Input {
    /// Reads a model, and tells the user what is wrong with it.
    pub fn open(&self, path: &Path) -> Result<Model> {
        let reading = self
            .definitions
            .iter()
            .map(String::as_str)
            .try_fold(Reading::new().facets(self.facets), Reading::define)?;
        let reading = self.unit.as_deref().into_iter().try_fold(reading, Reading::unit)?;
        let model = match path == Path::new("-") {
            true => Model::from_reader_with("standard input", std::io::stdin().lock(), &reading)?,
            false => Model::open_with(path, &reading)?,
        };
        let damage = model.damage();
        console::tell_some("error", &damage);
        console::tell_some("warning", &model.warnings()[damage.len()..]);
        Ok(model)
    }
}

#[derive(clap::Args)]
pub struct Scope {
    /// A BRL-CAD database or MGED script, a STEP file, exact JSON, an OpenSCAD design (.scad, .csg), a mesh (STL, OBJ, OFF,
    /// PLY, 3MF), or a model of OpenMC, MCNP or GDML; - is standard input
    pub model: PathBuf,
    /// The objects to take, by name or by a path that eval prints [default: the top-level ones]
    #[arg(value_name = "OBJECT")]
    pub objects: Vec<String>,
    #[command(flatten)]
    input: Input,
}

impl Scope {
    pub fn selection(&self) -> Selection {
        self.objects.iter().map(String::as_str).fold(Selection::new(), Selection::object)
    }

    pub fn open(&self) -> Result<Model> {
        self.input.open(&self.model)
    }
}

/// Parts in their places.
#[derive(clap::Args)]
pub struct Instances {
    #[command(flatten)]
    scope: Scope,
    /// Leave out the parts and groups whose name fits, with * and ?; a pattern with a slash is for paths; may be repeated
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    #[command(flatten)]
    pub rules: Rules,
}

impl Instances {
    pub fn open(&self) -> Result<Model> {
        self.scope.open()
    }

    pub fn selection(&self) -> Result<Selection> {
        self.rules.narrow(self.exclude.iter().map(String::as_str).fold(self.scope.selection(), Selection::exclude))
    }
}

#[derive(clap::Args)]
pub struct Choice {
    #[command(flatten)]
    instances: Instances,
    /// Take every region once, in its own coordinates
    #[arg(long)]
    regions: bool,
    /// Take each object whole, as one solid
    #[arg(long, conflicts_with = "regions")]
    fuse: bool,
}

/// What holds for every part.
#[derive(clap::Args)]
pub struct Rules {
    /// Cut every part to this box, in the top object's coordinates
    #[arg(long = "box", value_name = "X0:X1,Y0:Y1,Z0:Z1", value_parser = corners, allow_hyphen_values = true)]
    within: Option<[[Rational; 3]; 2]>,
    /// Include air regions, void cells, cells of importance 0 and the world of GDML
    #[arg(long)]
    air: bool,
    /// The snapping distance; 0 merges only what is exactly equal
    #[arg(long, value_name = "MM", default_value = "0.0005", value_parser = not_negative, allow_negative_numbers = true)]
    tolerance: f64,
    /// Make an invalid primitive or a missing member an error, instead of the empty set
    #[arg(long)]
    strict: bool,
}

fn corners(text: &str) -> Result<[[Rational; 3]; 2], &'static str> {
    let side =
        |side: &str| side.split_once(':').and_then(|(low, high)| low.to_rational().ok().zip(high.to_rational().ok()));
    let sides = text.split(',').map(side).collect::<Option<Vec<_>>>().and_then(|sides| sides.try_into().ok());
    let [x, y, z]: [_; 3] = sides.ok_or("it must be three ranges, such as -5:5,0:10,0:2.5")?;
    Ok([[x.0, y.0, z.0], [x.1, y.1, z.1]])
}

impl Rules {
    pub fn apply(&self, options: Options) -> Options {
        options.tolerance(self.tolerance).strict(self.strict)
    }

    /// Whether a run on a model can count as complete.
    pub fn accepts(&self, model: &Model) -> bool {
        model.damage().is_empty() && (model.warnings().is_empty() || !self.strict)
    }

    pub fn narrow(&self, selection: Selection) -> Result<Selection> {
        let selection = selection.air(self.air).tolerance(self.tolerance);
        self.within.clone().into_iter().try_fold(selection, |selection, [low, high]| selection.within(low, high))
    }
}

impl Choice {
    pub fn rules(&self) -> &Rules {
        &self.instances.rules
    }

    /// Chooses the parts, and tells what that left out. Comes with whether the run can still count as complete.
    pub fn assembly(&self) -> Result<(Assembly, bool)> {
        self.choose(Model::assembly, |assembly| assembly)
    }

    /// The same, for any work that has an assembly.
    pub fn choose<T>(
        &self,
        make: impl FnOnce(&Model, &Selection) -> Result<T>,
        parts: fn(&T) -> &Assembly,
    ) -> Result<(T, bool)> {
        let (selection, model) = (self.selection()?, self.instances.open()?);
        let work = make(&model, &selection)?;
        let assembly = parts(&work);
        let faults = assembly.faults();
        console::tell_some(if self.rules().strict { "error" } else { "warning" }, &faults);
        console::tell_some("warning", assembly.warnings());
        match assembly.air_left_out() {
            0 if assembly.parts().len() == 0 => console::tell("note", "there is no part to evaluate"),
            0 => {}
            count => console::tell("note", format_args!("air regions left out: {count}; --air includes them")),
        }
        // An object that cannot be read fails the parts that use it, but under `--regions` it may have been a part itself.
        let is_sound = self.rules().accepts(&model) && (model.warnings().is_empty() || !self.regions);
        Ok((work, is_sound && (!self.rules().strict || faults.is_empty())))
    }

    fn selection(&self) -> Result<Selection> {
        let grouping = match (self.regions, self.fuse) {
            (true, _) => Grouping::Regions,
            (_, true) => Grouping::Fused,
            _ => Grouping::Instances,
        };
        Ok(self.instances.selection()?.grouping(grouping))
    }
}
