//! Evaluates a model with every check on, and checks its mesh too.

use std::collections::HashMap;

use nalgebra::Vector3;
use selvedge_brep::{Brep, Counts, Evaluation, MassProperties, Mesh, Meter, Options, evaluate};

use crate::model::Model;

pub const DEFAULT_TOLERANCE: f64 = 0.0005;

pub struct Outcome {
    pub brep: Brep,
    pub mass: MassProperties,
}

pub fn evaluation(model: &Model, tolerance: f64) -> Evaluation {
    evaluate(&model.csg(), &Options { tolerance, verify: true }, &Meter::new(None))
}

impl Outcome {
    pub fn of(model: &Model, tolerance: f64) -> Result<Self, String> {
        let brep = evaluation(model, tolerance).result.map_err(|error| error.to_string())?;
        let mass = brep.measure(&Meter::new(None)).map_err(|error| error.to_string())?;
        Ok(Self { brep, mass })
    }

    /// Solids, shells, faces, edges and vertices.
    pub fn counts(&self) -> [usize; 5] {
        let Counts { solids, shells, faces, edges, vertices } = self.brep.counts();
        [solids, shells, faces, edges, vertices]
    }

    /// The mesh, if it is closed and as near in volume and area as its chord allows.
    pub fn mesh(&self, chord: f64) -> Result<Mesh, String> {
        let mesh = self.brep.mesh(Some(chord), &Meter::new(None)).map_err(|error| error.to_string())?;
        let (mut balance, mut volume, mut area) = (HashMap::<_, i32>::new(), 0.0, 0.0);
        for &[a, b, c] in &mesh.triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                *balance.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
            }
            let [a, b, c] =
                [a, b, c].map(|index| Vector3::from(mesh.points[index as usize]) - Vector3::from(mesh.points[0]));
            volume += a.cross(&b).dot(&c) / 6.0;
            area += (b - a).cross(&(c - a)).norm() / 2.0;
        }
        if balance.values().any(|&excess| excess != 0) {
            return Err("the mesh is open".into());
        }
        // Across a curved face that is narrower than the chord, triangles are as high as they sag.
        let length = |ends: &[u32; 2]| ends.map(|end| Vector3::from(mesh.points[end as usize]));
        let length: f64 = mesh.edges.iter().map(length).map(|[start, end]| (end - start).norm()).sum();
        if (volume - self.mass.volume).abs() > chord * self.mass.area + 1e-12
            || (area - self.mass.area).abs() > 0.05 * self.mass.area + chord * length.max(1.0)
        {
            return Err(format!("the mesh has the volume {volume} and the area {area}, and the solid {:?}", self.mass));
        }
        Ok(mesh)
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-10 * expected.abs(), "{found} is not {expected}");
}

/// Checks the solids, shells, faces, edges and vertices, and the volume and mesh: as given and in a rational rotation,
/// each with and without snapping. Returns the first outcome.
#[track_caller]
pub fn assert_solid(model: Model, counts: [usize; 5], volume: f64) -> Outcome {
    let turned = model.clone().placed(&crate::model::rotation([4, 1, -2, 3]));
    let mut outcomes = Vec::new();
    for (model, tolerance) in [(&model, 0.0), (&model, DEFAULT_TOLERANCE), (&turned, 0.0), (&turned, DEFAULT_TOLERANCE)]
    {
        let outcome = Outcome::of(model, tolerance).unwrap();
        assert_eq!(outcome.counts(), counts, "in case {}", outcomes.len());
        assert_close(outcome.mass.volume, volume);
        outcome.mesh(2e-3 * outcome.mass.area.sqrt().max(1.0)).unwrap();
        outcomes.push(outcome);
    }
    outcomes.swap_remove(0)
}
