//! A moved solid is what evaluating the moved shape gives.

use selvedge::{Location, Shape, Solid, Transform};

use crate::{assert_close, counts, solid};

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}

fn mesh_volume(solid: &Solid) -> f64 {
    let mesh = solid.mesh().unwrap();
    let cone = |corners: &[u32; 3]| nalgebra::Matrix3::from(corners.map(|i| mesh.points[i as usize])).determinant();
    mesh.triangles.iter().map(cone).sum::<f64>() / 6.0
}

#[test]
fn turned_mirrored_and_stretched_solids_agree_with_their_shapes() {
    let shape = Shape::cuboid([0; 3], [4, 3, 2]).unwrap() - Shape::cylinder([4, 1, 0], [0, 0, 2], 1.5).unwrap();
    let turn = Transform::from_rows([[0.6, -0.8, 0.0, 5.0], [0.8, 0.6, 0.0, 0.0], [0.0, 0.0, 1.0, -1.0]]).unwrap();
    let mirror = turn.then(&Transform::reflection([1, 2, 2]).unwrap());
    for map in [turn, mirror, Transform::scaling([1, 2, 3]).unwrap()] {
        let (moved, direct) = (solid(&shape).transformed(&map).unwrap(), solid(&shape.transformed(&map)));
        assert_eq!(counts(&moved), counts(&direct));
        let measures =
            |solid: &Solid| [[solid.volume(), solid.area(), 0.0], solid.centroid(), solid.inertia()[0]].concat();
        measures(&moved).into_iter().zip(measures(&direct)).for_each(|(own, other)| assert_close(own, other));
        let corners = |solid: &Solid| sorted(solid.vertices().map(|vertex| vertex.decimals(8).unwrap()));
        let equations = |solid: &Solid| sorted(solid.faces().map(|face| face.equation()));
        assert_eq!((corners(&moved), equations(&moved)), (corners(&direct), equations(&direct)));
        assert!((mesh_volume(&moved) / moved.volume() - 1.0).abs() < 0.01 && solid(&(&moved ^ &direct)).is_empty());

        for face in moved.faces() {
            let [point, normal] = face.sample().unwrap().map(nalgebra::Vector3::from);
            let beside = |step: f64| moved.classify(<[f64; 3]>::from(point + normal * step)).unwrap();
            assert_eq!([beside(-1e-7), beside(1e-7)], [Location::Inside, Location::Outside]);
            // A flat face is on the left of its loop, so the loop's vector area points out.
            let mut area = nalgebra::Vector3::zeros();
            for walk in face.loops() {
                let ends: Vec<_> = walk.coedges().map(|coedge| coedge.vertices().unwrap()).collect();
                assert!(ends.iter().zip(ends.iter().cycle().skip(1)).all(|(own, next)| own[1] == next[0]));
                let sides = ends.iter().map(|ends| ends.map(|end| nalgebra::Vector3::from(end.position())));
                sides.for_each(|[start, end]| area += start.cross(&end));
            }
            assert!(face.kind() != selvedge::SurfaceKind::Plane || area.dot(&normal) > 0.0);
        }
        for vertex in moved.rounded().unwrap().vertices {
            let distance = |other: selvedge::Vertex| {
                (nalgebra::Vector3::from(vertex) - nalgebra::Vector3::from(other.position())).norm()
            };
            assert!(direct.vertices().any(|other| distance(other) < 1e-9));
        }
    }
}
