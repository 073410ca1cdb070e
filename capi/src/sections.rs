//! The figure in which a plane cuts a solid, and its drawings.

use std::ffi::c_char;
use std::ptr::null;

use selvedge::Solid;

use crate::arguments::{self, answer, array, text};
use crate::files::Bytes;
use crate::handles::{Arena, Handle, find, register};
use crate::options::settings;
use crate::rounded::{Frame, frame};
use crate::runtime::work;
use crate::status::{Failure, Outcome, Status, guard, invalid};

/// What a piece of an outline is.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum StrokeKind {
    /// From one point to another.
    Line = 0,
    /// A piece of a circle or an ellipse.
    Arc = 1,
    /// Points on any other curve.
    Polyline = 2,
}

/// A piece of an outline. An arc's point is the centre, plus (radii[0] cos t, radii[1] sin t) turned by the tilt.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Stroke {
    pub kind: StrokeKind,
    /// Of a line or a polyline: two doubles for each point.
    pub points: *const f64,
    pub point_count: usize,
    pub centre: [f64; 2],
    /// They are equal for a circle.
    pub radii: [f64; 2],
    /// In radians, counter-clockwise.
    pub tilt: f64,
    /// t at the start and at the end. It falls where the arc runs clockwise.
    pub angles: [f64; 2],
}

/// Closed strokes in order, with the material on their left.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Outline {
    pub strokes: *const Stroke,
    pub stroke_count: usize,
}

/// The figure in which a plane cuts a solid, seen from the side that its normal points to.
#[repr(C)]
pub struct Section {
    pub handle: Handle,
    /// The plane. The figure's coordinates are along its x and its y.
    pub frame: Frame,
    pub loops: *const Outline,
    pub loop_count: usize,
    /// The area of the material.
    pub area: f64,
}

/// What a section's handle names.
struct Figure {
    section: selvedge::Section,
    _arrays: Arena,
}

fn stroke(arena: &mut Arena, stroke: &selvedge::Stroke) -> Outcome<Stroke> {
    let mut through = |kind, points: &[[f64; 2]]| {
        let (points, point_count) = arena.keep(points.iter().copied());
        let (centre, radii, tilt, angles) = Default::default();
        Stroke { kind, points: points.cast(), point_count, centre, radii, tilt, angles }
    };
    match *stroke {
        selvedge::Stroke::Line(ref ends) => Ok(through(StrokeKind::Line, ends)),
        selvedge::Stroke::Polyline(ref points) => Ok(through(StrokeKind::Polyline, points)),
        selvedge::Stroke::Arc { centre, radii, tilt, angles } => {
            Ok(Stroke { kind: StrokeKind::Arc, points: null(), point_count: 0, centre, radii, tilt, angles })
        }
        _ => Err(Failure(Status::Unsupported, "the section has a stroke that SelvedgeStroke cannot hold".into())),
    }
}

fn view(section: selvedge::Section) -> Outcome<Section> {
    let (mut arena, mut outlines) = (Arena::default(), Vec::new());
    for walk in &section.loops {
        let strokes = walk.iter().map(|own| stroke(&mut arena, own)).collect::<Outcome<Vec<_>>>()?;
        let (strokes, stroke_count) = arena.keep(strokes);
        outlines.push(Outline { strokes, stroke_count });
    }
    let ((loops, loop_count), frame, area) = (arena.keep(outlines), frame(section.frame), section.area);
    Ok(Section { handle: register(Figure { section, _arrays: arena }), frame, loops, loop_count, area })
}

/// Gives a solid's section in the plane of the points whose product with `normal` is `offset`. Where the plane holds
/// a face, it is that of the material just behind. The option "chord" is for polylines, and is a hundred-thousandth
/// of the root of the section's area by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_section(
    solid: Handle,
    normal: *const f64,
    offset: f64,
    options: Handle,
    result: *mut Section,
) -> Status {
    let cut = || {
        let (solid, normal, options) = (find::<Solid>(solid)?, unsafe { array("normal", normal) }?, settings(options)?);
        view(work(|| solid.section_with(normal, offset, &options))?)
    };
    unsafe { answer(result, cut) }
}

/// Draws a section at full size, in a file whose name ends in .svg or .dxf. An old file is replaced only by a
/// complete one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_section_write_file(section: Handle, path: *const c_char) -> Status {
    guard(|| Ok(find::<Figure>(section)?.section.write(unsafe { arguments::path(path) }?)?))
}

/// Draws a section in memory. `format` is "svg" or "dxf".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_section_write_memory(
    section: Handle,
    format: *const c_char,
    result: *mut Bytes,
) -> Status {
    let draw = || {
        let figure = find::<Figure>(section)?;
        match unsafe { text("format", format) }? {
            "svg" => Ok(Bytes::new(figure.section.to_svg().into())),
            "dxf" => Ok(Bytes::new(figure.section.to_dxf().into())),
            other => Err(invalid(format!("a section is written as \"svg\" or \"dxf\", not as {other:?}"))),
        }
    };
    unsafe { answer(result, draw) }
}
