//! Merges surfaces that coincide within the tolerance.

use std::mem::discriminant;

use selvedge_kernel::meter::checkpoint;

use super::groups::{Groups, MOST_TILT};
use crate::space::{Bounds, BoxTree, Vec3};
use crate::surface::{Geometry, Surface, clear_denominators};

/// The length of a surface's numbers. Of two near surfaces, the shorter is more likely the one that was meant.
fn length(surface: &Surface) -> u32 {
    match &surface.geometry {
        Geometry::Plane(plane) => plane.coefficients.iter().map(|coefficient| coefficient.significant_bits()).sum(),
        Geometry::Curved(curved) => {
            let entries = curved.frame.axes.iter().chain([&curved.frame.origin]).flat_map(|vector| &vector.0);
            clear_denominators(entries).0.iter().map(|entry| entry.significant_bits()).sum()
        }
    }
}

/// Joins each group to the first earlier one whose surface it fits.
///
/// Planes merge however far apart their faces are, since a third face may touch both.
pub(super) fn merge(groups: &mut Groups) {
    let curved_bounds =
        groups.list.iter().map(|group| group.surface.as_curved().map_or(Bounds::EMPTY, |_| group.bounds));
    let curved = BoxTree::new(curved_bounds);
    let mut planes = Vec::new();
    for index in 0..groups.list.len() {
        let (surface, bounds) = (groups.list[index].surface.clone(), groups.list[index].bounds);
        let candidates: Vec<usize> = match &surface.geometry {
            _ if groups.list[index].fixed => Vec::new(),
            Geometry::Plane(plane) => {
                checkpoint();
                let centre = bounds.centre();
                let foot = centre - plane.normal * (plane.normal.dot(&centre) - plane.offset);
                let slack = 2.0 * groups.tolerance + 2.0 * MOST_TILT * bounds.diagonal();
                let near = |(_, normal, offset): &&(usize, Vec3, f64)| {
                    (normal.dot(&foot) - offset).abs() <= slack && normal.dot(&plane.normal).abs() >= 1.0 - MOST_TILT
                };
                planes.iter().filter(near).map(|&(other, ..)| other).collect()
            }
            Geometry::Curved(own) => {
                let alike = |&other: &usize| {
                    let shape = groups.list[other].surface.as_curved().map(|other| discriminant(&other.shape));
                    other < index && !groups.list[other].members.is_empty() && shape == Some(discriminant(&own.shape))
                };
                curved.meeting(&bounds).into_iter().filter(alike).collect()
            }
        };
        let joined = candidates.into_iter().any(|other| {
            let fits = groups.deviation(index, &groups.list[other].surface).is_some();
            let yields = (!fits || length(&surface) < length(&groups.list[other].surface))
                && groups.try_move(other, (*surface).clone());
            if fits || yields {
                groups.join(index, other);
            }
            fits || yields
        });
        planes.extend(surface.as_plane().filter(|_| !joined).map(|plane| (index, plane.normal, plane.offset)));
    }
}
