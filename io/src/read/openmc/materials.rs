//! The names and densities of OpenMC's materials.

use std::collections::HashMap;

use super::fields::{field, id};
use crate::read::cells::matter::{atomic_mass, atomic_number, of_atoms};
use crate::read::xml::Element;

/// The name and the density in g/cm³ of each material, where they are known.
pub type Materials = HashMap<i64, (Option<String>, Option<f64>)>;

pub fn read(materials: &Element) -> Materials {
    let name = |material: &Element| field(material, "name").filter(|name| !name.is_empty()).map(String::from);
    materials.named("material").filter_map(|own| Some((id(own).ok()?, (name(own), density(own))))).collect()
}

/// The mass and the share of a nuclide such as `U235`, `Am242_m1` or `C0`.
fn nuclide(element: &Element) -> Option<(f64, f64)> {
    let name = field(element, "name")?.split('_').next()?;
    let (symbol, nucleons) = name.split_at(name.find(|own: char| own.is_ascii_digit()).unwrap_or(name.len()));
    let share = |name: &str| field(element, name)?.parse::<f64>().ok();
    let mass = atomic_mass(atomic_number(symbol.trim_end_matches('-'))?, nucleons.parse().unwrap_or(0))?;
    Some((mass, share("ao").or_else(|| Some(-share("wo")?))?))
}

fn density(material: &Element) -> Option<f64> {
    let density = material.child("density")?;
    let value = field(density, "value").and_then(|value| value.parse::<f64>().ok());
    let kinds = || material.named("nuclide").chain(material.named("element")).map(nuclide).collect::<Option<Vec<_>>>();
    let density = match field(density, "units")? {
        "g/cm3" | "g/cc" => value,
        "kg/m3" => Some(value? / 1000.0),
        "atom/b-cm" => of_atoms(value?, &kinds()?),
        "atom/cm3" | "atom/cc" => of_atoms(value? * 1e-24, &kinds()?),
        "sum" => match kinds()?.iter().map(|(_, share)| share).sum::<f64>() {
            weight if weight < 0.0 => Some(-weight),
            atoms => of_atoms(atoms, &kinds()?),
        },
        _ => None,
    };
    density.filter(|density| (0.0..1e100).contains(density))
}
