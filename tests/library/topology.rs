//! Walking a boundary, and the geometry of what is found.

use selvedge::rounded::{Curve, Surface};
use selvedge::{DegeneracyKind, Integer, Location, Result, Shape, SurfaceKind};

use crate::{assert_close, cube, solid};

#[test]
fn loops_close_and_mates_run_against_each_other() -> Result<()> {
    let shape = (cube([0; 3], 4) | cube([4, 4, 0], 4)) - Shape::sphere([0, 0, 0], 2)? - Shape::sphere([6, 6, 2], 1)?;
    let solid = solid(&shape);
    assert_eq!(solid.bodies().map(|body| body.voids().len()).sum::<usize>(), 1);
    assert_eq!(solid.shells().map(|shell| shell.faces().len()).sum::<usize>(), 14);
    for (index, face) in solid.faces().enumerate() {
        assert_eq!((face.index(), solid.face(index)), (index, Some(face)));
        for ring in face.loops() {
            let coedges: Vec<_> = ring.coedges().collect();
            for (coedge, next) in coedges.iter().zip(coedges.iter().cycle().skip(1)) {
                assert_eq!(coedge.vertices().unwrap()[1], next.vertices().unwrap()[0]);
                assert_eq!((coedge.face(), coedge.mate().edge()), (face, coedge.edge()));
                assert_ne!(coedge.is_forward(), coedge.mate().is_forward());
            }
        }
    }
    assert_eq!(solid.face(14), None);
    Ok(())
}

#[test]
fn a_void_has_an_equation_and_a_normal_that_point_into_it() -> Result<()> {
    let hollow = solid(&(cube([-3; 3], 6) - Shape::sphere([0, 0, 0], 2)?));
    let wall = hollow.faces().find(|face| face.kind() == SurfaceKind::Ellipsoid).unwrap();
    let terms = [(-1, [2, 0, 0]), (-1, [0, 2, 0]), (-1, [0, 0, 2]), (4, [0, 0, 0])];
    assert_eq!(wall.equation(), terms.map(|(factor, powers)| (Integer::from(factor), powers)));
    let [point, normal] = wall.sample()?;
    (0..3).for_each(|i| assert_close(normal[i], -point[i] / 2.0));
    for face in hollow.faces() {
        let [point, normal] = face.sample()?;
        assert_eq!(hollow.classify([0, 1, 2].map(|i| point[i] - 1e-9 * normal[i]))?, Location::Inside);
    }
    Ok(())
}

#[test]
fn a_vertex_at_the_square_root_of_three_has_its_digits_and_its_polynomial() -> Result<()> {
    let cap = solid(&(Shape::sphere([0, 0, 0], 2)? & Shape::cuboid([0, 1, 0], [3, 3, 3])?));
    let vertex = cap.vertices().find(|vertex| vertex.position()[0] > 1.0).unwrap();
    assert_eq!(vertex.decimals(40)?[0], "1.732050807568877293527446341505872366943");
    assert_eq!(vertex.decimals(5000)?[2], "0");
    let [x, ..] = vertex.exact()?;
    assert_eq!(x.polynomial, [-3, 0, 1]);
    assert!(x.interval[0] > 1 && x.interval[1] < 2);
    assert!(vertex.decimals(0).is_err());
    Ok(())
}

#[test]
fn a_polyline_follows_a_circle_within_its_chord() -> Result<()> {
    let rod = solid(&Shape::cylinder([0, 0, 0], [0, 0, 1], 10)?);
    let points = rod.edge(0).unwrap().polyline(1e-3)?;
    assert_eq!(points.first(), points.last());
    for pair in points.windows(2) {
        assert_close(pair[0][0].hypot(pair[0][1]), 10.0);
        assert!((pair[0][0] + pair[1][0]).hypot(pair[0][1] + pair[1][1]) / 2.0 > 10.0 - 1e-3);
    }
    assert!(rod.edge(0).unwrap().polyline(1e-30).is_err());
    Ok(())
}

#[test]
fn a_rounded_rod_has_a_seam_and_its_true_curves() -> Result<()> {
    let rod = solid(&Shape::cylinder([0, 0, 0], [0, 0, 1], 10)?);
    let rounded = rod.rounded()?;
    let wall = rounded.faces.iter().find(|face| matches!(face.surface, Surface::Cylinder(_, 10.0))).unwrap();
    assert_eq!((wall.loops[0].len(), rod.face(wall.source).unwrap().kind()), (4, SurfaceKind::Cylinder));
    assert_eq!(rounded.edges.iter().filter(|edge| matches!(edge.curve, Curve::Circle(..))).count(), 2);
    Ok(())
}

#[test]
fn two_balls_that_touch_are_one_degeneracy() -> Result<()> {
    let found = (Shape::sphere([0, 0, 0], 1)?.named("a") | Shape::sphere([3, 0, 0], 2)?.named("b")).degeneracies()?;
    assert_eq!((found.len(), found[0].kind, found[0].exact), (1, DegeneracyKind::TangentAtPoint, true));
    assert_eq!(Vec::from_iter(found[0].primitives.iter().map(|primitive| &primitive.name)), ["a", "b"]);
    assert_close(found[0].at[0], 1.0);
    Ok(())
}
