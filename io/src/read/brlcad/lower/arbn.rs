//! An arbn, with BRL-CAD's rule that every plane has to touch the solid.

use nalgebra::{Vector2, Vector3};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{HalfSpace, Primitive};
use selvedge_model::graph::Fault;

use super::tolerance::{Tolerance, length, require};
use super::values::Values;

pub fn lower(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let mut planes = Vec::new();
    while !values.is_empty() {
        let plane = HalfSpace { normal: values.triple(), offset: values.scalar() };
        require(!tolerance.vanishes(&plane.normal), "a normal is zero")?;
        planes.push(values.plane(plane));
    }
    require(!planes.is_empty(), "it has no planes")?;
    let unit = |plane: &HalfSpace| (plane.normal.direction(), plane.offset.to_f64() / length(&plane.normal));
    // A prime stride above the limit on planes mixes them, which keeps `is_feasible` from its worst case.
    let mixed: Vec<_> = (0..planes.len()).map(|i| unit(&planes[i * 7919 % planes.len()])).collect();
    let slack = tolerance.0 + 1e-12 * mixed.iter().map(|(_, offset)| offset.abs()).fold(0.0, f64::max);
    match planes.iter().inspect(|_| checkpoint()).position(|plane| !touches(unit(plane), &mixed, slack)) {
        Some(index) => Err(Fault::Invalid(format!("plane {index} does not touch the solid"))),
        None => Ok(Primitive::Polytope(planes)),
    }
}

/// Whether some point of a plane is within `slack` of every half-space.
fn touches((normal, offset): (Vector3<f64>, f64), planes: &[(Vector3<f64>, f64)], slack: f64) -> bool {
    let u = normal.cross(&Vector3::ith(normal.iamin(), 1.0)).normalize();
    let v = normal.cross(&u);
    let trace =
        |(n, d): &(Vector3<f64>, f64)| (Vector2::new(n.dot(&u), n.dot(&v)), d + slack - offset * n.dot(&normal));
    is_feasible(&planes.iter().map(trace).collect::<Vec<_>>())
}

/// Whether the half-planes `n · p <= d` share a point, by Seidel's incremental method. `nearest` is the point nearest
/// the origin in the half-planes so far; if the next one excludes it, the new nearest point is on that one's edge.
fn is_feasible(half_planes: &[(Vector2<f64>, f64)]) -> bool {
    const PARALLEL: f64 = 1e-14;
    let mut nearest = Vector2::zeros();
    for (index, (normal, offset)) in half_planes.iter().enumerate() {
        if normal.dot(&nearest) <= *offset {
            continue;
        }
        if normal.norm() < PARALLEL {
            return false;
        }
        let (foot, along) = (normal * (offset / normal.norm_squared()), Vector2::new(-normal.y, normal.x).normalize());
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for (other, limit) in &half_planes[..index] {
            let (slope, room) = (other.dot(&along), limit - other.dot(&foot));
            match slope {
                _ if slope > PARALLEL => high = high.min(room / slope),
                _ if slope < -PARALLEL => low = low.max(room / slope),
                _ if room < -PARALLEL * foot.norm() => return false,
                _ => {}
            }
        }
        if low > high {
            return false;
        }
        nearest = foot + along * low.max(0.0).min(high);
    }
    true
}
