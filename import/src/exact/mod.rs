//! Solids whose surfaces are exact already. Nothing is snapped: their walls are those surfaces.

mod equation;
mod forms;
mod polyhedra;
mod tangents;
mod walls;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::boundary::{Algebraic, Boundary, Curve, Edge, Face, Path, Support};
use selvedge_model::csg::{Affine, Compound, Piece, Primitive, Vector, Wall};

use self::tangents::{Side, parts, separator};
use crate::form::Form;
use crate::guide::{encloses, trimmed};
use crate::rough::Rough;
use crate::snap::{Fitted, Joint, Walls};
use crate::{Error, Vec3, at};

/// How far a rounded point may be from its surfaces, as a share of the largest coordinate.
const SLACK: f64 = 1e-10;

/// The guide takes vertices for one if they are nearer than this share.
const DETAIL: f64 = 1e-7;

/// Faces whose normals are nearer than this all along an edge are tangent.
const TANGENT: f64 = 1e-9;

/// Whether a boundary is of this kind.
pub(crate) fn is_exact(boundary: &Boundary) -> bool {
    boundary.faces.iter().any(|face| matches!(face.support, Support::Exact(_)))
}

/// The given points of an edge.
fn points(edge: &Edge) -> Vec<Vec3> {
    match &edge.path {
        Path::Plain(Curve::Spline(spline)) => spline.points.clone(),
        path => edge.range.map(|t| path.point(t)).into(),
    }
}

/// Some of them that are not its ends.
fn inner(points: &[Vec3]) -> Vec<Vec3> {
    if let [start, end] = points { vec![start.lerp(end, 0.5)] } else { points[1..points.len() - 1].into() }
}

struct Builder<'a> {
    boundary: &'a Boundary,
    slack: f64,
    walls: Walls,
    /// The surface of each wall that has a face.
    surfaces: FxHashMap<usize, &'a Algebraic>,
    /// The wall of each surface, and the places of its sheets.
    known: FxHashMap<*const Algebraic, (Option<Wall>, Vec<usize>)>,
    /// The separators of each two walls.
    separators: FxHashMap<[usize; 2], Vec<usize>>,
}

impl<'a> Builder<'a> {
    /// A face's wall, and whether the material is inside that.
    fn face(&mut self, face: &'a Face) -> Result<(usize, bool), Error> {
        checkpoint();
        let unsupported = || Error::Unsupported(format!("face #{} is on an unknown kind of surface", face.tag));
        let Support::Exact(surface) = &face.support else { return Err(unsupported()) };
        let rim = Vec::from_iter(face.coedges.iter().flat_map(|(edge, _)| inner(&points(&self.boundary.edges[*edge]))));
        let (wall, sheets) =
            self.known.entry(Arc::as_ptr(surface)).or_insert_with(|| (walls::wall(surface), Vec::new()));
        let holds = |form: &Form| rim.iter().all(|point| form.is_near(point, self.slack));
        let found = match sheets.iter().find(|&&sheet| holds(&self.walls.forms[sheet])) {
            Some(&sheet) => sheet,
            None => {
                let own = wall
                    .as_ref()
                    .and_then(|wall| forms::formed(surface, wall, &rim, face.same_sense == (face.shell == 0)))
                    .ok_or_else(unsupported)?;
                sheets.push(self.walls.add(own).0);
                self.walls.judge(sheets[sheets.len() - 1], face.tag)?;
                sheets[sheets.len() - 1]
            }
        };
        let form = &self.walls.forms[found];
        let samples = if rim.is_empty() { form.extremes(&form.axes.column(0).into()) } else { rim.clone() };
        let agreement = |point: &Vec3| {
            let exact = Vector::of_doubles(&form.foot(point))?;
            let gradient = Some(equation::gradient(surface, &exact)).filter(|own| !own.is_zero())?;
            let distance = (equation::value(surface, &exact).square() / gradient.norm_squared()).to_f64().sqrt();
            Some(gradient.direction().dot(&form.normal(point))).filter(|own| own.abs() > 0.99 && distance <= self.slack)
        };
        let agreement = samples
            .iter()
            .filter(|point| form.crease(point, self.slack).is_none())
            .take(8)
            .find_map(agreement)
            .filter(|_| holds(form));
        let broken = || Error::Broken(format!("the equation, the chart and the edges of face #{} disagree", face.tag));
        self.surfaces.insert(found, surface);
        Ok((found, face.same_sense == (agreement.ok_or_else(broken)? > 0.0)))
    }

    fn joint(&mut self, edge: &Edge, [left, right]: [(usize, bool); 2]) -> Result<Joint, Error> {
        checkpoint();
        let (pair, points, forms) = ([left.0.min(right.0), left.0.max(right.0)], points(edge), &self.walls.forms);
        let is_tangent = |at: &Vec3| {
            forms[left.0].normal(at).cross(&forms[right.0].normal(at)).norm() <= TANGENT
                && pair.iter().all(|&own| forms[own].crease(at, self.slack).is_none())
        };
        if left == right {
            return Ok(Joint::Inner);
        } else if left.0 == right.0 || !inner(&points).iter().all(is_tangent) {
            return Ok(Joint::Sharp);
        }
        let earlier = self.separators.entry(pair).or_default();
        if let Some(&own) = earlier.iter().find(|&&own| parts(&forms[own], &forms[left.0], &points, self.slack)) {
            return Ok(Joint::Smooth { separator: own, is_exact: true });
        }
        let sides =
            pair.map(|own| Side { surface: self.surfaces[&own], wall: &self.walls.list[own], form: &forms[own] });
        let Some(found) = separator(&sides, &points, self.slack) else {
            let is_short = points.iter().all(|point| (point - points[0]).norm() <= 100.0 * self.slack);
            let cause = format!("two faces are all but tangent at {} along a curve in no plane", at(&points[0]));
            return is_short.then_some(Joint::Sharp).ok_or(Error::Unsupported(cause));
        };
        earlier.push(self.walls.add(found).0);
        Ok(Joint::Smooth { separator: earlier[earlier.len() - 1], is_exact: true })
    }
}

/// The solid of a boundary in which each edge has two uses, and each curve is a line or a polyline on its faces.
pub(crate) fn adopt(boundary: &Boundary, tolerance: f64) -> Result<(Rough, Primitive), Error> {
    let size = boundary.edges.iter().flat_map(points).fold(1.0, |most, point| point.amax().max(most));
    let (walls, surfaces, known, separators) = Default::default();
    let mut builder = Builder { boundary, slack: SLACK * size, walls, surfaces, known, separators };
    let faces = boundary.faces.iter().map(|face| builder.face(face)).collect::<Result<Vec<_>, _>>()?;
    let forms =
        |walls: &Walls| Vec::from_iter(faces.iter().map(|&(wall, outward)| (walls.forms[wall].clone(), outward)));
    let plane =
        |(wall, _): &(usize, bool)| if let Wall::Plane(own) = &builder.walls.list[*wall] { Some(own) } else { None };
    if let Some(planes) = faces.iter().map(plane).collect::<Option<Vec<_>>>()
        && polyhedra::has_close_vertices(boundary, DETAIL * size)
    {
        let mut rough = Rough::exact(boundary, forms(&builder.walls), std::iter::repeat(None))?;
        let (mesh, volume) = polyhedra::mesh(boundary, &planes, builder.slack)?;
        rough.volume = volume.to_f64();
        return Ok((rough, Compound::from(Piece::new(mesh, Affine::identity())).into()));
    }
    let mut sides = vec![[None; 2]; boundary.edges.len()];
    for (face, own) in boundary.faces.iter().zip(&faces) {
        face.coedges.iter().for_each(|&(edge, forward)| sides[edge][usize::from(!forward)] = Some(*own));
    }
    let (mut joints, mut curves) = (Vec::new(), Vec::new());
    for (edge, [left, right]) in boundary.edges.iter().zip(sides) {
        let open = || Error::Broken(format!("its shell is open at {}", at(&edge.path.point(edge.range[0]))));
        let (left, right) = left.zip(right).ok_or_else(open)?;
        joints.push(builder.joint(edge, [left, right])?);
        curves.push(match joints[joints.len() - 1] {
            Joint::Inner => None,
            Joint::Sharp => Some([left.0, right.0]),
            Joint::Smooth { separator, .. } => Some([left.0, separator]),
        });
    }
    let form = |wall: usize| builder.walls.forms[wall].clone();
    let curves = curves.into_iter().map(|pair| pair.map(|pair| pair.map(form)));
    let mut rough = Rough::exact(boundary, forms(&builder.walls), curves)?;
    rough.weigh(encloses)?;
    let (solid, _) = trimmed(&rough, &Fitted { faces, joints, moved: 0.0 }, &mut builder.walls, tolerance)?;
    Ok((rough, Primitive::Trimmed(solid.into())))
}
