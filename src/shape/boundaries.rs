//! A host kernel's solids as shapes.

use std::collections::HashMap;

use nalgebra::SVector;
use selvedge_model::boundary::{self as inner, Boundary, Path, Support, Vec3};
use selvedge_model::csg::{Affine, Csg, Operator, Primitive};

use super::Shape;
use crate::Result;
use crate::error::invalid;
use crate::rounded::{Body, Curve, Frame, Net, Rounded, Spline, Surface};

/// The highest degree of a spline.
const MOST_DEGREE: usize = 32;

fn are_finite<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Option<()> {
    numbers.into_iter().all(|number| number.abs() < 1e100).then_some(())
}

fn frame(Frame { origin, x, z }: &Frame, sizes: &[f64]) -> Option<inner::Frame> {
    are_finite([origin, x, z].into_iter().flatten().chain(sizes))?;
    let [origin, x, z] = [origin, x, z].map(|own| Vec3::from(*own));
    (x.cross(&z).norm() > 1e-9).then(|| inner::Frame::new(origin, z, x))
}

fn knots(knots: &[f64], degree: usize, count: usize) -> Option<Vec<f64>> {
    are_finite(knots)?;
    let fits = (1..=MOST_DEGREE).contains(&degree) && count > degree && knots.len() == count + degree + 1;
    (fits && knots.is_sorted() && knots[degree] < knots[degree + 1] && knots[count - 1] < knots[count])
        .then(|| knots.into())
}

fn curve(curve: &Curve) -> Option<inner::Curve> {
    Some(match curve {
        Curve::Line(origin, direction) => are_finite(origin.iter().chain(direction))
            .map(|()| inner::Curve::Line((*origin).into(), (*direction).into()))?,
        Curve::Circle(axes, radius) => inner::Curve::Circle(frame(axes, &[*radius])?, *radius),
        Curve::Ellipse(axes, radii) => inner::Curve::Ellipse(frame(axes, radii)?, *radii),
        Curve::Hyperbola(axes, radii) => inner::Curve::Hyperbola(frame(axes, radii)?, *radii),
        Curve::Parabola(axes, focus) => inner::Curve::Parabola(frame(axes, &[*focus])?, *focus),
        Curve::Spline(Spline { degree, knots: own, points }) => {
            are_finite(points.as_flattened())?;
            let (knots, points) =
                (knots(own, *degree, points.len())?, points.iter().map(|&point| SVector::from(point)).collect());
            inner::Curve::Spline(inner::Spline { degree: *degree, knots, points })
        }
    })
}

fn surface(surface: &Surface) -> Option<inner::Surface> {
    let positive = |radius: f64| Some(radius).filter(|&radius| radius > 0.0);
    Some(match surface {
        Surface::Plane(axes) => inner::Surface::Plane(frame(axes, &[])?),
        Surface::Cylinder(axes, radius) => inner::Surface::Cylinder(frame(axes, &[*radius])?, positive(*radius)?),
        Surface::Cone(axes, radius, angle) => inner::Surface::Cone(frame(axes, &[*radius, *angle])?, *radius, *angle),
        Surface::Sphere(axes, radius) => inner::Surface::Sphere(frame(axes, &[*radius])?, positive(*radius)?),
        Surface::Torus(axes, radii) => inner::Surface::Torus(frame(axes, radii)?, [radii[0], positive(radii[1])?]),
        Surface::Spline(Net { degrees, knots: own, points }) => {
            let counts = [points.len(), points.first()?.len()];
            let control =
                |own: &[f64; 4]| Some((Vec3::from_row_slice(&own[..3]), are_finite(own).and(positive(own[3]))?));
            let row = |row: &Vec<[f64; 4]>| (row.len() == counts[1]).then(|| row.iter().map(control).collect())?;
            let knots = [knots(&own[0], degrees[0], counts[0])?, knots(&own[1], degrees[1], counts[1])?];
            inner::Surface::Spline(inner::Net {
                degrees: *degrees,
                knots,
                points: points.iter().map(row).collect::<Option<_>>()?,
            })
        }
    })
}

fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    list.get(index).ok_or_else(|| invalid(format!("there is no {what} {index}: there are {}", list.len())))
}

/// One body, with only the edges and the vertices that it uses.
fn boundary(model: &Rounded, body: &Body) -> Result<Boundary> {
    let (mut own, mut edges, mut vertices) = (Boundary::default(), HashMap::new(), HashMap::new());
    let unsound = |what: &str, index: usize| invalid(format!("the numbers of {what} {index} describe none"));
    let shells = [&body.outer].into_iter().chain(&body.voids).enumerate();
    for (shell, &index) in shells.flat_map(|(shell, faces)| faces.iter().map(move |face| (shell, face))) {
        let (face, mut coedges) = (entry(&model.faces, index, "face")?, Vec::new());
        for coedge in face.loops.iter().flatten() {
            let (edge, number) =
                (entry(&model.edges, coedge.edge, "edge")?, *edges.entry(coedge.edge).or_insert(own.edges.len()));
            coedges.push((number, coedge.forward));
            if number == own.edges.len() {
                let mut ends = [0; 2];
                for (end, vertex) in ends.iter_mut().zip(edge.vertices) {
                    let point = entry(&model.vertices, vertex, "vertex")?;
                    *end = *vertices.entry(vertex).or_insert(own.vertices.len());
                    own.vertices.extend((*end == own.vertices.len()).then(|| Vec3::from(*point)));
                }
                let curve = are_finite(&edge.range)
                    .and_then(|()| curve(&edge.curve))
                    .ok_or_else(|| unsound("edge", coedge.edge))?;
                own.edges.push(inner::Edge { path: Path::Plain(curve), range: edge.range, ends });
            }
        }
        let support = Support::Plain(surface(&face.surface).ok_or_else(|| unsound("face", index))?);
        own.faces.push(inner::Face { support, same_sense: face.same_sense, coedges, shell, tag: face.source as u64 });
    }
    Ok(own)
}

impl Shape {
    /// The union of the bodies of a host's solid, each of which is one primitive.
    ///
    /// Its surfaces and its topology are trusted, and its curves only have to be near. They are made exact when the shape
    /// is evaluated, together with those of the other such operands. A face on a free-form surface then gives
    /// [`Error::Unsupported`](crate::Error::Unsupported), with its tag. [`Solid::history`](crate::Solid::history) follows the tags.
    ///
    /// ```
    /// use selvedge::Shape;
    ///
    /// let host = Shape::cylinder([0, 0, 0], [0, 0, 2], 1)?.evaluate()?.rounded()?;
    /// let half = (Shape::from_rounded(&host)? & Shape::half_space([0, 0, 1], 1)?).evaluate()?;
    /// assert!((half.volume() - std::f64::consts::PI).abs() < 1e-12);
    /// assert_eq!(half.history()?.iter().filter(|own| own.faces.is_empty()).count(), 1);
    /// # Ok::<(), selvedge::Error>(())
    /// ```
    pub fn from_rounded(model: &Rounded) -> Result<Self> {
        let (mut csg, mut nodes) = (Csg::default(), Vec::new());
        for body in &model.bodies {
            let own =
                Csg::alone("boundary".into(), Primitive::Boundary(boundary(model, body)?.into()), Affine::identity());
            nodes.push(csg.graft(&own, Clone::clone));
        }
        csg.fold(Operator::Union, nodes);
        Ok(Self::of_tree(csg, Vec::new()))
    }
}
