//! What each kind of node says, once its arguments and the files that it names have been read.

use std::sync::Arc;

use rug::Rational;
use selvedge_construct::{area, triangulate};
use selvedge_model::Graph;
use selvedge_model::csg::{Affine, Operator, Outline, Primitive, Vector};

use super::arguments::{Flaw, Read};
use super::curve::{Curve, Dialect};
use super::fonts::Fonts;
use super::syntax::{Call, Value};
use super::text::Text;
use super::{imports, matrix};
use crate::read::{Source, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dimension {
    Plane,
    Space,
}

#[derive(Debug)]
pub(super) struct Extrusion {
    /// The way from the base to the top.
    pub(super) height: Vector,
    pub(super) is_centred: bool,
    /// In degrees, clockwise from above.
    pub(super) twist: f64,
    pub(super) scale: [Rational; 2],
    pub(super) slices: Option<usize>,
    /// The fewest sides that each outline is cut into, if it is warped.
    pub(super) segments: Option<usize>,
    pub(super) curve: Curve,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Joint {
    Round(Curve),
    Sharp,
    Chamfer,
}

#[derive(Debug)]
pub(super) enum Kind {
    Boolean(Operator),
    Transform(Affine),
    Color([u8; 3]),
    Hull,
    Minkowski,
    Fill,
    Resize {
        size: Vector,
        is_auto: [bool; 3],
    },
    /// A cube or a square: its least corner, and its size.
    Block([Vector; 2]),
    /// A sphere or a circle.
    Ball(Rational, Curve),
    Cylinder {
        heights: [Rational; 2],
        radii: [Rational; 2],
        curve: Curve,
    },
    Mesh {
        mesh: Arc<Primitive>,
        is_warped: bool,
    },
    Import {
        graph: Arc<Graph>,
        is_centred: bool,
    },
    Polygon(Arc<Outline>),
    /// The polygons of a file that may have had curves.
    Drawing(Arc<Outline>),
    Text(Text),
    Extrusion(Extrusion),
    Revolution {
        start: Option<f64>,
        degrees: f64,
        curve: Curve,
    },
    Offset(Rational, Joint),
    Projection {
        is_cut: bool,
    },
    /// A primitive without a size.
    Nothing,
    Unsupported,
    Flawed(Flaw),
}

/// What a node is, if it does not take that from its children.
pub(super) fn dimension(call: &Call) -> Option<Dimension> {
    match call.name {
        "square" | "circle" | "polygon" | "text" | "offset" | "projection" | "fill" => Some(Dimension::Plane),
        "import" if imports::is_drawing(call) => Some(Dimension::Plane),
        "cube" | "sphere" | "cylinder" | "polyhedron" | "linear_extrude" | "rotate_extrude" | "surface" | "import"
        | "roof" => Some(Dimension::Space),
        _ => None,
    }
}

/// Makes zeros of the numbers, such as 4e-16, that OpenSCAD's own arithmetic leaves beside others, or beside this size.
fn without_noise(vectors: &mut [Vector], size: f64) {
    let noise = 1e-13 * vectors.iter().fold(size, |size, vector| vector.to_f64().amax().max(size));
    vectors
        .iter_mut()
        .flat_map(|vector| &mut vector.0)
        .filter(|entry| entry.to_f64().abs() < noise)
        .for_each(|entry| *entry = Rational::new());
}

fn transform(call: &Call) -> Read<Kind> {
    let (mut map, mut divisor) = (Affine::identity(), Rational::from(1));
    for (i, row) in call.list("m")?.iter().enumerate().take(4) {
        for (j, entry) in row.list("matrix")?.iter().enumerate().take(4) {
            match (i, j, entry.number("matrix")?) {
                (3, 3, entry) if !entry.is_zero() => divisor = entry,
                (3, ..) => {}
                (_, 3, entry) => map.origin.0[i] = entry,
                (.., entry) => map.axes[j].0[i] = entry,
            }
        }
    }
    if divisor != 1 {
        map = Affine { axes: map.axes.map(|axis| &axis / &divisor), origin: &map.origin / &divisor };
    }
    map.axes.chunks_mut(1).for_each(|axis| without_noise(axis, 0.0));
    without_noise(std::slice::from_mut(&mut map.origin), 1.0);
    Ok(Kind::Transform(matrix::restored(map)))
}

fn color(call: &Call) -> Kind {
    let channels = match call.get("c") {
        Some(Value::Text(name)) => {
            csscolorparser::parse(name).ok().map(|color| [color.r, color.g, color.b].map(f64::from))
        }
        other => other.and_then(|value| value.vector("colour").ok()).map(|channels| channels.to_f64().into()),
    };
    // OpenSCAD writes -1 for a colour that it does not know.
    let channels = channels.filter(|channels| *channels != [-1.0; 3]);
    channels.map_or(Kind::Boolean(Operator::Union), |channels| {
        Kind::Color(channels.map(|share| (share * 255.0).round() as u8))
    })
}

fn block(call: &Call) -> Read<Kind> {
    let mut size = call.get("size").map_or_else(|| Ok(Vector::new(1, 1, 1)), |size| size.vector("size"))?;
    let count = if call.name == "square" { 2 } else { 3 };
    size.0[count..].fill(Rational::new());
    let corner = if call.flag("center") { &size / &Rational::from(-2) } else { Vector::default() };
    Ok(if size.0[..count].iter().all(Rational::is_positive) { Kind::Block([corner, size]) } else { Kind::Nothing })
}

fn cylinder(call: &Call, curve: Curve) -> Read<Kind> {
    let (height, radii) = (call.number("h", 1)?, [call.radius("1")?, call.radius("2")?]);
    let is_real =
        height.is_positive() && !radii.iter().any(Rational::is_negative) && radii.iter().any(Rational::is_positive);
    let heights = if call.flag("center") { [-height.clone() / 2u32, height / 2u32] } else { [Rational::new(), height] };
    Ok(if is_real { Kind::Cylinder { heights, radii, curve } } else { Kind::Nothing })
}

fn points(call: &Call) -> Read<Vec<Vector>> {
    let points = call.list("points")?.iter().map(|point| point.list("points").and_then(|_| point.vector("points")));
    let mut points =
        points.collect::<Read<Vec<_>>>().map_err(|(Flaw::Empty(cause) | Flaw::Broken(cause))| Flaw::Empty(cause))?;
    without_noise(&mut points, 0.0);
    Ok(points)
}

fn polyhedron(call: &Call) -> Read<Kind> {
    let (points, mut triangles, mut is_warped) = (points(call)?, Vec::new(), false);
    if points.is_empty() {
        return Ok(Kind::Nothing);
    }
    let rough: Vec<_> = points.iter().map(Vector::to_f64).collect();
    for face in call.list(if call.get("faces").is_some() { "faces" } else { "triangles" })? {
        let face = Some(face.indices("faces", points.len())?).filter(|face| face.len() <= limits::CORNERS);
        let face =
            face.ok_or_else(|| Flaw::Broken(format!("a face has more than the limit of {} corners", limits::CORNERS)))?;
        let corners: Vec<_> = face.iter().map(|&corner| rough[corner]).collect();
        let normal = area(&corners);
        is_warped |= corners
            .iter()
            .any(|corner| (corner - corners[0]).dot(&normal).abs() > 1e-3 * normal.norm().powf(1.5) + 1e-12);
        triangles.extend(triangulate(&rough, &[&face]).into_iter().map(|[a, b, c]| [a, c, b]));
    }
    Ok(if triangles.is_empty() {
        Kind::Nothing
    } else {
        Kind::Mesh { mesh: Primitive::LooseMesh { points, triangles }.into(), is_warped }
    })
}

fn polygon(call: &Call) -> Read<Kind> {
    let points = Vec::from_iter(points(call)?.into_iter().map(|Vector([x, y, _])| Vector::new(x, y, 0)));
    let paths = match call.list("paths")? {
        _ if points.is_empty() => Vec::new(),
        [] => vec![Vec::from_iter(0..points.len())],
        paths => paths.iter().map(|path| path.indices("paths", points.len())).collect::<Read<_>>()?,
    };
    let corners = |mut path: Vec<usize>| {
        path.dedup_by(|a, b| points[*a] == points[*b]);
        path.truncate(path.len() - usize::from(path.len() > 1 && points[path[0]] == points[path[path.len() - 1]]));
        path.into_iter().map(|corner| points[corner].clone())
    };
    Ok(Kind::Polygon(Outline::of_polygons(paths.into_iter().map(corners)).into()))
}

fn extrusion(call: &Call, curve: Curve) -> Read<Kind> {
    let direction = call.get("v").map_or_else(|| Ok(Vector::axis(2)), |direction| direction.vector("direction"))?;
    let height = &direction * &call.number("height", 100)?;
    let Vector([x, y, _]) =
        call.get("scale").map_or_else(|| Ok(Vector::new(1, 1, 1)), |scale| scale.vector("scale"))?;
    let (scale, twist) = ([x, y].map(|factor| factor.max(Rational::new())), call.rough("twist").unwrap_or(0.0));
    let [slices, segments] = ["slices", "segments"].map(|name| call.rough(name).map(|count| count.min(1e9) as usize));
    let extrusion = Extrusion {
        is_centred: call.flag("center"),
        twist,
        scale,
        slices: slices.filter(|&count| count > 0),
        segments,
        curve,
        height,
    };
    Ok(if extrusion.height[2].is_positive() { Kind::Extrusion(extrusion) } else { Kind::Nothing })
}

fn resize(call: &Call) -> Read<Kind> {
    let size = call.get("newsize").map_or_else(|| Ok(Vector::default()), |size| size.vector("size"))?;
    let is_auto = [0, 1, 2]
        .map(|i| call.list("auto").map_or(call.flag("auto"), |flags| flags.get(i).is_some_and(Value::is_true)));
    Ok(Kind::Resize { size, is_auto })
}

impl Kind {
    pub(super) fn read(call: &Call, source: &Source, fonts: &mut Fonts, dialect: Dialect) -> Read<Self> {
        let curve = || Curve::of(call, dialect);
        Ok(match call.name {
            "group" | "union" | "render" => Self::Boolean(Operator::Union),
            "difference" => Self::Boolean(Operator::Difference),
            "intersection" => Self::Boolean(Operator::Intersection),
            "multmatrix" => transform(call)?,
            "color" => color(call),
            "hull" => Self::Hull,
            "minkowski" => Self::Minkowski,
            "fill" => Self::Fill,
            "resize" => resize(call)?,
            "cube" | "square" => block(call)?,
            "sphere" | "circle" => Some(call.radius("")?)
                .filter(Rational::is_positive)
                .map_or(Self::Nothing, |radius| Self::Ball(radius, curve())),
            "cylinder" => cylinder(call, curve())?,
            "polyhedron" => polyhedron(call)?,
            "polygon" => polygon(call)?,
            "text" => Self::Text(Text::read(call, fonts, dialect)?),
            "surface" => Self::Mesh { mesh: imports::heights(call, source)?.into(), is_warped: false },
            "import" if imports::is_drawing(call) => Self::Drawing(imports::drawing(call, source)?.into()),
            "import" => Self::Import { graph: imports::mesh(call, source)?, is_centred: call.flag("center") },
            "linear_extrude" => extrusion(call, curve())?,
            "rotate_extrude" => match call.rough("angle").filter(|angle| angle.abs() < 360.0).unwrap_or(360.0) {
                0.0 => Self::Nothing,
                degrees => Self::Revolution { start: call.rough("start"), degrees, curve: curve() },
            },
            "offset" if call.get("r").is_none() && call.get("delta").is_some() => {
                Self::Offset(call.number("delta", 0)?, if call.flag("chamfer") { Joint::Chamfer } else { Joint::Sharp })
            }
            "offset" => Self::Offset(call.number("r", 1)?, Joint::Round(curve())),
            "projection" => Self::Projection { is_cut: call.flag("cut") },
            "roof" => Self::Unsupported,
            _ => {
                return Err(Flaw::Broken(
                    "a .csg file has no such node; one that calls modules needs a name that ends in .scad".into(),
                ));
            }
        })
    }
}
