//! What one GDML file has defined so far, and the values of attributes under those definitions.

use std::collections::HashMap;

use selvedge_construct::decimal;
use selvedge_model::csg::{Affine, Vector};
use selvedge_model::quoted;
use selvedge_model::zone::Vec3;

use super::expression::Names;
use crate::read::cells::turn;
use crate::read::xml::Element;

#[derive(Default)]
pub struct Scope {
    pub names: Names,
    /// Positions, rotations and scales, by their kinds and names.
    vectors: HashMap<(String, String), Result<Vec3, String>>,
    /// The density of each in g/cm³, if it has one.
    pub materials: HashMap<String, Option<f64>>,
    /// Their places among all those of the model.
    pub solids: HashMap<String, usize>,
    pub volumes: HashMap<String, usize>,
    pub is_looping: bool,
}

/// A name without the address that Geant4 adds to it, or the mark of a reflected copy.
pub fn plain(name: &str) -> &str {
    let name = name.find("0x").filter(|&start| start > 0).map_or(name, |start| &name[..start]);
    name.strip_suffix("_refl").unwrap_or(name)
}

pub fn exact(point: &Vec3) -> Vector {
    Vector([0, 1, 2].map(|i| decimal(point[i])))
}

/// An angle in degrees, without the noise of its radians.
pub fn degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 1e11).round() / 1e11
}

/// The rotation about `x`, `y` and then `z`, by these radians.
pub fn rotation(angles: &Vec3) -> Result<Affine, String> {
    turn([0, 1, 2].map(|i| degrees(angles[i])))
}

impl Scope {
    /// The text of an attribute that names something.
    pub fn name(&self, element: &Element, attribute: &str) -> Result<String, String> {
        let name =
            element.attribute(attribute).ok_or_else(|| format!("its {} has no {attribute}", quoted(&element.name)))?;
        if self.is_looping { self.names.indexed(name) } else { Ok(name.into()) }
    }

    /// The name that a child refers to.
    pub fn reference(&self, element: &Element, child: &str) -> Result<String, String> {
        self.name(element.child(child).ok_or_else(|| format!("it has no {child}"))?, "ref")
    }

    pub fn optional(&self, element: &Element, attribute: &str) -> Result<Option<f64>, String> {
        element.fault.clone().map_or(Ok(()), Err)?;
        let text = element.attribute(attribute).filter(|text| !text.is_empty());
        text.map(|text| self.names.value(text).map_err(|cause| format!("its {attribute}: {cause}"))).transpose()
    }

    /// As in Geant4, what is left out is 0.
    pub fn number(&self, element: &Element, attribute: &str) -> Result<f64, String> {
        Ok(self.optional(element, attribute)?.unwrap_or(0.0))
    }

    pub fn unit(&self, element: &Element, attribute: &str) -> Result<f64, String> {
        Ok(self.optional(element, attribute)?.unwrap_or(1.0))
    }

    fn coordinates(&self, element: &Element) -> Result<Vec3, String> {
        let (unit, absent) = (self.unit(element, "unit")?, f64::from(element.name == "scale"));
        let [x, y, z] =
            ["x", "y", "z"].map(|axis| self.optional(element, axis).map(|own| own.unwrap_or(absent) * unit));
        Ok(Vec3::new(x?, y?, z?))
    }

    /// The position, rotation or scale with this name.
    pub fn known(&self, kind: &str, name: String) -> Result<Vec3, String> {
        let unknown = format!("there is no {kind} {}", quoted(&name));
        self.vectors.get(&(kind.into(), name)).ok_or(unknown)?.clone()
    }

    /// The vector that an element has as a child of this name, or refers to.
    pub fn vector(&self, element: &Element, child: &str) -> Result<Option<Vec3>, String> {
        let referred = |own| self.known(child.trim_start_matches("first"), self.name(own, "ref")?);
        element
            .child(child)
            .map(|own| self.coordinates(own))
            .or_else(|| element.child(&format!("{child}ref")).map(referred))
            .transpose()
    }

    /// The map that an element's position and rotation give. Their names start with `prefix`.
    pub fn placement(&self, element: &Element, prefix: &str, is_inverted: bool) -> Result<Affine, String> {
        let [position, angles] = ["position", "rotation"].map(|kind| self.vector(element, &format!("{prefix}{kind}")));
        let turn = rotation(&angles?.unwrap_or_default())?;
        let turn = if is_inverted && !turn.is_identity() { turn.inverse().unwrap_or(turn) } else { turn };
        Ok(Affine { origin: exact(&position?.unwrap_or_default()), ..turn })
    }

    /// Takes in a child of `define` or of `materials`. One that cannot be read is a fault of what uses it.
    pub fn define(&mut self, element: &Element) {
        let Ok(name) = self.name(element, "name") else { return };
        let value = match &*element.name {
            "constant" | "variable" => self.number(element, "value"),
            "quantity" => self.number(element, "value").and_then(|value| Ok(value * self.unit(element, "unit")?)),
            "expression" => self.names.value(&element.text),
            "position" | "rotation" | "scale" => {
                let vector = self.coordinates(element).map_err(|cause| element.blame(cause));
                return self.vectors.extend([((element.name.clone(), name), vector)]);
            }
            "matrix" => return self.matrix(element, &name),
            "material" => return self.materials.extend([(name, self.density(element))]),
            _ => return,
        };
        // Only the definition that is at fault is named, so that a chain of them has a short message.
        let blame = |cause: String| match cause.strip_prefix("its value: ").unwrap_or(&cause) {
            earlier if earlier.contains(" at line ") => earlier.into(),
            _ => element.blame(cause),
        };
        self.names.0.insert(name, value.map_err(blame));
    }

    /// A matrix of one row or one column has one index.
    fn matrix(&mut self, element: &Element, name: &str) {
        let words = Vec::from_iter(element.attribute("values").unwrap_or_default().split_whitespace());
        let width = (self.number(element, "coldim").unwrap_or(1.0) as usize).max(1);
        for (index, word) in words.iter().enumerate() {
            let is_line = width == 1 || width == words.len();
            let name =
                if is_line { format!("{name}_{index}") } else { format!("{name}_{}_{}", index / width, index % width) };
            self.names.0.insert(name, self.names.value(word).map_err(|_| element.blame("an entry has no value")));
        }
    }

    fn density(&self, material: &Element) -> Option<f64> {
        let per_cubic_millimetre = match material.child("D") {
            Some(own) => self.number(own, "value").ok()? * self.optional(own, "unit").ok()?.unwrap_or(1e-3),
            None => self.names.value(&self.reference(material, "Dref").ok()?).ok()?,
        };
        format!("{:.14e}", 1e3 * per_cubic_millimetre).parse().ok().filter(|&density| density >= 0.0)
    }
}
