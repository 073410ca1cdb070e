//! The solids swept from a sketch: extrusions and revolutions.

use selvedge_model::csg::{Primitive, Profile, Segment};
use selvedge_model::graph::Fault;

use super::tolerance::{Tolerance, require};
use super::values::Values;
use crate::read::brlcad::solid::{Curve, Sketch};

/// The figure of a sketch, or nothing if it has a NURBS segment.
pub fn profile(sketch: &Sketch) -> Result<Option<Profile>, Fault> {
    require(!sketch.curves.is_empty(), "its sketch is empty")?;
    let points: Vec<_> = sketch.coordinates.chunks_exact(2).map(|point| [point[0].exact(), point[1].exact()]).collect();
    let mut segments = Vec::new();
    for curve in &sketch.curves {
        segments.push(match *curve {
            Curve::Line([start, end]) => Segment::Line { start, end },
            Curve::Arc { ends: [start, end], ref radius, centre_left, clockwise } => {
                let radius = radius.exact();
                if radius.is_positive() {
                    Segment::Arc { start, end, radius, centre_left, clockwise }
                } else {
                    Segment::Circle { centre: end, through: start }
                }
            }
            Curve::Bezier(ref controls) => Segment::Bezier(controls.clone()),
            Curve::Nurbs => return Ok(None),
        });
    }
    Ok(Some(Profile { points, segments }))
}

pub fn extrusion(values: &mut Values, profile: Option<Profile>, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let Some(profile) = profile else { return Ok(Primitive::Unsupported("extrude of a NURBS sketch".into())) };
    let (base, height, axes) = (values.point(), values.vector(), [values.vector(), values.vector()]);
    require(!axes.iter().chain([&height]).any(|vector| tolerance.vanishes(vector)), "one of its vectors is zero")?;
    require(!axes[0].cross(&axes[1]).dot(&height).is_zero(), "H, A and B lie in one plane")?;
    Ok(Primitive::Extrusion { base, height, axes, profile })
}

pub fn revolution(values: &mut Values, profile: Option<Profile>, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let Some(profile) = profile else { return Ok(Primitive::Unsupported("revolve of a NURBS sketch".into())) };
    let (base, axis, radial, angle) = (values.point(), values.vector(), values.vector(), values.scalar());
    require(!tolerance.vanishes(&axis) && !tolerance.vanishes(&radial), "one of its vectors is zero")?;
    require(axis.direction().cross(&radial.direction()).norm() >= 1e-3, "R lies along its axis")?;
    require(angle.is_positive(), "its angle is not positive")?;
    Ok(Primitive::Revolution { base, axis, radial, angle, profile })
}
