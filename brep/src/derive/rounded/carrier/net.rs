//! Writes the part of a surface under a face as an exact rational B-spline.
//!
//! Along each coordinate, a surface is an ellipse, a hyperbola or a polynomial curve. With a rational parameter for
//! each, its homogeneous coordinates are polynomials, which interpolation reproduces.

use std::f64::consts::TAU;

use nalgebra::Vector4;

use super::Carrier;
use super::polar::Coordinates;
use crate::derive::rounded::{Net, Spline, Surface, Vec2};
use crate::geometry::surface::Outline;

/// A written parameter spans about as many units as its surface does millimetres, but within these bounds. Importers
/// apply fixed tolerances to parameters.
const PARAMETER_RANGE: [f64; 2] = [1.0, 1e5];

#[derive(Clone, Copy)]
enum Profile {
    Ellipse,
    Hyperbola,
    Polynomial(usize),
}

/// A rational parameter for a range of one coordinate. The two agree at the middle and at the ends.
#[derive(Clone, Copy)]
struct Ruler {
    profile: Profile,
    middle: f64,
    half: f64,
    /// What is written is the parameter less the middle, times this.
    scale: f64,
    /// About the most millimetres that one written unit covers.
    speed: f64,
}

impl Ruler {
    /// A long arc is the square of a short one. Unlike a chain of quadratic arcs, that is smooth throughout.
    fn degree(&self) -> usize {
        match self.profile {
            Profile::Ellipse if self.half > 1.2 => 4,
            Profile::Ellipse | Profile::Hyperbola => 2,
            Profile::Polynomial(degree) => degree,
        }
    }

    /// The coordinate at a parameter, and the weight there.
    fn coordinate(&self, t: f64) -> (f64, f64) {
        let (share, degree) = ((t - self.middle) / self.half, self.degree() as f64);
        let (tan, tanh) = (share * (self.half / degree).tan(), share * (self.half / degree).tanh());
        match self.profile {
            Profile::Ellipse => (self.middle + degree * tan.atan(), (1.0 + tan * tan).powf(0.5 * degree)),
            Profile::Hyperbola => (self.middle + degree * tanh.atanh(), 1.0 - tanh * tanh),
            Profile::Polynomial(_) => (t, 1.0),
        }
    }

    fn parameter(&self, coordinate: f64) -> f64 {
        let [part, whole] = [coordinate - self.middle, self.half].map(|angle| angle / self.degree() as f64);
        match self.profile {
            Profile::Ellipse => self.middle + self.half * part.tan() / whole.tan(),
            Profile::Hyperbola => self.middle + self.half * part.tanh() / whole.tanh(),
            Profile::Polynomial(_) => coordinate,
        }
    }

    /// Where to interpolate. A long arc gets a knot in its middle, which keeps its weights positive. A hyperbola gets
    /// knots where its speed changes, for those who integrate or draw it span by span.
    fn sites(&self) -> Vec<f64> {
        let steps = match self.profile {
            Profile::Ellipse if self.degree() == 4 => 5,
            Profile::Hyperbola => 2 + (5.0 * self.half) as usize,
            _ => self.degree(),
        };
        let sites = (0..=steps).map(|step| self.middle + self.half * (2.0 * step as f64 / steps as f64 - 1.0));
        sites.map(|site| if matches!(self.profile, Profile::Hyperbola) { self.parameter(site) } else { site }).collect()
    }
}

/// The surface of one face, and how to get to its parameters.
pub(in crate::derive::rounded) struct Patch<'a> {
    pub(in crate::derive::rounded) carrier: &'a Carrier,
    pub(in crate::derive::rounded) surface: Surface,
    rulers: Option<[Ruler; 2]>,
    /// The angle through which a round surface has been turned, so that its seam is where its own angle starts.
    turn: f64,
}

impl<'a> Patch<'a> {
    /// The surface under some points, and a little beyond. An angle goes no further than a turn from its `starts`.
    pub(in crate::derive::rounded) fn new(carrier: &'a Carrier, points: &[Vec2], starts: &Vec2) -> Self {
        let embedding = match (&carrier.elementary, &carrier.embedding) {
            (Some(surface), _) => {
                let ends = [starts.x, starts.x + TAU].map(|angle| angle * carrier.sense);
                let turn = if carrier.periodic[0] { ends[0].min(ends[1]) } else { 0.0 };
                return Self { carrier, surface: turned(surface.clone(), turn), rulers: None, turn };
            }
            (None, embedding) => embedding.as_ref().expect("a plane is elementary"),
        };
        let profiles = match embedding.outline {
            Outline::Ruled(_) => [Profile::Ellipse, Profile::Polynomial(1)],
            Outline::Torus(..) => [Profile::Ellipse; 2],
            Outline::TwoSheets(_) if !embedding.is_polar => [Profile::Hyperbola; 2],
            Outline::OneSheet(_) | Outline::TwoSheets(_) => [Profile::Ellipse, Profile::Hyperbola],
            Outline::HyperbolicCylinder(_) => [Profile::Hyperbola, Profile::Polynomial(1)],
            _ => carrier.degrees.map(Profile::Polynomial),
        };
        let mut rulers = [0, 1].map(|axis| {
            let [low, high] = super::range(points.iter().map(|at| carrier.along_profiles(at)[axis]));
            let sense = if axis == 0 { carrier.sense } else { 1.0 };
            let [least, most] = match carrier.periodic[axis] {
                true => super::range([0.0, TAU].into_iter().map(|turn| (starts[axis] + turn) * sense)),
                false if axis == 1 => carrier.limits,
                false => carrier.sector.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]),
            };
            let margin = |gap: f64| if gap < 1e-6 { gap } else { (0.1 * (high - low) + 1e-6).min(0.5 * gap) };
            let [low, high] = [low - margin(low - least), high + margin(most - high)];
            Ruler {
                profile: profiles[axis],
                middle: 0.5 * (low + high),
                half: 0.5 * (high - low),
                scale: 1.0,
                speed: 1.0,
            }
        });
        let mut net = net(embedding, &rulers);
        for (axis, ruler) in rulers.iter_mut().enumerate() {
            let length = length(&net, axis);
            let range = length.clamp(PARAMETER_RANGE[0], PARAMETER_RANGE[1]);
            (ruler.scale, ruler.speed) = (range / (2.0 * ruler.half), length / range);
            net.knots[axis].iter_mut().for_each(|knot| *knot = (*knot - ruler.middle) * ruler.scale);
        }
        Self { carrier, surface: Surface::Spline(net), rulers: Some(rulers), turn: 0.0 }
    }

    /// Whether the surface's parameters show the face from outside.
    pub(in crate::derive::rounded) fn same_sense(&self) -> bool {
        self.carrier.sense > 0.0
    }

    /// About the longest that a step in a spline's parameters is anywhere on it. Zero on any other surface.
    pub(in crate::derive::rounded) fn longest(&self, step: &Vec2) -> f64 {
        self.rulers.map_or(0.0, |rulers| (step.x * rulers[0].speed).hypot(step.y * rulers[1].speed))
    }

    /// The surface's parameters at these coordinates of the carrier.
    pub(in crate::derive::rounded) fn parameters(&self, at: &Vec2) -> Vec2 {
        let at = self.carrier.along_profiles(at);
        let written = |ruler: &Ruler, coordinate: f64| (ruler.parameter(coordinate) - ruler.middle) * ruler.scale;
        self.rulers
            .map_or(at - Vec2::x() * self.turn, |rulers| Vec2::from_fn(|axis, _| written(&rulers[axis], at[axis])))
    }
}

fn turned(mut surface: Surface, angle: f64) -> Surface {
    if let Surface::Cylinder(frame, _)
    | Surface::Cone(frame, ..)
    | Surface::Sphere(frame, _)
    | Surface::Torus(frame, _) = &mut surface
    {
        frame.x = frame.vector([angle.cos(), angle.sin(), 0.0]);
    }
    surface
}

impl Carrier {
    /// The natural coordinates, with a hyperbolic angle along each hyperbola.
    fn along_profiles(&self, at: &Vec2) -> Vec2 {
        let (u, v) = (at.x * self.sense, at.y);
        match self.embedding.as_ref().map(|embedding| &embedding.outline) {
            Some(Outline::TwoSheets(k)) if !self.periodic[0] => {
                Vec2::new((u * (k / (1.0 + k * v * v)).sqrt()).asinh(), (v * k.sqrt()).asinh())
            }
            Some(Outline::OneSheet(k) | Outline::TwoSheets(k)) => Vec2::new(u, (v * k.sqrt()).asinh()),
            Some(Outline::HyperbolicCylinder(k)) => Vec2::new((u * k.sqrt()).asinh(), v),
            _ => Vec2::new(u, v),
        }
    }
}

/// The inverse of [`Carrier::along_profiles`].
fn natural(embedding: &Coordinates, a: f64, b: f64) -> [f64; 2] {
    match embedding.outline {
        Outline::TwoSheets(k) if !embedding.is_polar => [a.sinh() * b.cosh() / k.sqrt(), b.sinh() / k.sqrt()],
        Outline::OneSheet(k) | Outline::TwoSheets(k) => [a, b.sinh() / k.sqrt()],
        Outline::HyperbolicCylinder(k) => [a.sinh() / k.sqrt(), b],
        _ => [a, b],
    }
}

/// The length of a net's longest row of points along one parameter.
fn length(net: &Net, axis: usize) -> f64 {
    let counts = [net.points.len(), net.points[0].len()];
    let point = |along: usize, row: usize| if axis == 0 { net.points[along][row].0 } else { net.points[row][along].0 };
    let length = |row: usize| (1..counts[axis]).map(|along| (point(along, row) - point(along - 1, row)).norm()).sum();
    (0..counts[1 - axis]).map(length).fold(0.0, f64::max)
}

fn net(embedding: &Coordinates, rulers: &[Ruler; 2]) -> Net {
    let (degrees, sites) = (rulers.map(|ruler| ruler.degree()), rulers.map(|ruler| ruler.sites()));
    let homogeneous = |u: f64, v: f64| {
        let ((a, first), (b, second)) = (rulers[0].coordinate(u), rulers[1].coordinate(v));
        (embedding.point(natural(embedding, a, b)) - embedding.origin).push(1.0) * (first * second)
    };
    let through = |axis: usize, values: Vec<Vector4<f64>>| Spline::through(degrees[axis], &sites[axis], &values);
    let columns: Vec<_> =
        sites[1].iter().map(|&v| through(0, sites[0].iter().map(|&u| homogeneous(u, v)).collect())).collect();
    let rows: Vec<_> =
        (0..sites[0].len()).map(|i| through(1, columns.iter().map(|column| column.points[i]).collect())).collect();
    let weighted = |point: &Vector4<f64>| (embedding.origin + point.xyz() / point.w, point.w);
    Net {
        degrees,
        knots: [columns[0].knots.clone(), rows[0].knots.clone()],
        points: rows.iter().map(|row| row.points.iter().map(weighted).collect()).collect(),
    }
}
