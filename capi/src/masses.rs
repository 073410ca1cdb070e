//! Sums the volumes, masses and inertias of a model's parts, as `selvedge mass` does.

use std::ffi::c_char;
use std::sync::{Mutex, PoisonError};

use selvedge::{Model, Weighing};

use crate::arguments::{self, answer, text};
use crate::handles::{Arena, Handle, find, register};
use crate::options::settings;
use crate::runtime::with_own_threads;
use crate::selections::chosen;
use crate::status::{Failure, Status, guard};

struct Densities(Mutex<selvedge::Densities>);

/// The sums over some parts, in the top object's coordinates. What is not known is NaN.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Total {
    /// What the parts have in common, or null for the sum of all.
    pub name: *const c_char,
    /// The name or number of their material, or null if they have several.
    pub material: *const c_char,
    /// Why the first part that is missing is.
    pub status: Status,
    /// The cause of that, or null.
    pub message: *const c_char,
    /// How many instances have a solid.
    pub instances: u64,
    /// How many could not be evaluated, and are left out of the sums.
    pub missing: u64,
    /// In cubic millimetres.
    pub volume: f64,
    /// In kilograms, if every part has a density.
    pub mass: f64,
    /// The centre of the mass, or else of the volume.
    pub centroid: [f64; 3],
    /// About the centroid, in kilograms times square millimetres.
    pub inertia: [[f64; 3]; 3],
    pub warnings: *const *const c_char,
    pub warning_count: usize,
}

/// The total of each group, and last that of all.
#[repr(C)]
pub struct Totals {
    pub handle: Handle,
    pub items: *const Total,
    pub count: usize,
}

impl Total {
    fn new(arena: &mut Arena, total: selvedge::Total) -> Self {
        let (warnings, warning_count) = arena.each(&total.warnings, |arena, warning| arena.text(warning));
        let failure = total.error.map(Failure::from);
        let texts = [total.name.as_ref(), total.material.as_ref(), failure.as_ref().map(|failure| &failure.1)];
        let [name, material, message] = texts.map(|own| own.map_or(std::ptr::null(), |own| arena.text(own)));
        Self {
            name,
            material,
            status: failure.map_or(Status::Ok, |failure| failure.0),
            message,
            instances: total.instances,
            missing: total.missing,
            volume: total.volume,
            mass: total.mass.unwrap_or(f64::NAN),
            centroid: total.centroid.unwrap_or([f64::NAN; 3]),
            inertia: total.inertia.unwrap_or([[f64::NAN; 3]; 3]),
            warnings,
            warning_count,
        }
    }
}

/// Makes a table of densities: from CSV or a .density file of BRL-CAD, or an empty one if `path` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_densities_new(path: *const c_char, densities: *mut Handle) -> Status {
    let read = || {
        let table = if path.is_null() {
            Default::default()
        } else {
            selvedge::Densities::open(unsafe { arguments::path(path) }?)?
        };
        Ok(register(Densities(Mutex::new(table))))
    };
    unsafe { answer(densities, read) }
}

/// Gives a density in g/cm3 to a material's name or number, to a part's name, or with "*" to all that have none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_densities_set(densities: Handle, material: *const c_char, density: f64) -> Status {
    guard(|| {
        let table = find::<Densities>(densities)?;
        let mut kept = table.0.lock().unwrap_or_else(PoisonError::into_inner);
        *kept = kept.clone().set(unsafe { text("material", material) }?, density)?;
        Ok(())
    })
}

/// Sums the parts of a selection by "region" or by "material". `densities` take the place of the model's own, and may be 0.
/// A part that fails is no error here.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_mass(
    model: Handle,
    selection: Handle,
    by: *const c_char,
    densities: Handle,
    options: Handle,
    totals: *mut Totals,
) -> Status {
    let weigh = || {
        let (by, options) = (unsafe { text("by", by) }?.parse()?, settings(options)?);
        let table = (densities != 0).then(|| find::<Densities>(densities)).transpose()?;
        let table = table.map(|table| table.0.lock().unwrap_or_else(PoisonError::into_inner).clone());
        let weighing =
            Weighing::new(&*find::<Model>(model)?, &chosen(selection)?)?.by(by).densities(table.unwrap_or_default());
        let (found, mut arena) = (with_own_threads(|count| weighing.threads(count).run(&options))?, Arena::default());
        let (items, count) = arena.each(found, Total::new);
        Ok(Totals { handle: register(arena), items, count })
    };
    unsafe { answer(totals, weigh) }
}
