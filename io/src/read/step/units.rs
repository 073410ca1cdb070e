//! The units of a representation, and its points, directions and frames in millimetres.

use nalgebra::{Matrix3, Matrix4};
use selvedge_model::boundary::{Frame, Vec3};

use super::entity::{Entity, Field, Result};
use crate::read::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Units {
    /// In millimetres, if the file says.
    pub(super) length: Option<f64>,
    /// In radians.
    pub(super) angle: f64,
}

/// How many millimetres or radians a unit is.
fn size(unit: &Entity, level: usize) -> Result<f64> {
    if unit.is("CONVERSION_BASED_UNIT") && level < limits::NESTING {
        let measure = unit.of("CONVERSION_BASED_UNIT", 1, 1).entity()?;
        let [number, inner] = [0, 1].map(|place| measure.of("MEASURE_WITH_UNIT", 0, place));
        return Ok(number.number()? * size(&inner.entity()?, level + 1)?);
    }
    let prefixes = [
        ("", 0),
        ("KILO", 3),
        ("HECTO", 2),
        ("DECA", 1),
        ("DECI", -1),
        ("CENTI", -2),
        ("MILLI", -3),
        ("MICRO", -6),
        ("NANO", -9),
    ];
    let [prefix, name] = [0, 1].map(|place| unit.of("SI_UNIT", 1, place).word());
    match (prefixes.iter().find(|(own, _)| *own == prefix), &*name) {
        (Some((_, power)), "METRE") => Ok(10f64.powi(power + 3)),
        (Some((_, power)), "RADIAN") => Ok(10f64.powi(*power)),
        _ => Err(unit.wrong("it is no known unit of length or of angle")),
    }
}

fn triple(field: Field, entity: &Entity) -> Result<Vec3> {
    let numbers = field.each(Field::number)?;
    if numbers.len() == 3 {
        Ok(Vec3::from_row_slice(&numbers))
    } else {
        Err(entity.wrong("it does not have three coordinates"))
    }
}

pub(super) fn direction(field: Field) -> Result<Vec3> {
    let entity = field.entity()?;
    triple(entity.of("DIRECTION", 1, 0), &entity)?.try_normalize(0.0).ok_or_else(|| entity.wrong("it is zero"))
}

fn direction_or(field: Field, default: Vec3) -> Result<Vec3> {
    if field.is_set() { direction(field) } else { Ok(default) }
}

impl Units {
    pub(super) const UNKNOWN: Self = Self { length: None, angle: 1.0 };

    pub(super) fn of(context: &Entity) -> Result<Self> {
        let (mut units, list) = (Self::UNKNOWN, context.of("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 0));
        for unit in if context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") { list.each(Field::entity)? } else { Vec::new() } {
            let size = || {
                Some(size(&unit, 0)?)
                    .filter(|size| (1e-12..1e12).contains(size))
                    .ok_or_else(|| unit.wrong("its size is absurd"))
            };
            if unit.is("LENGTH_UNIT") {
                units.length = Some(size()?);
            } else if unit.is("PLANE_ANGLE_UNIT") {
                // Files give a degree to as few as seven digits.
                units.angle = Some(1f64.to_radians())
                    .filter(|degree| size().is_ok_and(|own| (own / degree - 1.0).abs() < 1e-4))
                    .map_or_else(size, Ok)?;
            }
        }
        Ok(units)
    }

    pub(super) fn scale(self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    pub(super) fn length(self, field: Field) -> Result<f64> {
        Ok(field.number()? * self.scale())
    }

    pub(super) fn point(self, field: Field) -> Result<Vec3> {
        let entity = field.entity()?;
        Ok(triple(entity.of("CARTESIAN_POINT", 1, 0), &entity)? * self.scale())
    }

    /// A placement with one axis or with two.
    pub(super) fn frame(self, field: Field) -> Result<Frame> {
        let entity = field.entity()?;
        let z = direction_or(entity.at(2), Vec3::z())?;
        let across = [direction_or(entity.at(3), Vec3::x())?, Vec3::x(), Vec3::y()]
            .into_iter()
            .find(|x| x.cross(&z).norm() > 1e-9);
        Ok(Frame::new(self.point(entity.at(1))?, z, across.unwrap_or(Vec3::y())))
    }

    /// The map that a placement or an operator stands for.
    pub(super) fn matrix(self, field: Field) -> Result<Matrix4<f64>> {
        let entity = field.entity()?;
        let (axes, origin) = if entity.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            // It inherits one name or three, as its writer sees it.
            let skipped = (0..4)
                .rev()
                .find(|&skipped| entity.at(skipped + 2).id().is_ok() && entity.at(skipped + 3).id().is_err())
                .unwrap_or(3);
            let at = |place: usize| entity.at(skipped + place);
            let (z, x) = (direction_or(at(4), Vec3::z())?, direction_or(at(0), Vec3::x())?);
            let frame = Frame::new(self.point(at(2))?, z, if x.cross(&z).norm() > 1e-9 { x } else { Vec3::y() });
            let y = frame.y() * direction_or(at(1), frame.y())?.dot(&frame.y()).signum();
            (
                Matrix3::from_columns(&[frame.x, y, frame.z]) * if at(3).is_set() { at(3).number()? } else { 1.0 },
                frame.origin,
            )
        } else {
            let frame = self.frame(field)?;
            (Matrix3::from_columns(&[frame.x, frame.y(), frame.z]), frame.origin)
        };
        Ok(axes.to_homogeneous().append_translation(&origin))
    }
}
