//! The tree of one solid while it is put together, from pieces that all bear its name.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use selvedge_construct::{Figure, Turn, decimal, polar, revolve};
use selvedge_model::csg::{Affine, Csg, HalfSpace, Node, Operator, Outline, Primitive, Vector};
use selvedge_model::zone::Vec3;

use super::scope::{degrees, exact};

/// Geant4 takes a sweep that lacks no more than this for a whole turn.
const WHOLE: f64 = TAU - 5e-10;

#[derive(Clone, Debug)]
pub struct Tree {
    pub name: Arc<str>,
    pub csg: Csg,
}

impl Tree {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), csg: Csg::default() }
    }

    pub fn with(&self, csg: Csg) -> Self {
        Self { name: self.name.clone(), csg }
    }

    pub fn empty(&self) -> Self {
        self.with(Csg::default())
    }

    pub fn of(&self, primitive: Primitive) -> Self {
        self.with(Csg::alone(self.name.clone(), primitive, Affine::identity()))
    }

    /// What is behind the plane through a point.
    pub fn behind(&self, point: &Vec3, normal: Vector) -> Self {
        self.of(Primitive::Half(HalfSpace { offset: normal.dot(&exact(point)), normal }))
    }

    /// What is above a height, or else below it.
    pub fn beyond(&self, height: f64, is_above: bool) -> Self {
        self.behind(&(Vec3::z() * height), Vector::new(0, 0, if is_above { -1 } else { 1 }))
    }

    pub fn ellipsoid(&self, radii: Vec3) -> Self {
        let ball = || Primitive::Ellipsoid { centre: Vector::default(), axes: Affine::scaling(&exact(&radii)).axes };
        if radii == Vec3::zeros() { self.empty() } else { self.of(ball()) }
    }

    /// The cone about `z` with these radii at two heights.
    pub fn frustum(&self, heights: [f64; 2], radii: [f64; 2]) -> Self {
        let order = if radii[0] >= radii[1] { [0, 1] } else { [1, 0] };
        let ([base, top], radii) =
            (order.map(|i| Vector::new(0, 0, decimal(heights[i]))), order.map(|i| decimal(radii[i])));
        let cone = radii[0].is_positive().then(|| Primitive::round_cone(base.clone(), &top - &base, radii)).flatten();
        cone.map_or_else(|| self.empty(), |cone| self.of(cone))
    }

    /// The convex hull of a few points.
    pub fn hull(&self, points: &[Vec3]) -> Self {
        let (points, mut sides) = (Vec::from_iter(points.iter().map(exact)), Vec::new());
        for (i, a) in points.iter().enumerate() {
            for (b, c) in points[..i].iter().flat_map(|b| points[..i].iter().map(move |c| (b, c))) {
                let normal = (b - a).cross(&(c - a));
                if !normal.is_zero() && points.iter().all(|point| !normal.dot(&(point - a)).is_positive()) {
                    sides.push(HalfSpace { offset: normal.dot(a), normal });
                }
            }
        }
        self.of(Primitive::Polytope(sides))
    }

    /// Its part from one angle about `z` through another, in radians.
    pub fn swept(self, [start, sweep]: [f64; 2]) -> Self {
        if sweep >= WHOLE || sweep <= 0.0 {
            return self;
        }
        let [first, last] = [start - FRAC_PI_2, start + sweep + FRAC_PI_2]
            .map(|angle| self.behind(&Vec3::zeros(), polar(degrees(angle))));
        if sweep <= PI { self & first & last } else { self & (first | last) }
    }

    pub fn figure(&self, corners: &[[f64; 2]]) -> Figure {
        let mut corners = Vec::from_iter(corners.iter().map(|&[x, y]| exact(&Vec3::new(x, y, 0.0))));
        corners.dedup();
        if corners.first() == corners.last() {
            corners.pop();
        }
        Figure::new(self.name.clone(), Outline::of_polygons([corners]))
    }

    /// A polygon of radii and heights, swept about `z` smoothly or in some flat sides.
    pub fn revolved(
        &self,
        corners: &[[f64; 2]],
        [start, sweep]: [f64; 2],
        steps: Option<usize>,
    ) -> Result<Self, String> {
        let is_whole = sweep >= WHOLE || sweep <= 0.0;
        let turn = Turn {
            start: degrees(start),
            degrees: if is_whole || steps.is_none() { 360.0 } else { degrees(sweep) },
            steps,
        };
        if corners.iter().any(|corner| corner[0] < 0.0)
            || steps.is_some_and(|steps| turn.degrees >= 180.0 * steps as f64)
        {
            return Err("a radius is negative, or it has too few sides".into());
        }
        let tolerance = selvedge_model::Selection::default().tolerance;
        let solid = self.with(
            revolve(self.name.clone(), &self.figure(corners), turn, tolerance).map_err(|error| error.to_string())?,
        );
        Ok(if steps.is_none() { solid.swept([start, sweep]) } else { solid })
    }

    pub fn moved(&self, map: &Affine) -> Self {
        let mut csg = Csg::default();
        csg.graft_under(&self.csg, map);
        self.with(csg)
    }

    fn combine(mut self, operator: Operator, other: Self) -> Self {
        match (self.csg.nodes.len().checked_sub(1), other.csg.nodes.is_empty(), operator) {
            (None, _, Operator::Union) | (_, true, Operator::Intersection) => other,
            (None, ..) | (_, true, _) => self,
            (Some(root), ..) => {
                self.csg.graft(&other.csg, Clone::clone);
                self.csg.nodes.push(Node::Operation(operator, root, self.csg.nodes.len() - 1));
                self
            }
        }
    }
}

macro_rules! operators {
    ($($operator:ident $trait:ident $method:ident),*) => {$(
        impl std::ops::$trait for Tree {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.combine(Operator::$operator, other)
            }
        }
    )*};
}
operators!(Union BitOr bitor, Intersection BitAnd bitand, Difference Sub sub);
