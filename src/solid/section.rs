//! The figure in which a plane cuts a solid.

use std::io::Write;
use std::path::Path;

use nalgebra::Vector3;
use selvedge_io::Staged;
pub use selvedge_io::drawing::Stroke;
use selvedge_io::drawing::{dxf, svg};
use selvedge_model::boundary::Frame;
use selvedge_model::csg::Vector;

use super::{Coedge, Face, Solid};
use crate::error::{invalid, unwritable};
use crate::number::vector;
use crate::rounded::{self, Curve};
use crate::{Number, Options, Result, Shape, SurfaceKind};

/// The figure in which a plane cuts a solid, seen from the side that its normal points to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// The plane. The figure's coordinates are along its `x` and its `y`.
    pub frame: rounded::Frame,
    /// The closed outlines, each with the material on its left.
    pub loops: Vec<Vec<Stroke>>,
    /// The area of the material.
    pub area: f64,
}

/// The plane's `x` is level, and its `y` points up. Seen from above, they are those of space.
fn frame_of(normal: Vector3<f64>, offset: f64) -> Frame {
    let x = Vector3::z().cross(&normal).try_normalize(1e-9).unwrap_or(Vector3::x());
    Frame::new(normal * offset, normal, x)
}

fn stroke(coedge: Coedge, frame: &Frame, chord: f64) -> Result<Stroke> {
    let (edge, flat) =
        (coedge.edge(), |point: [f64; 3]| <[f64; 2]>::from(frame.flatten(&point.into()).add_scalar(0.0)));
    let arc = |own: rounded::Frame, radii: [f64; 2], range: [f64; 2]| {
        let [z, x] = [own.z, own.x].map(Vector3::from);
        let [start, end] = range.map(|angle| angle * z.dot(&frame.z).signum());
        let tilt = libm::atan2(x.dot(&frame.y()), x.dot(&frame.x));
        let angles = if coedge.is_forward() { [start, end] } else { [end, start] };
        Stroke::Arc { centre: flat(own.origin), radii, tilt, angles }
    };
    Ok(match edge.curve()? {
        Some((Curve::Circle(own, radius), range)) => arc(own, [radius; 2], range),
        Some((Curve::Ellipse(own, radii), range)) => arc(own, radii, range),
        found => {
            let mut points = Vec::from_iter(edge.polyline(chord)?.into_iter().map(flat));
            if !coedge.is_forward() {
                points.reverse();
            }
            match found {
                Some((Curve::Line(..), _)) => Stroke::Line([points[0], points[points.len() - 1]]),
                _ => Stroke::Polyline(points),
            }
        }
    })
}

impl Solid {
    /// Its section in the plane of the points whose product with `normal` is `offset`.
    ///
    /// Where the plane holds a face, the section is that of the material just behind it.
    ///
    /// ```
    /// let ball = selvedge::Shape::sphere([0, 0, 0], 5)?.evaluate()?;
    /// let disc = ball.section([0, 0, 1], 3)?;
    /// assert!((disc.area - 16.0 * std::f64::consts::PI).abs() < 1e-9);
    /// assert!(disc.to_svg().starts_with("<svg"));
    /// # Ok::<(), selvedge::Error>(())
    /// ```
    pub fn section(&self, normal: [impl Number; 3], offset: impl Number) -> Result<Section> {
        self.section_with(normal, offset, &Options::new())
    }

    /// The same, under these options. Their chord is for the curves that are neither lines nor ellipses, and is a
    /// hundred-thousandth of the root of the section's area by default.
    pub fn section_with(&self, normal: [impl Number; 3], offset: impl Number, options: &Options) -> Result<Section> {
        let (Vector(normal), offset) = (vector(normal)?, offset.to_rational()?);
        let rough = Vector(normal.clone()).to_f64();
        let frame = frame_of(
            rough.try_normalize(0.0).ok_or_else(|| invalid("the normal is zero"))?,
            offset.to_f64() / rough.norm(),
        );
        let behind = (self.shape() & Shape::half_space(normal, offset)?).evaluate_with(options)?;
        let knife = behind.primitives().len() - 1;
        let is_cut = |face: &Face| face.kind() == SurfaceKind::Plane && face.primitives().any(|own| own.index == knife);
        let mut section = Section { frame: rounded::frame(frame), loops: Vec::new(), area: 0.0 };
        let faces = Vec::from_iter(behind.faces().filter(is_cut));
        for face in &faces {
            section.area += face.area()?;
        }
        let chord = options.detail.chord.unwrap_or((1e-5 * section.area.sqrt()).max(1e-8 * behind.area().sqrt()));
        for walk in faces.iter().flat_map(|face| face.loops()) {
            section.loops.push(walk.coedges().map(|coedge| stroke(coedge, &frame, chord)).collect::<Result<_>>()?);
        }
        Ok(section)
    }
}

impl Section {
    /// An SVG drawing at full size.
    pub fn to_svg(&self) -> String {
        svg(&self.loops)
    }

    /// A DXF drawing of release 12, in millimetres. It has lines, arcs and circles, and polylines for all else.
    pub fn to_dxf(&self) -> String {
        dxf(&self.loops)
    }

    /// Writes one of those, as the extension says. A file that is there is replaced only by a complete one.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let text = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => self.to_svg(),
            Some(extension) if extension == "dxf" => self.to_dxf(),
            _ => return Err(invalid(format!("{}: a section is written as .svg or .dxf", path.display()))),
        };
        let written =
            Staged::create(path).and_then(|mut file| file.write_all(text.as_bytes()).and_then(|()| file.commit()));
        written.map_err(|error| unwritable(path, &error))
    }
}
