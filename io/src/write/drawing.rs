//! Plane outlines, as SVG and as DXF.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

/// An ellipse is within this share of its major radius from the polyline that DXF has for it.
const CHORD: f64 = 1e-5;

/// A piece of an outline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stroke {
    /// From one point to another.
    Line([[f64; 2]; 2]),
    /// A piece of a circle or an ellipse: the centre, plus `(radii[0] cos t, radii[1] sin t)` turned by the tilt.
    Arc {
        /// The centre.
        centre: [f64; 2],
        /// They are equal for a circle.
        radii: [f64; 2],
        /// In radians, counter-clockwise.
        tilt: f64,
        /// `t` at the start and at the end. It falls where the arc runs clockwise.
        angles: [f64; 2],
    },
    /// Points on any other curve.
    Polyline(Vec<[f64; 2]>),
}

impl Stroke {
    /// Points from its start to its end, with no more than an angle between two on an arc.
    fn points(&self, step: f64) -> Vec<[f64; 2]> {
        match *self {
            Self::Line(ends) => ends.into(),
            Self::Polyline(ref points) => points.clone(),
            Self::Arc { centre: [x, y], radii: [a, b], tilt, angles: [start, end] } => {
                let (count, (sin, cos)) = (((end - start).abs() / step).ceil().max(1.0), libm::sincos(tilt));
                let point = |(across, along): (f64, f64)| {
                    [x + a * along * cos - b * across * sin, y + a * along * sin + b * across * cos]
                };
                (0..=count as u32).map(|i| point(libm::sincos(start + (end - start) * f64::from(i) / count))).collect()
            }
        }
    }
}

/// A number to nine decimals.
fn short(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}

/// One path for all outlines, at full size. It is filled by winding number, so figures that overlap leave no hole.
pub fn svg(loops: &[Vec<Stroke>]) -> String {
    let points = Vec::from_iter(loops.iter().flatten().flat_map(|stroke| stroke.points(0.05)));
    let ends =
        |axis: usize, pick: fn(f64, f64) -> f64| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0);
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| [ends(axis, f64::min), ends(axis, f64::max)]);
    let size = Some((right - left).max(top - bottom)).filter(|&size| size > 0.0).unwrap_or(1.0);
    let [x, y, width, height] =
        [left - 0.02 * size, -top - 0.02 * size, right - left + 0.04 * size, top - bottom + 0.04 * size].map(short);
    let (mut path, place) = (String::new(), |[x, y]: [f64; 2]| format!("{} {}", short(x), short(-y)));
    for outline in loops {
        path.extend(outline.first().map(|first| format!("\nM{}", place(first.points(PI)[0]))));
        for stroke in outline {
            let command = match *stroke {
                Stroke::Arc { radii: [a, b], tilt, angles: [start, end], .. } => {
                    format!("A{} {} {} 0 {} ", short(a), short(b), short(-tilt.to_degrees()), u8::from(end < start))
                }
                _ => "L".into(),
            };
            path.extend(stroke.points(2.1).into_iter().skip(1).map(|point| format!(" {command}{}", place(point))));
        }
        path += " Z";
    }
    let style = format!(r##"fill="#d9d9d9" stroke="black" stroke-width="{}""##, short(0.002 * size));
    let view = format!(r#"width="{width}mm" height="{height}mm" viewBox="{x} {y} {width} {height}""#);
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {view}>\n<path {style} d=\"{path}\"/>\n</svg>\n")
}

/// One entity for each stroke, in release 12 of the format.
pub fn dxf(loops: &[Vec<Stroke>]) -> String {
    let mut text = String::from(
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n",
    );
    let mut add = |kind: &str, fields: &[(u32, f64)]| {
        text += &fields.iter().fold(format!("0\n{kind}\n8\n0\n"), |mut entity, (code, value)| {
            let _ = writeln!(entity, "{code}\n{}", short(*value));
            entity
        });
    };
    for stroke in loops.iter().flatten() {
        match *stroke {
            Stroke::Line([[x, y], [u, v]]) => add("LINE", &[(10, x), (20, y), (11, u), (21, v)]),
            Stroke::Arc { centre: [x, y], radii: [a, b], angles: [start, end], .. }
                if a == b && (end - start).abs() > TAU - 1e-12 =>
            {
                add("CIRCLE", &[(10, x), (20, y), (40, a)]);
            }
            Stroke::Arc { centre: [x, y], radii: [a, b], tilt, angles: [start, end] } if a == b => {
                let [start, end] =
                    [start.min(end), start.max(end)].map(|angle| (angle + tilt).rem_euclid(TAU).to_degrees());
                add("ARC", &[(10, x), (20, y), (40, a), (50, start), (51, end)]);
            }
            _ => {
                add("POLYLINE", &[(66, 1.0), (10, 0.0), (20, 0.0)]);
                stroke.points((8.0 * CHORD).sqrt()).into_iter().for_each(|[x, y]| add("VERTEX", &[(10, x), (20, y)]));
                add("SEQEND", &[]);
            }
        }
    }
    text + "0\nENDSEC\n0\nEOF\n"
}
