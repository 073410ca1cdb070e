//! Convex polyhedra whose faces are known, so that nothing has to be clipped.

use std::array::from_fn;
use std::sync::Arc;

use rug::Integer;
use rustc_hash::FxHashMap;
use selvedge_kernel::number::{Double, Precision};

use super::{BodyKind, Builder, Built, Face, Refusal, Rim, Role, no_volume};
use crate::csg::Vector;
use crate::geometry::space::Extent;
use crate::geometry::space::enclosed::Enclosed;
use crate::geometry::surface::{Surface, homogeneous_rows};

/// A polyhedron with more faces stands for a curved solid. Its facets then move only together.
pub(super) const MOST_FREE_FACETS: usize = 64;

/// With more faces than this, it would take too long to find them all again after one has moved alone.
pub(crate) const MOST_LOOSE_FACES: usize = 512;

/// Points in the part's coordinates.
pub(super) struct Corners {
    /// Each in homogeneous coordinates.
    whole: Vec<[Integer; 4]>,
    enclosed: Vec<Enclosed>,
    is_mirrored: bool,
}

impl Corners {
    /// The plane about which three of them ran counter-clockwise before they were placed.
    pub(super) fn plane(&self, [a, b, c]: [usize; 3]) -> Result<Arc<Surface>, Refusal> {
        let points = if self.is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| &self.whole[corner]);
        let plane = if points.iter().all(|point| point[3] == points[0][3]) {
            Surface::spanned(points.map(|point| &point[..3]), &points[0][3])
        } else {
            let common = Integer::from(points[0][3].lcm_ref(&points[1][3])).lcm(&points[2][3]);
            let widened = points.map(|point| {
                let factor = Integer::from(common.div_exact_ref(&point[3]));
                from_fn::<_, 3, _>(|i| Integer::from(&point[i] * &factor))
            });
            Surface::spanned(widened.each_ref().map(|point| &point[..]), &common)
        };
        plane.map(Arc::new).ok_or_else(no_volume)
    }

    pub(super) fn extent(&self, corners: impl IntoIterator<Item = usize>) -> Extent {
        Extent::new(corners.into_iter().map(|corner| self.enclosed[corner]), [])
    }

    /// The face with these corners. Each comes with the face across the side that ends there.
    pub(super) fn face(&self, surface: Arc<Surface>, role: Role, corners: &[(usize, u32)]) -> (Face, Rim) {
        let extent = Some(self.extent(corners.iter().map(|&(corner, _)| corner)));
        (Face { surface, inside: true, extent, role, branch: None }, corners.iter().map(|&(_, side)| side).collect())
    }
}

impl Builder<'_> {
    pub(super) fn corners(&self, points: &[Vector]) -> Corners {
        let rows = homogeneous_rows(&self.placement);
        // Most points have the denominator of an earlier one, or a factor of it.
        let mut common = Integer::from(1);
        let image = |point: &Vector| {
            if common.significant_bits() > 64 {
                common = 1.into();
            }
            for value in &point.0 {
                if !common.is_divisible(value.denom()) {
                    common.lcm_mut(value.denom());
                }
            }
            let own =
                point.0.each_ref().map(|value| Integer::from(common.div_exact_ref(value.denom())) * value.numer());
            rows.each_ref().map(|row| (0..3).fold(Integer::from(&row[3] * &common), |sum, j| sum + &row[j] * &own[j]))
        };
        let whole: Vec<_> = points.iter().map(image).collect();
        let enclosed = whole.iter().map(|point| from_fn(|i| Double.ratio(&point[i], &point[3]))).collect();
        let is_mirrored = !self.placement.is_translation() && self.placement.determinant().is_negative();
        Corners { whole, enclosed, is_mirrored }
    }

    pub(super) fn add_convex(&mut self, faces: Vec<(Face, Rim)>, extent: Extent) -> usize {
        let (faces, rims) = faces.into_iter().unzip();
        self.add(faces, BodyKind::Polytope(rims), Some(extent))
    }

    pub(super) fn convex(&mut self, points: &[Vector], faces: &[Vec<u32>]) -> Built {
        fn sides(face: &[u32]) -> impl Iterator<Item = [u32; 2]> {
            face.iter().zip(face.iter().cycle().skip(1)).map(|(&start, &end)| [start, end])
        }
        let corners = self.corners(points);
        let owners: FxHashMap<_, u32> =
            faces.iter().zip(0..).flat_map(|(face, own)| sides(face).map(move |side| (side, own))).collect();
        let mut rim = Vec::new();
        let face = |face: &Vec<u32>| {
            rim.clear();
            rim.extend(sides(face).map(|[start, end]| (end as usize, owners[&[end, start]])));
            let is_free = faces.len() <= if face.len() > 4 { MOST_LOOSE_FACES } else { MOST_FREE_FACETS };
            Ok(corners.face(
                corners.plane(from_fn(|i| face[i] as usize))?,
                if is_free { Role::Free } else { Role::Fixed },
                &rim,
            ))
        };
        let faces = faces.iter().map(face).collect::<Result<_, _>>()?;
        Ok(self.add_convex(faces, corners.extent(0..points.len())))
    }
}
