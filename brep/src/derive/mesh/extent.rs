//! The size of a part, from points that are on it.

use std::f64::consts::TAU;

use selvedge_kernel::meter::checkpoint;

use crate::boundary::topology::Brep;
use crate::derive::track::Tracks;
use crate::geometry::space::{Bounds, Vec3};
use crate::geometry::surface::{Embedding, Outline};

impl Brep {
    /// A box that the part's own box contains, and is not much larger than.
    pub(crate) fn inner_bounds(&self, tracks: &Tracks) -> Bounds {
        let curved = tracks.edges.values().filter(|track| !track.is_straight()).inspect(|_| checkpoint());
        let on_edges = curved.flat_map(|track| (0..2 * track.end() as u32).map(|i| track.point(f64::from(i) / 2.0)));
        let points: Vec<_> = tracks.vertices.values().copied().chain(on_edges).collect();
        let mut bounds = Bounds::of_points(&points);
        for (id, face) in &self.faces {
            checkpoint();
            for point in self.embedding(face).into_iter().flat_map(bulges) {
                let around = Bounds::of_points([&point]);
                if !bounds.contains(&around) && self.holds(id, &point) == Some(true) {
                    bounds = bounds.union(&around);
                }
            }
        }
        bounds
    }
}

/// Points where a surface may reach beyond its edges. A ruled one never does.
fn bulges(embedding: &Embedding) -> Vec<Vec3> {
    let angle = |step: u32, steps: u32| 0.01 + TAU * f64::from(step) / f64::from(steps);
    match embedding.outline {
        Outline::Sphere => {
            let furthest = embedding.axes.row_iter().map(|row| row.transpose().normalize());
            furthest.flat_map(|towards| [towards, -towards]).map(|point| embedding.to_space(&point)).collect()
        }
        Outline::Torus(..) => (0..48).map(|i| embedding.point([angle(i / 4, 12), angle(i % 4, 4)])).collect(),
        Outline::Paraboloid | Outline::TwoSheets(_) => vec![embedding.point([0.0; 2])],
        _ => Vec::new(),
    }
}
