//! Materials: their codes, their colours, and their densities from counts of atoms.

use mendeleev::Element;
use selvedge_model::graph::Identity;
use selvedge_model::graph::nest::Matter;

/// Atoms in a barn-centimetre that weigh one g/cm³ for each dalton.
const AVOGADRO: f64 = 0.602_214_076;

/// What a cell of a material is made of. Number 0 without a name is void.
pub fn matter(cell: i64, material: i64, name: Option<String>, density: Option<f64>) -> Matter {
    let is_void = material == 0 && name.is_none();
    // Steps of the golden angle keep the hues of near numbers apart.
    let (hue, shade) = ((material as f64 * 137.507_764).rem_euclid(360.0) as f32, material.rem_euclid(3) as f32);
    let [red, green, blue, _] = csscolorparser::Color::from_hsla(hue, 0.6, 0.45 + 0.1 * shade, 1.0).to_rgba8();
    Matter {
        identity: Identity {
            region_id: cell,
            aircode: is_void.into(),
            material_id: material,
            los: 100,
            material_name: name.or_else(|| Some(if is_void { "void".into() } else { material.to_string() })),
        },
        color: (!is_void).then_some([red, green, blue]),
        density: if is_void { Some(0.0) } else { density },
    }
}

/// The atomic number of an element's symbol.
pub fn atomic_number(symbol: &str) -> Option<u32> {
    Element::list()
        .iter()
        .position(|element| element.symbol().eq_ignore_ascii_case(symbol))
        .map(|index| index as u32 + 1)
}

/// The mass of an atom in daltons. Without nucleons it is the natural element's. That of a nuclide beyond helium comes from
/// the liquid-drop model, which is good to 0.1 %.
pub fn atomic_mass(protons: u32, nucleons: u32) -> Option<f64> {
    let element = Element::list().get(protons.checked_sub(1)? as usize)?;
    let (z, a) = (f64::from(protons), f64::from(nucleons));
    Some(match (protons, nucleons) {
        (_, 0) => element.atomic_weight().into(),
        (1, 1) => 1.007_825,
        (1, 2) => 2.014_102,
        (1 | 2, 3) => 3.016_04,
        (2, 4) => 4.002_603,
        _ => {
            let side = libm::cbrt(a);
            let binding =
                15.75 * a - 17.8 * side * side - 0.711 * z * (z - 1.0) / side - 23.7 * (a - 2.0 * z).powi(2) / a;
            z * 1.007_825 + (a - z) * 1.008_665 - binding / 931.494
        }
    })
}

/// The g/cm³ of so many atoms in a barn-centimetre. Each kind has its mass and its share, which is negative if it is by weight.
pub fn of_atoms(atoms: f64, kinds: &[(f64, f64)]) -> Option<f64> {
    let counts = kinds.iter().map(|&(mass, share)| (mass, if share < 0.0 { -share / mass } else { share }));
    let (weight, count) = counts.fold((0.0, 0.0), |(weight, count), (mass, own)| (weight + mass * own, count + own));
    Some(atoms * weight / count / AVOGADRO).filter(|density| density.is_finite())
}
