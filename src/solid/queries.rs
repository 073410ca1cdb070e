//! What a host asks of a solid, its faces and its edges. The answers are in doubles, from the exact boundary.

use nalgebra::{Affine3, Point3, Vector3};

use super::{Data, Edge, Face, Solid};
use crate::error::invalid;
use crate::number::vector;
use crate::rounded::{self, Curve, Surface};
use crate::{Number, Options, Result, Shape};

/// The point of a solid's boundary that is nearest to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// How far it is.
    pub distance: f64,
    /// Where it is.
    pub at: [f64; 3],
    /// The index of a face that it is on.
    pub face: usize,
}

/// A place at which a ray goes into a solid's interior, or out of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// How far along the ray it is.
    pub distance: f64,
    /// Where it is.
    pub at: [f64; 3],
    /// The index of the face. At an edge or a vertex, it is one of those there.
    pub face: usize,
    /// Whether the ray goes in.
    pub enters: bool,
}

fn rough(point: [impl Number; 3]) -> Result<Vector3<f64>> {
    Some(vector(point)?.to_f64())
        .filter(|point| point.amax() < 1e100)
        .ok_or_else(|| invalid("a coordinate is past the limit of 1e100"))
}

impl Data {
    /// The way from its place to the coordinates that it was evaluated in.
    fn back(&self) -> Affine3<f64> {
        self.motion.affine().inverse()
    }

    fn own_point(&self, point: Vector3<f64>) -> Vector3<f64> {
        (self.back() * Point3::from(point)).coords
    }
}

impl Solid {
    /// The least and the greatest corner of the smallest box about it along the axes, unless it is empty.
    pub fn bounds(&self) -> Result<Option<[[f64; 3]; 2]>> {
        let (brep, motion) = (&self.0.own.brep, &self.0.motion);
        let reach = |axis: usize, sign: f64| {
            let direction = motion.affine().matrix().fixed_view::<1, 3>(axis, 0).transpose() * sign;
            brep.furthest(&direction).map_or(f64::NAN, |foot| motion.point(foot.at.into())[axis])
        };
        Options::new()
            .run(|_| Ok((!self.is_empty()).then(|| [-1.0, 1.0].map(|sign| [0, 1, 2].map(|axis| reach(axis, sign))))))
    }

    /// The nearest point of its boundary, from inside or outside, unless it is empty.
    pub fn nearest(&self, point: [impl Number; 3]) -> Result<Option<Nearest>> {
        let (point, own) = (rough(point)?, &*self.0.own);
        let nearest = |foot: selvedge_brep::Foot| {
            let at = self.0.motion.point(foot.at.into());
            Nearest { distance: (Vector3::from(at) - point).norm(), at, face: own.numbering().faces.index(foot.face) }
        };
        Options::new().run(|_| Ok(own.brep.nearest(&self.0.own_point(point)).map(nearest)))
    }

    /// Where a ray goes into and out of its interior, in order. Where the ray only touches it, there is no hit.
    ///
    /// ```
    /// let ball = selvedge::Shape::sphere([0, 0, 0], 2)?.evaluate()?;
    /// let hits = ball.hits([0, 0, 0], [0, 3, 4])?;
    /// assert!(hits.len() == 1 && !hits[0].enters && (hits[0].distance - 2.0).abs() < 1e-12);
    /// # Ok::<(), selvedge::Error>(())
    /// ```
    pub fn hits(&self, origin: [impl Number; 3], direction: [impl Number; 3]) -> Result<Vec<Hit>> {
        let (origin, direction, own) = (rough(origin)?, vector(direction)?.direction(), &*self.0.own);
        let step = self.0.back() * direction;
        let unit = step.try_normalize(0.0).ok_or_else(|| invalid("the direction is zero"))?;
        if self.is_empty() {
            return Ok(Vec::new());
        }
        let passages = Options::new().run(|_| Ok(own.brep.passages(&self.0.own_point(origin), &unit)))?;
        let hit = |((along, face), enters): ((f64, _), bool)| {
            let distance = along.max(0.0) / step.norm();
            Hit {
                distance,
                at: (origin + direction * distance).into(),
                face: own.numbering().faces.index(face),
                enters,
            }
        };
        // A ray that starts on a face goes in there, or has left already.
        let doubt = 1e-12 * origin.amax().max(1e-3);
        let ends = passages.into_iter().flat_map(|ends| ends.into_iter().zip([true, false]));
        Ok(ends.filter(|&((along, _), enters)| along > if enters { -doubt } else { doubt }).map(hit).collect())
    }

    /// What it has inside a tool, and what it has outside. For a plane, the tool is a [half-space](Shape::half_space).
    pub fn split(&self, tool: impl Into<Shape>) -> Result<[Self; 2]> {
        self.split_with(tool, &Options::new())
    }

    /// The same, under these options.
    pub fn split_with(&self, tool: impl Into<Shape>, options: &Options) -> Result<[Self; 2]> {
        let tool = tool.into();
        Ok([(self.shape() & &tool).evaluate_with(options)?, (self.shape() - tool).evaluate_with(options)?])
    }
}

impl Face<'_> {
    /// Its area.
    pub fn area(self) -> Result<f64> {
        let growth = libm::cbrt(self.data.motion.affine().matrix().determinant()).powi(2);
        Options::new().run(|_| Ok(self.data.own.brep.area(self.id) * growth))
    }

    /// The outward unit normal at the point of its surface that is nearest to one. There is none at an apex.
    pub fn normal_at(self, point: [impl Number; 3]) -> Result<Option<[f64; 3]>> {
        let point = self.data.own_point(rough(point)?);
        Options::new().run(|_| {
            Ok(self.data.own.brep.normal(self.id, &point).map(|normal| self.data.motion.normal(normal.into())))
        })
    }

    /// Its plane, round cylinder, round cone, sphere or torus, if it is on one to nine digits. [`Self::kind`] tells the others.
    ///
    /// A plane's `z` is its outward normal. A cone's origin is its apex, and it opens along `z`.
    pub fn surface(self) -> Result<Option<Surface>> {
        Options::new()
            .run(|_| Ok(self.data.own.brep.elementary(self.id, &self.data.motion.affine()).map(rounded::surface)))
    }
}

impl Edge<'_> {
    /// Its length.
    pub fn length(self) -> Result<f64> {
        let growth = libm::cbrt(self.data.motion.affine().matrix().determinant()).abs();
        Options::new().run(|_| Ok(self.data.own.brep.length(self.id) * growth))
    }

    /// Its line or conic, if it is on one to nine digits, with the rising parameters at its start and its end.
    pub fn curve(self) -> Result<Option<(Curve, [f64; 2])>> {
        let conic = || self.data.own.brep.conic(self.id, &self.data.motion.affine());
        Options::new().run(|_| Ok(conic().map(|(curve, range)| (rounded::curve(curve), range))))
    }
}
