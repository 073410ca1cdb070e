//! How the area is spread over the directions of its normal, which tells what a slight stretch does to it.
//!
//! A linear map multiplies the element with the unit normal `n` by `sqrt(nᵀ C n)`, where `C` is the square of its
//! matrix of cofactors. If `C` is nearly a multiple of the identity, the mean of that root is the root of the mean, to
//! second order. So the mean of `n nᵀ` serves for every such map.

use nalgebra::Matrix3;
use selvedge_kernel::meter::Meter;

use super::moments::{Moments, PRODUCTS, Sizes};
use super::pair::Pair;
use super::real::Real;
use super::{element, face, origin, polygon};
use crate::boundary::topology::{Brep, FaceId, Part};

use crate::{Error, parallel};

/// The relative error at which the integrals aim. It counts only in proportion to the stretch.
const AIM: f64 = 1e-7;
/// A shell's faces are summed in at most so many batches.
const MOST_JOBS: usize = 1024;

/// The mean of `n nᵀ` over a part's faces.
#[derive(Clone, Copy, Debug)]
pub struct Normals {
    mean: Matrix3<f64>,
    /// Of each entry.
    error: f64,
}

impl Normals {
    /// What is known without integrating: each eigenvalue is between 0 and 1.
    pub fn unknown() -> Self {
        Self { mean: Matrix3::identity() / 3.0, error: 1.0 }
    }

    /// The factor by which a linear map multiplies the area, and the relative error of that.
    pub fn growth(&self, linear: &Matrix3<f64>) -> (f64, f64) {
        let cofactor = |i: usize| linear.column((i + 1) % 3).cross(&linear.column((i + 2) % 3));
        let cofactors = Matrix3::from_columns(&[0, 1, 2].map(cofactor));
        let square = cofactors.tr_mul(&cofactors);
        let even = square.trace() / 3.0;
        let uneven = square / even - Matrix3::identity();
        let error = 0.5 * self.error * uneven.abs().sum() + 0.125 * uneven.norm_squared();
        ((even * (1.0 + uneven.dot(&self.mean))).sqrt(), error)
    }
}

impl Brep {
    /// Integrates over the faces of a part that is not empty.
    pub fn normals(&self, meter: &Meter) -> Result<Normals, Error> {
        let integrate = || {
            let shells: Vec<_> = self.shells.keys().collect();
            let of_shell = |index: usize| {
                let faces = &self.shells[shells[index]].faces;
                let origin = origin::of_shell(self, faces);
                let of_part = |part: Part| {
                    if !part.is_holes && polygon::is_polygon(self, part.face) {
                        return polygon::normals(self, part.face, &origin);
                    }
                    let area = element::first(self, part, &origin);
                    let tolerance = Sizes::repeat(AIM * area.values[0].size());
                    self.flat_normals(part.id, &area).unwrap_or_else(|| face::normals(self, part, &origin, tolerance))
                };
                let of_face = |&id: &FaceId| {
                    self.inlaid_parts(id).map(of_part).fold(of_part(self.own_part(id)), |sum, holes| sum + holes)
                };
                let batches: Vec<_> = faces.chunks(faces.len().div_ceil(MOST_JOBS)).collect();
                let of_batch = |index: usize| batches[index].iter().map(of_face).sum::<Moments<Pair>>();
                parallel::map(batches.len(), of_batch).into_iter().sum::<Moments<Pair>>()
            };
            parallel::map(shells.len(), of_shell).into_iter().sum::<Moments<Pair>>()
        };
        let total = meter.run(integrate)?;
        let (area, mut mean) = (total.values[0].rough(), Matrix3::zeros());
        for (index, [i, j]) in PRODUCTS.into_iter().enumerate() {
            [mean[(i, j)], mean[(j, i)]] = [total.values[5 + index].rough() / area; 2];
        }
        let error = (total.error[0] + total.error[3]) / area;
        Ok(if (0.0..1.0).contains(&error) && mean.sum().is_finite() {
            Normals { mean, error }
        } else {
            Normals::unknown()
        })
    }

    /// The moments of the normal of a face with a known area, if it is flat.
    fn flat_normals(&self, face: FaceId, area: &Moments<Pair>) -> Option<Moments<Pair>> {
        self.shape(&self.faces[face]).is_none().then(|| {
            let [u, v] = self.plane_axes(face);
            let unit = <[f64; 3]>::from(u.cross(&v).normalize()).map(Pair::from);
            Moments::element(&unit, area.values[0], area.values[0], Sizes::repeat(area.error[0]))
        })
    }
}
