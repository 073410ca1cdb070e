//! From where a picture is seen, how large it is, and what is cut away.

use nalgebra::{Matrix3, Vector3};

/// The settings of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The viewer's azimuth from `x` towards `y`, and elevation towards `z`, in degrees.
    pub view: [f64; 2],
    /// The width and the height in pixels.
    pub size: Option<[u32; 2]>,
    /// The normal and the offset of a plane. What is on the viewer's side of it is not drawn.
    pub cut: Option<([f64; 3], f64)>,
}

impl Default for Camera {
    /// BRL-CAD's usual view.
    fn default() -> Self {
        Self { view: [35.0, 25.0], size: None, cut: None }
    }
}

impl Camera {
    /// The rows point right, down and at the viewer.
    pub(super) fn rotation(&self) -> Matrix3<f64> {
        let [(sin, cos), (rise, run)] = self.view.map(|degrees| libm::sincos(degrees.to_radians()));
        Matrix3::new(-sin, cos, 0.0, cos * rise, sin * rise, -run, cos * run, sin * run, rise)
    }

    /// A plane that is seen edge on removes the side that its normal points to.
    pub(super) fn cut(&self) -> Option<Cut> {
        let (normal, offset) = self.cut?;
        let largest = Vector3::from(normal).amax();
        let (normal, offset) = (Vector3::from(normal) / largest, offset / largest);
        let factor = if (self.rotation() * normal).z < -1e-9 { -1.0 } else { 1.0 } / normal.norm();
        Some(Cut { normal: normal * factor, offset: offset * factor })
    }
}

/// A plane, with the unit normal that points to what is removed.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) normal: Vector3<f64>,
    offset: f64,
}

impl Cut {
    pub(super) fn height(&self, point: &Vector3<f64>) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// Its image under a similarity with this rotation.
    pub(super) fn carried(&self, rotation: &Matrix3<f64>, map: impl Fn(&Vector3<f64>) -> Vector3<f64>) -> Self {
        let normal = rotation * self.normal;
        Self { normal, offset: normal.dot(&map(&(self.normal * self.offset))) }
    }

    fn crossing(&self, ends: [Vector3<f64>; 2]) -> Option<Vector3<f64>> {
        let [start, end] = ends.map(|end| self.height(&end));
        ((start > 0.0) != (end > 0.0)).then(|| ends[0].lerp(&ends[1], start / (start - end)))
    }

    /// What is left of a line.
    pub(super) fn clip(&self, ends: [Vector3<f64>; 2]) -> Option<[Vector3<f64>; 2]> {
        let [start, end] = ends.map(|end| if self.height(&end) > 0.0 { self.crossing(ends) } else { Some(end) });
        Some([start?, end?])
    }

    /// The line in which it crosses a triangle.
    pub(super) fn section(&self, [a, b, c]: [Vector3<f64>; 3]) -> Option<[Vector3<f64>; 2]> {
        let mut crossings = [[a, b], [b, c], [c, a]].into_iter().filter_map(|side| self.crossing(side));
        Some([crossings.next()?, crossings.next()?])
    }
}
