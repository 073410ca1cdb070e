//! A mesh with an orientation is filled by winding number, and one without by parity.

use selvedge_brep::{DegeneracyKind, Meter, degeneracies};
use selvedge_model::csg::{Affine, Primitive, Vector};

use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome, assert_close, assert_solid, evaluation};

type Shells = (Vec<Vector>, Vec<[usize; 3]>);

/// Cubes by their least corner and their side. A negative side turns one inside out, about its greatest corner.
fn cubes(list: &[([i32; 3], i32)]) -> Shells {
    let (mut points, mut triangles) = (Vec::new(), Vec::new());
    for (corner, side) in list {
        triangles.extend(BOX_TRIANGLES.map(|triangle| triangle.map(|index| index + points.len())));
        points.extend((0..8).map(|bits| vector([0, 1, 2].map(|axis| corner[axis] + side * (bits >> axis & 1)))));
    }
    (points, triangles)
}

fn oriented((points, triangles): Shells) -> Model {
    Primitive::OrientedMesh { points, triangles }.into()
}

#[test]
fn shells_that_overlap_unite_only_with_an_orientation() {
    let (points, triangles) = cubes(&[([0; 3], 2), ([1; 3], 2)]);
    assert_solid(oriented((points.clone(), triangles.clone())), [1, 1, 12, 30, 20], 15.0);
    assert_close(Outcome::of(&Primitive::Mesh { points, triangles }.into(), 0.0).unwrap().mass.volume, 14.0);
}

#[test]
fn shells_that_repeat_nest_or_share_planes_unite() {
    assert_solid(oriented(cubes(&[([0; 3], 2); 2])), [1, 1, 6, 12, 8], 8.0);
    assert_solid(oriented(cubes(&[([0; 3], 4), ([1; 3], 2), ([0; 3], 1)])), [1, 1, 6, 12, 8], 64.0);
    assert_solid(oriented(cubes(&[([0; 3], 2), ([1, 0, 0], 2), ([3, 0, 0], 2)])), [1, 1, 6, 12, 8], 20.0);
}

#[test]
fn a_reversed_shell_is_a_void_also_in_a_mirror_and_inside_out() {
    let mirror = Affine { axes: [[-1, 0, 0], [0, 1, 0], [0, 0, 1]].map(vector), origin: Vector::default() };
    let hollow = oriented(cubes(&[([0; 3], 4), ([3; 3], -2)]));
    for model in [hollow.clone().placed(&mirror), hollow, oriented(cubes(&[([4; 3], -4), ([1; 3], 2)]))] {
        assert_solid(model, [1, 2, 12, 24, 16], 56.0);
    }
}

#[test]
fn a_t_junction_keeps_the_orientation() {
    let (mut points, mut triangles) = cubes(&[([0; 3], 2), ([1; 3], 2)]);
    let [a, b, c] = triangles.remove(0);
    points.push(&(&points[a] + &points[b]) / &exact(2));
    triangles.extend([[a, 16, c], [16, b, c]]);
    let model = oriented((points, triangles));
    assert_eq!(evaluation(&model, DEFAULT_TOLERANCE).warnings, []);
    assert_solid(model, [1, 1, 12, 30, 20], 15.0);
}

#[test]
fn triangles_that_disagree_are_filled_by_parity_with_a_warning() {
    let (points, mut triangles) = cubes(&[([0; 3], 2), ([1; 3], 2)]);
    triangles[3].reverse();
    let model = oriented((points, triangles));
    assert_close(Outcome::of(&model, 0.0).unwrap().mass.volume, 14.0);
    assert!(evaluation(&model, 0.0).warnings[0].message.starts_with("s0 claims an orientation"));
}

#[test]
fn a_buried_triangle_is_no_face_to_coincide_with() {
    let model = oriented(cubes(&[([0; 3], 8), ([2; 3], 4)])) | block([3, 3, 6], [5, 5, 7]);
    let found = degeneracies(&model.csg(), 0.0, &Meter::new(None)).result.unwrap();
    assert!(found.iter().all(|contact| contact.kind != DegeneracyKind::CoincidentSurfaces), "{found:?}");
}

#[test]
fn an_apex_on_a_mesh_s_corner_or_edge_is_as_it_is_on_a_block_s() {
    let tilted = rotation([4, 1, -2, 3]);
    let spike = cone([0, 0, 3], 2, -3, [2, 0]);
    for shape in [spike.clone(), spike.placed(&tilted), ring([0; 3], 2, 1, 1).placed(&tilted), ring([0; 3], 2, 1, 1)] {
        for low in [[0, 0, 0], [0, 0, -2], [-2, 0, 0], [-2, -2, 0], [-4, -4, -4]] {
            let others = [oriented(cubes(&[(low, 4)])), block(low, low.map(|x| x + 4))];
            let [mesh, block] = others.map(|other| Outcome::of(&(shape.clone() - other), 0.0));
            let [mesh, block] =
                [mesh, block].map(|outcome| outcome.unwrap_or_else(|why| panic!("{shape} at {low:?}: {why}")));
            assert_eq!(mesh.counts(), block.counts(), "{shape} at {low:?}");
            assert_close(mesh.mass.volume, block.mass.volume);
        }
    }
}

#[test]
fn a_horn_torus_about_a_mesh_s_edge_leaves_it_on_the_side_that_it_bends_to() {
    for turn in [[4, 1, -2, 3], [1, 2, 3, 4], [5, -1, 0, 2]] {
        for (low, share) in [([0, 0, 0], 0.125), ([0, 0, -2], 0.25), ([-4, -4, -4], 0.125)] {
            let piece = (ring([0; 3], 2, 1, 1) & oriented(cubes(&[(low, 4)]))).placed(&rotation(turn));
            assert_close(Outcome::of(&piece, 0.0).unwrap().mass.volume, share * 2.0 * std::f64::consts::PI.powi(2));
        }
    }
}
