use std::f64::consts::{PI, TAU};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::number::{Double, Interval};
use crate::solvers::elimination::monomials;
use crate::text::Statements;

fn polys(text: &str) -> Vec<Multi> {
    Statements::parse(text).unwrap().equations().unwrap()
}

fn cube(axes: usize, size: i32) -> Vec<[Rational; 2]> {
    vec![[(-size).into(), size.into()]; axes]
}

fn length(trace: &Trace) -> f64 {
    trace.branches.iter().flat_map(|branch| branch.points.windows(2)).map(|pair| distance(&pair[0], &pair[1])).sum()
}

/// The numbers of loops, runs and singular points.
fn shape(trace: &Trace) -> [usize; 3] {
    let loops = trace.branches.iter().filter(|branch| branch.closed).count();
    [loops, trace.branches.len() - loops, trace.singular.len()]
}

fn assert_on_curve(equations: &[Multi], trace: &Trace) {
    for point in trace.branches.iter().flat_map(|branch| &branch.points).chain(&trace.singular) {
        let near: Vec<_> = point.iter().map(|&x| Interval::rounded(x, 1e-9)).collect();
        assert!(
            equations.iter().all(|poly| crate::number::Enclosure::sign(&poly.value(Double, &near)).is_none()),
            "{point:?}"
        );
    }
    assert!(trace.branches.iter().all(|branch| !branch.closed || branch.points.first() == branch.points.last()));
}

#[track_caller]
fn assert_same(equations: &[Multi], found: &Trace, expected: &Trace) {
    assert_on_curve(equations, found);
    assert_eq!(shape(found), shape(expected), "{equations:?}");
    assert!((length(found) - length(expected)).abs() <= 1e-3 * length(expected), "{equations:?}");
    assert!(found.singular.iter().all(|a| expected.singular.iter().any(|b| distance(a, b) < 1e-9)), "{equations:?}");
}

/// The trace, on which both methods and the exact one must agree.
#[track_caller]
fn traced(text: &str, size: i32) -> Trace {
    let equations = polys(text);
    let sides = cube(equations.len() + 1, size);
    let exact = exact::trace(&equations, &sides, 1e-9).unwrap();
    let [found, numeric] =
        [Method::Certified, Method::Eigenvalues].map(|method| trace_with(&equations, &sides, 1e-9, method).unwrap());
    [&exact, &found, &numeric].into_iter().for_each(|trace| assert_same(&equations, trace, &exact));
    found
}

#[test]
fn circles_whole_cut_and_touching_the_walls() {
    for (text, expected, perimeter) in [
        ("x^2 + y^2 - 1", [1, 0, 0], TAU),
        ("x^2 + y^2 - 4", [1, 0, 0], 2.0 * TAU),
        ("(x - 2)^2 + y^2 - 1", [0, 1, 0], PI),
        ("x^2 + y^2 - 16/3", [0, 4, 0], 4.0 / 3f64.sqrt() * TAU / 3.0),
        ("x^2 + y^2 - 8", [0, 0, 0], 0.0),
        ("x - y", [0, 1, 0], 32f64.sqrt()),
        ("x - 2 + 0y", [0, 1, 0], 4.0),
        ("(x^2 + y^2 - 1)^2", [1, 0, 0], TAU),
    ] {
        let curve = traced(text, 2);
        assert!(
            shape(&curve) == expected && (length(&curve) - perimeter).abs() <= 1e-3 * perimeter,
            "{text}: {:?}",
            shape(&curve)
        );
    }
}

#[test]
fn tiny_loops_and_close_branches_are_not_singular() {
    for exponent in [3, 6, 12, 40] {
        let tiny = traced(&format!("((x - 1/3)^2 + (y - 1/7)^2 - 1e-{exponent}^2)(x + y + 1)"), 2);
        assert_eq!(shape(&tiny), [1, 1, 0]);
        assert_eq!(shape(&traced(&format!("x^2 - y^2 - 1e-{exponent}^2"), 1)), [0, 2, 0]);
        assert_eq!(shape(&traced(&format!("(x^2 + y^2 - 1)(x^2 + y^2 - 1 - 1e-{exponent})"), 2)), [2, 0, 0]);
    }
}

#[test]
fn nodes_cusps_tacnodes_and_isolated_points() {
    for (text, expected) in [
        ("(x^2 + y^2)^2 - 2(x^2 - y^2)", [0, 2, 1]),
        ("y^2 - x^3", [0, 2, 1]),
        ("y^2 - x^4", [0, 4, 1]),
        ("y^2 - x^2 (x - 1)", [0, 1, 1]),
        ("x^2 + y^2", [0, 0, 1]),
        ("x y", [0, 4, 1]),
        ("y^3 - x^4", [0, 2, 1]),
        ("(x^2 + y^2)^3 - 4x^2 y^2", [0, 4, 1]),
    ] {
        let curve = traced(text, 2);
        assert_eq!((shape(&curve), &curve.singular[0][..]), (expected, &[0.0, 0.0][..]), "{text}");
    }
}

#[test]
fn curves_in_space() {
    for (text, expected) in [
        ("x^2 + y^2 + z^2 - 4\n(x - 1)^2 + y^2 - 1", [0, 2, 1]),
        ("x^2 + y^2 + z^2 - 4\n(x - 1)^2 + y^2 - 1 + 1e-30", [2, 0, 0]),
        ("x^2 + y^2 + z^2 - 4\n(x - 1)^2 + y^2 - 1 - 1e-30", [1, 0, 0]),
        ("x^2 + y^2 - 1\nx^2 + z^2 - 1", [0, 4, 2]),
        ("x^2 + y^2 - 1\nx^2 + z^2 - 2", [2, 0, 0]),
        ("x^2 + y^2 + z^2 - 1\n(x - 2)^2 + y^2 + z^2 - 1", [0, 0, 1]),
        ("x^2 + y^2 + z^2 - 1\nx^2 + y^2 - 1", [1, 0, 0]),
        ("x^2 + y^2 - 1\nz - 3", [1, 0, 0]),
        ("y - x^2\nz - x^3", [0, 1, 0]),
        ("y^2 - x^3\nz - x y", [0, 2, 1]),
        ("(x^2 + y^2 + z^2 + 16/25)^2 - 4(x^2 + y^2)\n4z - 3x", [0, 4, 2]),
        ("w^2 + x^2 - 1\ny - w^2 + x^2\nz - 2w x", [1, 0, 0]),
        ("x + y + z\nx + y + z - 1", [0, 0, 0]),
        ("z - x^2 y^2\nz - x^5 - y^5", [0, 3, 1]),
        ("x y\nz - 3", [0, 4, 1]),
        ("x - 3\ny - 3 + 0z", [0, 1, 0]),
        // The same, with no equation that can be solved for a variable.
        ("x^2 + y^2 - 1\n(z - 3)^2", [1, 0, 0]),
        ("x z\ny z + x^2", [0, 4, 1]),
    ] {
        assert_eq!(shape(&traced(text, 3)), expected, "{text}");
    }
}

#[test]
fn both_methods_agree_with_exact_arrangements_on_random_curves() {
    let (mut random, mut loops, mut answers) = (ChaCha8Rng::seed_from_u64(15), 0, [0; 2]);
    for round in 0..80 {
        let (axes, degree) = if round % 4 == 0 { (3, 2) } else { (2, 3 + round % 4) };
        let mut poly = |_| {
            Multi::new(
                axes,
                monomials(axes, degree).into_iter().map(|term| (term, random.random_range(-30..=30).into())),
            )
        };
        let (equations, sides): (Vec<_>, _) = ((1..axes).map(&mut poly).collect(), cube(axes, 3));
        let exact = exact::trace(&equations, &sides, 1e-9).unwrap();
        let found = [marching::trace(&equations, &sides, 1e-9), eigen::trace(&equations, None, &sides, 1e-9)];
        for (found, count) in found.iter().zip(&mut answers) {
            *count += found.iter().inspect(|found| assert_same(&equations, found, &exact)).count();
        }
        loops += shape(&exact)[0];
    }
    assert!(loops > 5 && answers.iter().all(|&count| count > 70), "{loops} {answers:?}");
}

#[test]
fn eigenvalues_alone_find_loops_close_branches_and_singular_points() {
    for (text, expected) in [
        ("((x - 1/3)^2 + (y - 1/7)^2 - 1e-5)(x + y + 9)", [1, 0, 0]),
        ("((x - 1)^2 + y^2 - 1/4)((x + 1)^2 + y^2 - 1/4)(x^2 + y^2 - 1/100)(x^2 + y^2 - 4)", [4, 0, 0]),
        ("1e4 x^2 + y^2 - 1", [1, 0, 0]),
        ("x^2 - y^2 - 1e-7", [0, 2, 0]),
        ("(x^2 + y^2 - 1)(x^2 + y^2 - 1.02)", [2, 0, 0]),
        ("(x^2 + y^2)^2 - 2(x^2 - y^2)", [0, 2, 1]),
        ("y^2 - x^3", [0, 2, 1]),
        ("y^2 - x^4", [0, 4, 1]),
        ("y^2 - x^2 (x - 1)", [0, 1, 1]),
        ("(x + 9y)^2 + (x - y)^2 / 100", [0, 0, 1]),
        ("x^2 + y^2 + z^2 - 4\n(x - 1)^2 + y^2 - 1", [0, 2, 1]),
        ("x^2 + y^2 - 1\nx^2 + z^2 - 1", [0, 4, 2]),
        ("x^2 + y^2 - 1\nx^2 + z^2 - 2", [2, 0, 0]),
        ("x^2 + y^2 + z^2 - 1\n(x - 2)^2 + y^2 + z^2 - 1", [0, 0, 1]),
        ("(x^2 + y^2 + z^2 + 16/25)^2 - 4(x^2 + y^2)\n4z - 3x", [0, 4, 2]),
        ("w x - 1\nw y - z\nw z - x + y", [0, 2, 0]),
        // Spheres share a surface at infinity, so that Macaulay's matrix is singular everywhere.
        ("w^2 + x^2 + y^2 + z^2 - 4\n(w - 1)^2 + x^2 + y^2 + z^2 - 4\nw^2 + (x - 1)^2 + y^2 + z^2 - 3", [1, 0, 0]),
    ] {
        let equations = polys(text);
        let sides = cube(equations.len() + 1, 3);
        let found = eigen::trace(&equations, None, &sides, 1e-9).expect(text);
        assert_eq!(shape(&found), expected, "{text}");
        assert_same(&equations, &found, &trace(&equations, &sides, 1e-9).unwrap());
    }
}

/// The graph of a function over `[-1, 1]²`, by the heights of its control points.
fn graph<const N: usize>(height: impl Fn(usize, usize) -> f64, size: f64) -> Patch {
    let at = |i: usize| size * (2.0 * i as f64 / (N - 1) as f64 - 1.0);
    Patch::new(&(0..N).map(|i| (0..N).map(|j| [at(i), at(j), height(i, j), 1.0]).collect()).collect::<Vec<_>>())
        .unwrap()
}

#[test]
fn patches_that_cross_touch_and_nearly_touch() {
    let square = [1.0, -1.0, 1.0];
    let [bowl, saddle] = [1.0, -1.0].map(|sign| graph::<3>(|i, j| square[i] + sign * square[j] / 4.0, 1.0));
    let meet = |patch: &Patch, level: f64| patch.intersect(&graph::<2>(|_, _| level, 2.0), 1e-9).unwrap();
    assert_eq!(
        [0.1, 1e-20, 0.0, -1e-20].map(|level| shape(&meet(&bowl, level))),
        [[1, 0, 0], [1, 0, 0], [0, 0, 1], [0, 0, 0]]
    );
    assert_eq!([0.0, 1e-20].map(|level| shape(&meet(&saddle, level))), [[0, 4, 1], [0, 2, 0]]);
    assert_eq!(meet(&saddle, 0.0).singular, [[0.5; 4]]);
    assert_eq!(bowl.intersect(&bowl, 1e-9), Err(Untraced::NotACurve));
}

#[test]
fn rational_bicubic_patches_meet_in_common_points() {
    let (mut random, mut branches) = (ChaCha8Rng::seed_from_u64(16), 0);
    for _ in 0..5 {
        let mut point =
            |i: i32, j: i32| [i.into(), j.into(), 0.0, 1.0].map(|x: f64| x + random.random_range(-0.3..0.3));
        let [a, b] = [(); 2]
            .map(|()| Patch::new(&(0..4).map(|i| (0..4).map(|j| point(i, j)).collect()).collect::<Vec<_>>()).unwrap());
        for branch in a.intersect(&b, 1e-7).unwrap().branches {
            assert!(branch.points.iter().all(|p| distance(&a.point([p[0], p[1]]), &b.point([p[2], p[3]])) < 1e-6));
            assert!(
                branch.closed
                    || [branch.points.first(), branch.points.last()]
                        .iter()
                        .all(|end| end.unwrap().iter().any(|x| [0.0, 1.0].contains(x)))
            );
            branches += 1;
        }
    }
    assert!(branches >= 5 && Patch::new(&[vec![[0.0; 4]]]).is_none());
}

fn by_eigenvalues(a: &Patch, b: &Patch) -> Option<Trace> {
    eigen::trace(&a.equations(b), Some([&a.homogeneous, &b.homogeneous]), &vec![[0.into(), 1.into()]; 4], 1e-9)
}

#[test]
fn dixons_matrix_gives_the_curves_that_marching_does() {
    let (mut random, mut branches) = (ChaCha8Rng::seed_from_u64(17), 0);
    for sizes in [[[4, 4], [4, 4]], [[3, 3], [4, 3]], [[4, 3], [2, 3]], [[2, 2], [3, 4]]] {
        let mut point = |x: f64, y: f64| [x, y, 0.0, 1.0].map(|x| x + random.random_range(-0.2..0.2));
        let at = |i: i32, count: i32| 3.0 * f64::from(i) / f64::from(count - 1);
        let [a, b] = sizes.map(|[m, n]| {
            Patch::new(&(0..m).map(|i| (0..n).map(|j| point(at(i, m), at(j, n))).collect()).collect::<Vec<_>>())
                .unwrap()
        });
        let found = by_eigenvalues(&a, &b).unwrap();
        assert_same(&a.equations(&b), &found, &a.intersect(&b, 1e-9).unwrap());
        branches += found.branches.len();
    }
    assert!(branches >= 4);
}

/// A bicubic patch that is tangent to `z = 0` at its middle, which is the origin.
fn tangent_bicubic(random: &mut ChaCha8Rng, curvatures: [f64; 2]) -> Patch {
    // The Bernstein coefficients of 3 p^k, for p from -1 to 1.
    let powers = [[3.0; 4], [-3.0, -1.0, 1.0, 3.0], [3.0, -1.0, -1.0, 3.0], [-3.0, 3.0, -3.0, 3.0]];
    let mut terms = [(); 3].map(|()| [(); 16].map(|()| f64::from(random.random_range(-16..=16)) / 512.0));
    (terms[0][0], terms[1][0], terms[0][4], terms[1][1]) = (0.0, 0.0, 1.0, 1.0);
    (terms[2][0], terms[2][1], terms[2][4], terms[2][8], terms[2][2]) = (0.0, 0.0, 0.0, curvatures[0], curvatures[1]);
    let point = |i: usize, j: usize| {
        let [x, y, z] = terms.map(|own| (0..16).map(|k| own[k] * powers[k / 4][i] * powers[k % 4][j]).sum());
        [x, y, z, 1.0]
    };
    Patch::new(&(0..4).map(|i| (0..4).map(|j| point(i, j)).collect()).collect::<Vec<_>>()).unwrap()
}

#[test]
fn eigenvalues_place_the_contact_of_tangent_bicubic_patches() {
    let mut random = ChaCha8Rng::seed_from_u64(18);
    for (curvatures, expected) in [([0.5, 0.5], [0, 0, 1]), ([0.5, -0.5], [0, 4, 1])] {
        let [a, b] = [curvatures, [0.0; 2]].map(|curvatures| tangent_bicubic(&mut random, curvatures));
        let found = by_eigenvalues(&a, &b).unwrap();
        assert_eq!(shape(&found), expected);
        assert!(distance(&found.singular[0], &[0.5; 4]) < 1e-9);
    }
}

#[test]
fn arrangements_count_the_cells_inside_the_box() {
    for (text, expected) in [
        ("x^2 + y^2 - 1", [2, 1, 0]),
        ("x\ny", [4, 4, 1]),
        ("x\ny\nx - y\n2x - 2y", [6, 6, 1]),
        ("x^2 + y^2 - 4", [5, 4, 0]),
        ("x^2 + y^2 - 1\n(x - 1/2)^2 + y^2 - 1/4", [3, 2, 1]),
        ("x^2 + 3y^2 - 3\n3x^2 + y^2 - 3", [6, 8, 4]),
        ("(x^2 + y^2)^2 - 2(x^2 - y^2)", [3, 2, 1]),
        ("y^2 - x^3", [2, 2, 1]),
        ("x^2 + y^2\n(x - 1)^2 + (y - 1)^2\nx", [2, 2, 2]),
        ("x - 2\ny - 5\n1", [1, 0, 0]),
    ] {
        let diagram = arrange(&polys(text), &[[(-2).into(), 2.into()], [(-2).into(), 2.into()]]).unwrap();
        assert_eq!([diagram.faces.len(), diagram.edges.len(), diagram.vertices.len()], expected, "{text}");
        let area = |face: &Vec<Vec<Vec<f64>>>| {
            face.iter()
                .flat_map(|line| line.windows(2))
                .map(|p| (p[0][0] * p[1][1] - p[0][1] * p[1][0]) / 2.0)
                .sum::<f64>()
        };
        assert!(
            diagram.faces.iter().all(|face| area(face) > 0.0)
                && (diagram.faces.iter().map(area).sum::<f64>() - 16.0).abs() < 1e-9
        );
    }
}
