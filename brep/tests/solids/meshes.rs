//! Meshes stay within their chord, are manifold where the solid is, and do not depend on the threads.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering};

use nalgebra::Vector3;
use selvedge_brep::{Detail, Error, Mesh, Meter};
use selvedge_kernel::meter::Watcher;
use selvedge_model::csg::{Affine, Primitive, Vector};

use crate::model::*;
use crate::outcome::Outcome;

#[track_caller]
fn assert_manifold(mesh: &Mesh) {
    let sides: Vec<_> = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    let distinct: HashSet<_> = sides.iter().collect();
    assert_eq!(distinct.len(), sides.len(), "a side is used twice");
    assert!(sides.iter().all(|&[a, b]| distinct.contains(&[b, a])));
}

/// Checks the normals against the gradient of the exact distance, and how far they turn along each side.
#[track_caller]
fn assert_within_angle(model: &Model, distance: impl Fn(Vector3<f64>) -> f64) {
    let detail = Detail { chord: Some(0.05), angle: Some(0.1), size: None };
    let mesh = Outcome::of(model, 0.0).unwrap().brep.mesh(detail, &Meter::new(None)).unwrap();
    for (triangle, shading) in mesh.triangles.iter().zip(&mesh.shading) {
        let points = triangle.map(|index| Vector3::from(mesh.points[index as usize]));
        let normals = shading.map(|index| Vector3::from(mesh.normals[index as usize]).cast::<f64>());
        for i in 0..3 {
            let at_apex = points.iter().any(|point| point.xy().norm() < 1e-9);
            assert!(
                normals[i].angle(&normals[(i + 1) % 3]) <= if at_apex { 0.15 } else { 0.1001 },
                "{normals:?} at {points:?}"
            );
            let inward = points.iter().sum::<Vector3<f64>>() / 3.0 - points[i];
            let tangent = (inward - normals[i] * normals[i].dot(&inward)).normalize();
            assert!(distance(points[i] + tangent * 1e-6).abs() < 2e-9, "{normals:?} at {points:?}");
            assert!(distance(points[i] + normals[i] * 1e-6) > 0.0, "{normals:?} at {points:?}");
        }
    }
}

/// Checks the corners, and points all over each triangle, against the exact distance from the boundary.
#[track_caller]
fn assert_within_chord(model: Model, distance: impl Fn(Vector3<f64>) -> f64) {
    let outcome = Outcome::of(&model, 0.0).unwrap();
    assert_within_angle(&model, &distance);
    for chord in [0.05, 0.002] {
        let mesh = outcome.mesh(chord).unwrap();
        assert_manifold(&mesh);
        let mut furthest = 0.0f64;
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|index| Vector3::from(mesh.points[index as usize]));
            assert!(distance(a).abs() < 1e-9);
            for (i, j) in (0..=6).flat_map(|i| (0..=6 - i).map(move |j| (f64::from(i), f64::from(j)))) {
                furthest = furthest.max(distance(a + (b - a) * i / 6.0 + (c - a) * j / 6.0).abs());
            }
        }
        assert!(0.25 * chord < furthest && furthest <= chord, "{furthest} against the chord {chord}");
    }
}

#[test]
fn a_ball() {
    assert_within_chord(ball([0; 3], 2), |point| point.norm() - 2.0);
}

#[test]
fn a_ball_with_a_bore_off_its_centre() {
    let distance = |point: Vector3<f64>| (point.norm() - 3.0).max(1.0 - (point.x - 1.5).hypot(point.y));
    assert_within_chord(ball([0; 3], 3) - rod([1.5, 0.0, -4.0], 2, 8, 1), distance);
}

#[test]
fn a_cone_with_a_cross_hole() {
    let distance = |point: Vector3<f64>| {
        (0.8 * point.xy().norm() + 0.6 * point.z - 2.4).max(-point.z).max(0.5 - point.y.hypot(point.z - 1.0))
    };
    assert_within_chord(cone([0; 3], 2, 4, [3, 0]) - rod([-4, 0, 1], 0, 8, 0.5), distance);
}

#[test]
fn a_torus_with_a_notch() {
    let distance = |point: Vector3<f64>| {
        ((point.xy().norm() - 3.0).hypot(point.z) - 1.0).max(1.0 - (point - Vector3::new(3.0, 0.0, 1.0)).norm())
    };
    assert_within_chord(ring([0; 3], 2, 3, 1) - ball([3, 0, 1], 1), distance);
}

#[test]
fn a_spindle_torus() {
    assert_within_chord(ring([0; 3], 2, 1, 2), |point| (point.xy().norm() - 1.0).hypot(point.z) - 2.0);
}

#[test]
fn solids_that_touch_themselves_are_manifold_by_index() {
    let slab = || block([0; 3], [4, 4, 4]);
    let pinched_at_both_ends = slab() - block([0, 0, 1], [2, 2, 3]) - block([2, 2, 1], [4, 4, 3]);
    let tangent_bore = slab() - rod([1, 2, 0], 2, 4, 1);
    let cubes = block([0; 3], [1; 3]) | block([1, 1, 0], [2, 2, 1]) | block([2, 2, 1], [3, 3, 2]);
    for model in [pinched_at_both_ends, tangent_bore, cubes, ring([0; 3], 2, 1, 1)] {
        assert_manifold(&Outcome::of(&model, 0.0).unwrap().mesh(0.01).unwrap());
    }
}

#[test]
fn an_edge_that_just_misses_the_middle_of_a_horn_torus() {
    for (tube, miss) in [1, 2].into_iter().flat_map(|tube| [1e-17, 1e-13, 1e-7].map(|miss| (tube, miss))) {
        for normal in [[1, 0, 0], [1, 0, 1]] {
            let cut = ring([0; 3], 2, 1, tube) & half(normal, miss);
            assert_manifold(&Outcome::of(&cut.placed(&rotation([1, 2, 3, 4])), 0.0).unwrap().mesh(0.01).unwrap());
        }
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let plate = (0..12).fold(block([0; 3], [26, 4, 2]), |plate, i| {
        plate - rod([2 * i + 2, 2, 0], 2, 2, 0.7) - ball([2 * i + 2, 2, 2], 1)
    });
    let results = [1, 4].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let outcome = Outcome::of(&plate, 0.0).unwrap();
            (outcome.counts(), outcome.mass, outcome.mesh(0.01).unwrap())
        })
    });
    assert!(results[0] == results[1]);
}

#[test]
fn a_ledge_too_narrow_for_doubles_is_bridged() {
    let widen =
        Affine { axes: [0, 1, 2].map(|i| &Vector::axis(i) * &(exact(1) + exact(1e-18))), origin: Vector::default() };
    for turn in [[1, 0, 0, 0], [1, 2, 3, 4]] {
        let ledge = rod([0; 3], 2, 2, 1) | (rod([0, 0, 1], 2, 3, 1).placed(&widen) & half([0, 0, -1], -2));
        Outcome::of(&ledge.placed(&rotation(turn)), 0.0).unwrap().mesh(0.01).unwrap();
    }
}

#[test]
fn a_tiny_ball_on_a_huge_surface_has_a_small_and_accurate_mesh() {
    let giants = [
        ring([3e6, 0.0, 0.0], 2, 2e6, 1e6),
        ring([-2.6e6, 0.0, 0.8e6], 2, 2e6, 1e6),
        rod([6e5, 8e5, -1e6], 2, 2e6, 1e6),
        ball([6e5, 0.0, 8e5], 1e6),
    ];
    for giant in giants {
        let outcome = Outcome::of(&(ball([0; 3], 0.02) & giant), 0.0).unwrap();
        let mesh = outcome.mesh(1e-4).unwrap();
        assert_manifold(&mesh);
        assert!(mesh.triangles.len() < 5000, "{}", mesh.triangles.len());
        for point in outcome.brep.edges.keys().flat_map(|edge| outcome.brep.polyline(edge, 1e-4)) {
            assert!((Vector3::from(point).norm() - 0.02).abs() < 1e-13, "{point:?}");
        }
    }
}

/// Lets a job look at its deadline so many times.
#[derive(Debug)]
struct Patience(AtomicIsize);

impl Watcher for Patience {
    fn is_cancelled(&self) -> bool {
        self.0.fetch_sub(1, Ordering::Relaxed) <= 0
    }

    fn progress(&self, _: &'static str, _: usize, _: usize) {}
}

#[test]
fn meshing_and_measuring_one_face_can_be_stopped_midway() {
    let brep = Outcome::of(&ring([0; 3], 2, 3, 1), 0.0).unwrap().brep;
    let after = |looks| Meter::new(None).watched(Arc::new(Patience(AtomicIsize::new(looks))));
    assert_eq!(brep.mesh(Some(1e-5), &after(2000)), Err(Error::Timeout));
    assert_eq!(brep.measure(&after(4)), Err(Error::Timeout));
}

#[test]
fn tiny_faces_in_a_huge_part_keep_their_outlines() {
    let notched = block([-0.01, -0.02, -0.02], [0.02, 0.0, 0.01]) - ring([0.0, -0.01, -0.01], 0, 0.02, 0.01);
    let horned = ball([0.01, 0.0, -0.01], 0.02) - ring([0.0, -0.01, 0.0], 0, 0.01, 0.01);
    for speck in [notched, horned] {
        let outcome = Outcome::of(&(speck | rod([2e6, -1e6, 0.0], 1, 1e6, 2e6)), 0.0).unwrap();
        assert_manifold(&outcome.mesh(5e3).unwrap());
    }
}

#[test]
fn points_do_not_crowd_against_the_edge_of_a_steep_face() {
    let (base, height, major) = (Vector::default(), vector([0, 0, 20]), Vector::axis(0));
    let dome = Primitive::Dome { base, height, major, radii: [20, 10].map(exact), asymptote: None };
    let outcome = Outcome::of(&(Model::from(dome) & half([-1, 0, 0], 10)), 0.0).unwrap();
    for chord in [0.04, 0.05, 0.06, 0.07] {
        let mesh = outcome.mesh(chord).unwrap();
        for corners in mesh.triangles.iter().map(|corners| corners.map(|i| Vector3::from(mesh.points[i as usize]))) {
            assert!((corners[1] - corners[0]).cross(&(corners[2] - corners[0])).norm() > 1e-6, "{corners:?}");
        }
    }
}
