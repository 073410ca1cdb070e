//! Exact classification of points.

use selvedge::Location::{Boundary, Inside, Outside};
use selvedge::{Rational, Result, Shape};

use crate::{cube, solid};

#[test]
fn every_lattice_point_of_some_cubes_is_as_its_eight_cells_say() -> Result<()> {
    let cells = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1], [1, 1, 1], [2, 2, 1]];
    let shape = cells.iter().fold(Shape::empty(), |all, &low| all | cube(low, 1));
    // A cube that is added and removed leaves surfaces that bound nothing.
    let solid = solid(&((shape | cube([2, 0, 0], 1)) - cube([2, 0, 0], 1)));
    for number in 0..7 * 7 * 5 {
        let halves: [i32; 3] = [number % 7, number / 7 % 7, number / 49];
        let cell = |corner: i32| [0, 1, 2].map(|i| (halves[i] - (corner >> i & 1)).div_euclid(2));
        let expected = match (0..8).filter(|&corner| cells.contains(&cell(corner))).count() {
            0 => Outside,
            8 => Inside,
            _ => Boundary,
        };
        assert_eq!(solid.classify(halves.map(|x| Rational::from((x, 2))))?, expected, "{halves:?} / 2");
    }
    Ok(())
}

#[test]
fn points_at_tangencies_and_singular_points() -> Result<()> {
    let ball = |x: i32, radius: i32| Shape::sphere([x, 0, 0], radius);
    let cone = Shape::cone([0, 0, -1], [0, 0, 1], [1, 0])?;
    let spindle = Shape::torus([0, 0, 0], [0, 0, 1], 3, 5)?;
    let cases = [
        (ball(1, 1)? | ball(-1, 1)?, Boundary),
        (ball(1, 1)? & ball(-1, 1)?, Outside),
        (ball(2, 2)? - ball(1, 1)?, Boundary),
        (ball(0, 9)? - ball(1, 1)? - ball(-1, 1)?, Boundary),
        ((ball(0, 9)? - ball(1, 1)?) | ball(2, 2)?, Inside),
        (cone.clone(), Boundary),
        (&cone - &cone, Outside),
        ((ball(0, 9)? - &cone) | &cone, Inside),
        (&cone & Shape::half_space([0, 0, -1], 0)?, Outside),
        (Shape::torus([0, 0, 0], [0, 0, 1], 1, 1)?, Boundary),
        (spindle.translated([2, 0, 0])?, Inside),
        (spindle.translated([0, 0, 4])?, Boundary),
    ];
    for (case, (shape, expected)) in cases.into_iter().enumerate() {
        assert_eq!(solid(&shape).classify([0, 0, 0])?, expected, "case {case}");
    }
    Ok(())
}

#[test]
fn a_point_beside_a_surface_is_told_from_one_on_it_at_any_distance() -> Result<()> {
    let ball = solid(&Shape::sphere([0, 0, 0], 5)?);
    for (y, expected) in [("4", Boundary), ("4 - 1e-40", Inside), ("4 + 1e-900", Outside), ("4 - 1e-900", Inside)] {
        assert_eq!(ball.classify(["3", y, "0"])?, expected, "{y}");
    }
    Ok(())
}

#[test]
fn points_on_a_mesh_and_on_its_planes() -> Result<()> {
    let corners = [[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]];
    let mesh = solid(&Shape::polyhedron(corners, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])?);
    for number in 0..216 {
        let point = [number % 6 - 1, number / 6 % 6 - 1, number / 36 - 1];
        let depth = point.into_iter().fold(4 - point.iter().sum::<i32>(), i32::min);
        assert_eq!(mesh.classify(point)?, [Outside, Boundary, Inside][(depth.signum() + 1) as usize], "{point:?}");
    }
    Ok(())
}
