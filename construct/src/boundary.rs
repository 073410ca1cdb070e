//! Evaluates an operand, and reads lines, circles and plane outlines off its boundary.

use rug::Rational;
use selvedge_brep::topology::{EdgeId, FaceId, VertexId};
use selvedge_brep::{Brep, Meter, Options, SurfaceKind};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Csg, HalfSpace, Node, Operator, Outline, Primitive, Vector};

use crate::numbers::{Vec3, decimal, point, shortest};
use crate::sketch::{Circle, Stroke, tidy};
use crate::{Error, Result};

pub(crate) fn evaluate(csg: &Csg, tolerance: f64) -> Result<Brep> {
    let result = selvedge_brep::evaluate(csg, &Options { tolerance, verify: false }, &Meter::current()).result;
    // If a limit has stopped that, it stops the caller too.
    checkpoint();
    result.map_err(|error| Error::Failed(error.to_string()))
}

/// The largest subtrees that are no unions. The tree is the union of them.
pub(crate) fn operands(csg: &Csg) -> Vec<Csg> {
    let (mut pending, mut found) = (Vec::from_iter(csg.nodes.len().checked_sub(1)), Vec::new());
    while let Some(index) = pending.pop() {
        match csg.nodes[index] {
            Node::Empty => {}
            Node::Operation(Operator::Union, left, right) => pending.extend([right, left]),
            _ => found.push(subtree(csg, index)),
        }
    }
    found
}

fn subtree(csg: &Csg, root: usize) -> Csg {
    let (mut tree, mut values, mut pending) = (Csg::default(), Vec::new(), vec![(root, false)]);
    while let Some((index, is_open)) = pending.pop() {
        match csg.nodes[index] {
            Node::Empty => values.push(tree.empty()),
            Node::Leaf(leaf) => values.push(tree.leaf(csg.leaves[leaf].clone())),
            Node::Operation(_, left, right) if !is_open => {
                pending.extend([(index, true), (right, false), (left, false)])
            }
            Node::Operation(operator, ..) => {
                let operands = values.split_off(values.len() - 2);
                values.push(tree.fold(operator, operands));
            }
        }
    }
    tree
}

/// The equation of a face, which is positive just outside it, with its largest coefficient about 1.
pub(crate) struct Equation(Vec<(f64, [usize; 3])>);

impl Equation {
    pub(crate) fn of(brep: &Brep, face: FaceId) -> Self {
        let terms = brep.equation(face, &Affine::identity());
        let degree = terms.iter().map(|(_, powers)| powers.iter().sum::<usize>()).max();
        let leading = terms.iter().filter(|(_, powers)| Some(powers.iter().sum()) == degree);
        let bits = leading.map(|(factor, _)| factor.significant_bits()).max().unwrap_or(0);
        Self(terms.into_iter().map(|(factor, powers)| ((Rational::from(factor) >> bits).to_f64(), powers)).collect())
    }

    pub(crate) fn at(&self, powers: [usize; 3]) -> f64 {
        self.0.iter().find(|term| term.1 == powers).map_or(0.0, |term| term.0)
    }

    pub(crate) fn value(&self, at: &Vec3) -> f64 {
        self.0.iter().map(|(factor, powers)| (0..3).fold(*factor, |term, i| term * at[i].powi(powers[i] as i32))).sum()
    }

    /// Whether it has no `z`.
    pub(crate) fn is_upright(&self) -> bool {
        self.0.iter().all(|(factor, powers)| powers[2] == 0 || factor.abs() < 1e-9)
    }

    /// The height of a level plane, and whether it faces up.
    pub(crate) fn level(&self) -> Option<(f64, bool)> {
        let slope = self.at([0, 0, 1]);
        let is_level =
            self.0.iter().all(|(factor, [x, y, z])| (x + y == 0 && *z < 2) || (x + y + z == 1 && factor.abs() < 1e-9));
        is_level.then(|| (-self.at([0; 3]) / slope, slope > 0.0))
    }

    /// The sum of the coefficients of the highest powers of single coordinates. It is positive outside a ball or a ring.
    pub(crate) fn curvature(&self) -> f64 {
        let degree = self.0.iter().map(|(_, powers)| powers.iter().sum()).max().unwrap_or(0);
        self.at([degree, 0, 0]) + self.at([0, degree, 0]) + self.at([0, 0, degree])
    }
}

/// Whether a face may reach beyond the hull of its edges.
pub(crate) fn may_bulge(brep: &Brep, face: FaceId) -> bool {
    match brep.surface_kind(face) {
        SurfaceKind::Ellipsoid | SurfaceKind::Torus | SurfaceKind::Paraboloid => {
            Equation::of(brep, face).curvature() > 0.0
        }
        SurfaceKind::Hyperboloid => true,
        _ => false,
    }
}

pub(crate) fn is_polyhedron(brep: &Brep) -> bool {
    brep.faces.keys().all(|face| brep.surface_kind(face) == SurfaceKind::Plane)
}

/// A vertex, exactly if it is rational.
pub(crate) fn position(brep: &Brep, vertex: VertexId) -> Vector {
    let coordinates = brep.vertices[vertex].coordinates();
    match coordinates.iter().all(|number| number.interval[0] == number.interval[1]) {
        true => Vector(coordinates.map(|number| number.interval[0].clone())),
        false => point(&brep.vertices[vertex].position().into()),
    }
}

/// An arc in space.
pub(crate) struct Arc {
    pub(crate) centre: Vector,
    pub(crate) radius: Rational,
    /// The unit vector about which it runs counter-clockwise.
    pub(crate) axis: Vec3,
    pub(crate) sweep: f64,
}

/// What an edge follows.
pub(crate) enum Course {
    Straight,
    Round(Box<Arc>),
    /// Some points along it, without its ends.
    Other(Vec<Vec3>),
}

/// Points along an edge, whose polyline is within this share of its length of it.
pub(crate) fn polyline(brep: &Brep, edge: EdgeId, share: f64) -> Vec<Vec3> {
    let points = |chord| Vec::from_iter(brep.polyline(edge, chord).into_iter().map(Vec3::from));
    let length: f64 = points(f64::INFINITY).windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
    points(share * length.max(1e-6))
}

pub(crate) fn course(brep: &Brep, edge: EdgeId) -> Course {
    if brep.is_straight(edge) {
        return Course::Straight;
    }
    let points = polyline(brep, edge, 2e-3);
    let (last, reach) = (points.len() - 1, points.iter().fold(1.0, |reach, point| point.amax().max(reach)));
    let is_open = (points[last] - points[0]).norm() > (points[last / 2] - points[0]).norm();
    let [a, b, c] = if is_open { [0, last / 2, last] } else { [0, last / 3, 2 * last / 3] }.map(|index| points[index]);
    if points.iter().all(|point| (point - a).cross(&(c - a)).norm() <= 1e-12 * reach * (c - a).norm()) {
        return Course::Straight;
    }
    let (u, v, normal) = (b - a, c - a, (b - a).cross(&(c - a)));
    let spoke = (v * u.norm_squared() - u * v.norm_squared()).cross(&normal) / (2.0 * normal.norm_squared());
    let (centre, radius, axis) = (a + spoke, spoke.norm(), normal.normalize());
    let miss = |point: &Vec3| ((point - centre).norm() - radius).abs() + (point - a).dot(&axis).abs();
    if !points.iter().all(|point| miss(point) <= 1e-9 * reach) {
        let points = polyline(brep, edge, 1e-4);
        return Course::Other(points[1..points.len() - 1].to_vec());
    }
    let sweep: f64 =
        points.windows(2).map(|pair| 2.0 * libm::asin(((pair[1] - pair[0]).norm() / (2.0 * radius)).min(1.0))).sum();
    let error = 1e-10 + 2e-15 * reach * (1.0 + 16.0 / (sweep * sweep));
    let centre = Vector([0, 1, 2].map(|i| shortest(centre[i], error)));
    Course::Round(Arc { centre, radius: shortest(radius, error), axis, sweep }.into())
}

/// The loops of a face, seen from above.
pub(crate) fn strokes(brep: &Brep, face: FaceId) -> Result<Vec<Vec<Stroke>>> {
    let stroke = |&coedge| {
        let start = brep.ends(coedge).map_or([0.0; 3], |[start, _]| brep.vertices[start].position());
        let coedge = &brep.coedges[coedge];
        let circle = match course(brep, coedge.edge) {
            Course::Straight => None,
            Course::Round(arc) if arc.axis.xy().norm() * arc.sweep.min(1.0) < 1e-8 => {
                let sweep = if (arc.axis.z > 0.0) == coedge.forward { arc.sweep } else { -arc.sweep };
                Some(Circle { centre: Vector::new(&arc.centre[0], &arc.centre[1], 0), radius: arc.radius, sweep })
            }
            _ => return Err(Error::NoCurvedForm("an outline has a curve that is neither a line nor an arc")),
        };
        Ok(Stroke { start: Vector::new(decimal(start[0]), decimal(start[1]), 0), circle })
    };
    brep.faces[face].loops.iter().map(|ring| ring.coedges.iter().map(stroke).collect()).collect()
}

/// The outline of the level faces whose height and side pass a test. Those that face up are on its left.
pub(crate) fn level_outline(brep: &Brep, is_wanted: impl Fn(f64, bool) -> bool, tolerance: f64) -> Result<Outline> {
    let mut contours = Vec::new();
    for face in brep.faces.keys().filter(|&face| brep.surface_kind(face) == SurfaceKind::Plane) {
        if Equation::of(brep, face).level().is_some_and(|(height, up)| is_wanted(height, up)) {
            contours.extend(strokes(brep, face)?);
        }
    }
    Ok(tidy(contours, tolerance))
}

/// What a solid has just below a height, or else just above it.
pub(crate) fn slice(csg: &Csg, height: f64, below: bool, tolerance: f64) -> Result<Outline> {
    let sign = if below { 1 } else { -1 };
    let side = HalfSpace { normal: Vector::new(0, 0, sign), offset: decimal(height) * sign };
    let mut cut = Csg::default();
    let both = [csg, &Csg::alone("section".into(), Primitive::Half(side), Affine::identity())];
    let both = both.map(|tree| cut.graft(tree, Clone::clone));
    cut.fold(Operator::Intersection, both.into());
    let is_cut = |level: f64, up| up == below && (level - height).abs() <= tolerance + 1e-11 * (1.0 + height.abs());
    level_outline(&evaluate(&cut, tolerance)?, is_cut, tolerance)
}
