//! What a host asks of a solid, against closed forms.

use std::f64::consts::{PI, SQRT_2, TAU};

use nalgebra::Vector3;
use selvedge::rounded::{Curve, Surface};
use selvedge::{Face, Profile, Shape, Solid, Stroke, SurfaceKind};

use crate::{assert_close, cube, solid};

fn rod() -> Shape {
    Shape::cylinder([0, 0, 0], [0, 0, 3], 2).unwrap()
}

/// The same set, as a host's boundary.
fn hosted(shape: &Shape) -> Shape {
    Shape::from_rounded(&shape.evaluate().unwrap().rounded().unwrap()).unwrap()
}

fn curved_face(solid: &Solid) -> Face<'_> {
    solid.faces().find(|face| face.kind() != SurfaceKind::Plane).unwrap()
}

#[track_caller]
fn assert_at(point: [f64; 3], expected: [f64; 3]) {
    assert!((Vector3::from(point) - Vector3::from(expected)).norm() < 1e-10, "{point:?} is not {expected:?}");
}

/// The ray goes in and out by turns at these distances, and last goes out.
#[track_caller]
fn assert_hits(solid: &Solid, origin: [i32; 3], direction: [i32; 3], distances: &[f64]) {
    let hits = solid.hits(origin, direction).unwrap();
    assert_eq!(hits.len(), distances.len(), "{hits:?}");
    for (place, (hit, distance)) in hits.iter().zip(distances).enumerate() {
        assert_close(hit.distance, *distance);
        assert_eq!(hit.enters, (hits.len() - place).is_multiple_of(2));
    }
}

#[test]
fn bounds_of_a_tilted_torus_and_a_tilted_rod() {
    let [low, high] = solid(&Shape::torus([1, 0, 0], [0, 3, 4], 5, 1).unwrap()).bounds().unwrap().unwrap();
    assert_at(low, [-5.0, -5.0, -4.0]);
    assert_at(high, [7.0, 5.0, 4.0]);
    let [low, high] = solid(&Shape::cylinder([0, 0, 0], [0, 3, 4], 5).unwrap()).bounds().unwrap().unwrap();
    assert_at(low, [-5.0, -4.0, -3.0]);
    assert_at(high, [5.0, 7.0, 7.0]);
    assert_eq!(solid(&Shape::empty()).bounds(), Ok(None));
}

#[test]
fn area_normal_and_surface_of_a_cone() {
    let cone = solid(&Shape::cone([0, 0, 0], [0, 0, 4], [3, 0]).unwrap());
    let face = curved_face(&cone);
    assert_close(face.area().unwrap(), 15.0 * PI);
    assert_at(face.normal_at([3, 4, 1]).unwrap().unwrap(), [0.48, 0.64, 0.6]);
    let Some(Surface::Cone(frame, _, angle)) = face.surface().unwrap() else { panic!("it is no cone") };
    assert_at(frame.origin, [0.0, 0.0, 4.0]);
    assert_at(frame.z, [0.0, 0.0, -1.0]);
    assert_close(angle.tan(), 0.75);
    let egg = solid(&Shape::ellipsoid([0, 0, 0], [1, 2, 3]).unwrap());
    assert_eq!(curved_face(&egg).surface(), Ok(None));
}

#[test]
fn length_and_curve_of_an_ellipse() {
    let cut = solid(&(Shape::cylinder([0, 0, -9], [0, 0, 18], 3).unwrap() & Shape::half_space([4, 0, 3], 0).unwrap()));
    let speed = |step: i32| (f64::from(step) * TAU / 100.0).sin().mul_add(4.0, 0.0).hypot(3.0);
    let mut lengths = Vec::new();
    for edge in cut.edges() {
        let (curve, [start, end]) = edge.curve().unwrap().unwrap();
        assert_close(end - start, TAU);
        match curve {
            Curve::Circle(_, radius) => assert_close(radius, 3.0),
            Curve::Ellipse(_, [long, short]) => assert_at([long, short, 0.0], [5.0, 3.0, 0.0]),
            other => panic!("{other:?}"),
        }
        lengths.push(edge.length().unwrap());
    }
    lengths.sort_by(f64::total_cmp);
    assert_close(lengths[0], 6.0 * PI);
    assert_close(lengths[1], (0..100).map(speed).sum::<f64>() * TAU / 100.0);
}

#[test]
fn length_of_a_circle_whose_parameter_stands_still() {
    let both = solid(&(Shape::cone([2, 0, 2], [-1, -2, 0], [3, 0]).unwrap() | Shape::paraboloid(1, 3).unwrap()));
    assert!(both.edges().all(|edge| edge.length().unwrap().is_finite()));
    assert_close(both.edges().map(|edge| edge.length().unwrap()).fold(0.0, f64::max), 6.0 * PI);
}

#[test]
fn section_of_a_tube() {
    let section = solid(&(rod() - Shape::cylinder([0, 0, 0], [0, 0, 3], 1).unwrap())).section([0, 0, 2], 2).unwrap();
    assert_close(section.area, 3.0 * PI);
    assert_at(section.frame.origin, [0.0, 0.0, 1.0]);
    assert_eq!(section.loops.len(), 2);
    for walk in &section.loops {
        let [Stroke::Arc { radii, angles, .. }] = walk[..] else { panic!("{walk:?}") };
        assert_close(angles[1] - angles[0], if radii[0] > 1.5 { TAU } else { -TAU });
    }
}

#[test]
fn section_through_the_apex_of_an_oblique_cone_is_a_triangle() {
    let section = solid(&Shape::cone([0, -1, 2], [2, 1, -1], [3, 0]).unwrap()).section([0, 2, 1], 1).unwrap();
    let corners = section.loops.iter().flatten().flat_map(|stroke| match stroke {
        Stroke::Line(ends) => ends.to_vec(),
        Stroke::Polyline(points) => points.clone(),
        other => panic!("{other:?}"),
    });
    let corners = Vec::from_iter(corners);
    let twice: f64 = corners.windows(2).map(|ends| ends[0][0] * ends[1][1] - ends[0][1] * ends[1][0]).sum();
    // The base cuts the plane at the root of 6 / 29 from its centre.
    let area = ((9.0 - 6.0 / 29.0) * (6.0 + 6.0 / 29.0f64)).sqrt();
    assert_close(section.area, area);
    assert!((0.5 * twice - area).abs() < 1e-3, "{twice}");
}

#[test]
fn hits_through_a_tube() {
    let tube = solid(&(rod() - Shape::cylinder([0, 0, 0], [0, 0, 3], 1).unwrap()));
    assert_hits(&tube, [-5, 0, 1], [2, 0, 0], &[3.0, 4.0, 6.0, 7.0]);
    assert_hits(&tube, [-5, 1, 1], [1, 0, 0], &[5.0 - 3f64.sqrt(), 5.0 + 3f64.sqrt()]);
    assert_hits(&tube, [-5, 2, 1], [1, 0, 0], &[]);
    assert_hits(&tube, [-5, 0, 3], [1, 0, 0], &[]);
    assert!(tube.hits([0, 0, 0], [0, 0, 0]).is_err());
}

#[test]
fn rays_that_touch_a_cavity() {
    let block = cube([-10; 3], 20);
    assert_hits(&solid(&(&block - cube([0; 3], 2))), [-1, 1, 1], [1, -1, 0], &[11.0 * SQRT_2]);
    assert_hits(&solid(&(&block - cube([0; 3], 2))), [-1, 0, 1], [1, 0, 0], &[1.0, 3.0, 11.0]);
    let hollow = solid(&(&block - Shape::sphere([0, 0, 0], 5).unwrap()));
    assert_hits(&hollow, [7, 1, 0], [-4, 3, 0], &[15.0]);
    assert_hits(&hollow, [-1, 7, 0], [4, -3, 0], &[13.75]);
    let profile = Profile::new().move_to([0, 0]).unwrap().bezier_to([[0, 2], [3, 3], [3, 0]]).unwrap();
    assert_hits(&solid(&(block - Shape::extrusion(&profile, 2).unwrap())), [0, 1, 0], [0, -2, 2], &[10.0 * SQRT_2]);
}

#[test]
fn a_thin_cavity_is_hit_by_a_ray_that_meets_an_edge() {
    let block = solid(&(cube([-10; 3], 20) - Shape::ellipsoid([0, 0, 0], [1e-5; 3]).unwrap()));
    let (middle, far) = (11.0 * SQRT_2, 10.0 * SQRT_2);
    assert_hits(&block, [-11, -11, 0], [1, 1, 0], &[middle - far, middle - 1e-5, middle + 1e-5, middle + far]);
}

#[test]
fn nearest_points_have_all_their_digits() {
    let (rod, ring) = (solid(&rod()), solid(&Shape::torus([0, 0, 0], [0, 0, 1], 5, 1).unwrap()));
    for (solid, point, at, distance) in [
        (&rod, [3, 4, 7], [1.2, 1.6, 3.0], 5.0),
        (&rod, [3, 4, 1], [1.2, 1.6, 1.0], 3.0),
        (&rod, [1, 0, -2], [1.0, 0.0, 0.0], 2.0),
        (&ring, [6, 8, 12], [3.0 + 3.0 / 13.0, 4.0 + 4.0 / 13.0, 12.0 / 13.0], 12.0),
    ] {
        let nearest = solid.nearest(point).unwrap().unwrap();
        assert_at(nearest.at, at);
        assert_close(nearest.distance, distance);
    }
    assert_eq!(solid(&Shape::empty()).nearest([0, 0, 0]), Ok(None));
}

#[test]
fn nearest_point_beside_an_apex() {
    let cone = Shape::cone([2, 2, -2], [-1, -1, 1], [3, 0]).unwrap() & Shape::cuboid([-1, -1, -3], [3, 2, 1]).unwrap();
    // From the apex, the point is at an angle to the axis whose cosine is -2 / sqrt 6, and the rulings are at 60 degrees.
    let angle = (-2.0 / 6f64.sqrt()).acos() - PI / 3.0;
    assert_close(solid(&cone).nearest([0, 1, 0]).unwrap().unwrap().distance, SQRT_2 * angle.sin());
}

#[test]
fn a_split_ball_is_two_caps() {
    let ball = solid(&Shape::sphere([0, 0, 0], 3).unwrap());
    let [below, above] = ball.split(Shape::half_space([0, 0, 1], 1).unwrap()).unwrap();
    assert_close(below.volume(), 80.0 * PI / 3.0);
    assert_close(above.volume(), 28.0 * PI / 3.0);
}

#[test]
fn history_of_flush_boxes() {
    let both = solid(&(hosted(&cube([0; 3], 2)) | hosted(&cube([2, 0, 0], 2))));
    assert_close(both.volume(), 16.0);
    let history = both.history().unwrap();
    assert_eq!((history.len(), history.iter().filter(|own| own.faces.is_empty()).count()), (12, 2));
    for face in both.faces() {
        assert_close(face.area().unwrap(), 4.0 * face.sources().unwrap().len() as f64);
    }
}

#[test]
fn history_of_faces_with_slivers_and_apexes() {
    let turned = |shape: Shape| {
        let about = shape.translated([-1, -2, -3]).unwrap().rotated([3, 1, 2], 0.7f64.to_degrees()).unwrap();
        hosted(&about.translated([1, 2, 3]).unwrap())
    };
    for (cone, tool) in [
        (Shape::cone([2, 2, 1], [0, 0, 4], [1, 0]), Shape::cylinder([2, 1, 2], [3, 0, 0], 2)),
        (Shape::cone([0, 0, 2], [0, 3, 0], [2, 0]), Shape::cuboid([0, 1, 2], [2, 3, 4])),
    ] {
        let common = (turned(cone.unwrap()) & turned(tool.unwrap())).evaluate().unwrap();
        let wide = Vec::from_iter(common.faces().filter(|face| face.area().unwrap() > 1e-6));
        assert!(wide.len() >= 4 && wide.iter().all(|face| face.sources().unwrap().len() == 1));
    }
}

#[test]
fn a_narrow_face_that_joins_its_neighbour_is_not_lost() {
    let outline = [[0.0, 0.0], [40.0, 0.0], [40.0, 2.0], [0.0015, 2.0], [0.0, 1.9999986]];
    let host = crate::literal(&Shape::extrusion(&Profile::polygon(outline).unwrap(), 2).unwrap()).rounded().unwrap();
    let block = solid(&Shape::from_rounded(&host).unwrap());
    assert_eq!((host.faces.len(), block.faces().len()), (7, 6));
    assert!(block.history().unwrap().iter().all(|own| own.faces.len() == 1));
}
