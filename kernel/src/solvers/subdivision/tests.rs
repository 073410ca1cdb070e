use rand::{Rng, SeedableRng};

use super::frame::Frame;
use super::problems::{Example, icosahedron, random_packing, tangent_line, two_spheres};
use super::search::Search;
use super::*;
use crate::resultant::{Interpolation, determinant};
use crate::solve::{Solutions, System};
use crate::solvers::elimination::monomials;
use crate::text::Statements;

const ORDERS: [Order; 3] = [Order::AllOnce, Order::AllWhileEffective, Order::LongestWhileEffective];

fn problem((text, sides): Example) -> Problem {
    let [equations, inequalities] = Statements::parse(&text).unwrap().constraints().unwrap();
    Problem { equations, inequalities, sides: sides.iter().map(|side| side.map(Rational::from)).collect() }
}

fn holds(candidate: &Candidate, point: &[f64]) -> bool {
    candidate.sides.iter().zip(point).all(|([low, high], x)| (low.next_down()..=high.next_up()).contains(x))
}

fn reduced_once(problem: &Problem, solver: Solver) -> Option<Vec<[f64; 2]>> {
    let options = Options { solver, ..Options::new(0.0) };
    let mut sides: Vec<_> = problem.sides.iter().map(|side| side.each_ref().map(Rational::to_f64)).collect();
    let frame = Frame::original(problem, &sides).into();
    let mut search = Search { frame, options: &options, floor: 0.0, cover: Cover::default() };
    search.reduce_each(&mut sides, (0..problem.sides.len()).collect(), true).map(|_| sides)
}

/// Every real root of the exact engine must be in a box, and a marked box must hold exactly one.
fn assert_covers(problem: &Problem, options: &Options) -> Cover {
    let cover = problem.cover(options).unwrap();
    assert!(cover.boxes.iter().flat_map(|candidate| &candidate.sides).all(|[low, high]| high - low <= options.width));
    if let Solutions::Finite(exact) = System::new(problem.sides.len(), problem.equations.clone()).solve().unwrap() {
        let rounded = |root: &crate::solve::RealRoot| root.decimals(30).iter().map(|x| x.parse().unwrap()).collect();
        let roots: Vec<Vec<f64>> = exact.real_roots_in(&problem.sides).iter().map(rounded).collect();
        assert!(roots.iter().all(|root| cover.boxes.iter().any(|candidate| holds(candidate, root))), "{problem:?}");
        let marked = cover.boxes.iter().filter(|candidate| candidate.unique);
        assert!(
            marked.clone().all(|candidate| roots.iter().filter(|root| holds(candidate, root)).count() == 1)
                && marked.count() <= roots.len()
        );
    }
    cover
}

#[test]
fn the_papers_quadratic_reduces_in_one_step() {
    for solver in [Solver::WarmSimplex, Solver::GoodLp] {
        let [low, high] = reduced_once(&problem(("4x^2 + x - 3".into(), vec![[0, 1]])), solver).unwrap()[0];
        assert!((0.0..1e-10).contains(&(0.6 - low)) && (0.0..1e-10).contains(&(high - 7.0 / 9.0)), "{low} {high}");
    }
}

fn random_problem(random: &mut impl Rng, variables: usize, degree: u32) -> Problem {
    let mut poly = |_| {
        Multi::new(
            variables,
            monomials(variables, degree).into_iter().map(|term| (term, random.random_range(-2..=2).into())),
        )
    };
    let equations = (0..variables).map(&mut poly).collect();
    Problem {
        equations,
        inequalities: Vec::new(),
        sides: (0..variables).map(|_| [-2..1, 1..3].map(|ends| random.random_range(ends).into())).collect(),
    }
}

#[test]
fn the_warm_simplex_reduces_as_far_as_good_lp() {
    let (mut random, mut narrowed, mut empty) = (rand_chacha::ChaCha8Rng::seed_from_u64(13), 0, 0);
    for round in 0..200 {
        let problem = random_problem(&mut random, 2 + round % 3, 2);
        let [own, reference] = [Solver::WarmSimplex, Solver::GoodLp].map(|solver| reduced_once(&problem, solver));
        assert_eq!(own.is_some(), reference.is_some(), "{problem:?}");
        empty += usize::from(own.is_none());
        for ((own, reference), start) in own.iter().flatten().zip(reference.iter().flatten()).zip(&problem.sides) {
            // Ours does not bother with the last half of a percent.
            assert!(
                (0..2).all(|end| (own[end] - reference[end]).abs() < if start[end] == own[end] { 0.021 } else { 1e-6 }),
                "{problem:?}"
            );
            narrowed += usize::from(start[0] != own[0]);
        }
    }
    assert!(narrowed > 50 && empty > 5);
}

#[test]
fn no_root_of_a_random_system_is_lost() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(14);
    let mut marked = 0;
    for round in 0..150 {
        let problem = random_problem(&mut random, 1 + round % 3, [7, 4, 2][round % 3]);
        let solver = if round % 25 == 1 { Solver::GoodLp } else { Solver::WarmSimplex };
        let cover = assert_covers(&problem, &Options { order: ORDERS[round / 3 % 3], solver, ..Options::new(1e-4) });
        marked += cover.boxes.iter().filter(|candidate| candidate.unique).count();
    }
    assert!(marked > 100);
}

#[test]
fn roots_on_walls_and_tangent_curves_are_kept_but_not_marked() {
    for (text, sides) in [
        ("x^2 - x", vec![[0, 1]]),
        ("x^2 + y^2 - 1\ny - 1 - x^2", vec![[-2, 2]; 2]),
        ("x - 1\ny^2 - x", vec![[1, 1], [0, 1]]),
    ] {
        let cover = assert_covers(&problem((text.into(), sides)), &Options::new(1e-6));
        assert!((1..9).contains(&cover.boxes.len()) && cover.boxes.iter().all(|candidate| !candidate.unique), "{text}");
    }
}

#[test]
fn terms_that_cancel_or_overflow_in_doubles_leave_few_boxes() {
    let wilkinson: String = (1..=20).map(|root| format!("(x - {root})")).collect();
    for (text, sides, most, marked) in [
        ("(x - 1)^2", vec![[0, 3]], 2, 0),
        ("(3x - 1)^6", vec![[0, 2]], 4, 0),
        ("(x - 1)^3\n(y - x)^3", vec![[0, 3]; 2], 30, 0),
        (&wilkinson, vec![[0, 21]], 20, 20),
        ("x^400 - 2", vec![[-10, 10]], 2, 2),
    ] {
        let options = Options { most_boxes: most, ..Options::new(1e-10) };
        let cover = assert_covers(&problem((text.into(), sides)), &options);
        assert_eq!(cover.boxes.iter().filter(|candidate| candidate.unique).count(), marked, "{text}");
    }
}

#[test]
fn the_line_tangent_to_four_spheres_within_the_papers_counts() {
    let axis = [0, 3, 5, 10].map(|z| [0.0, 0.0, f64::from(z)]);
    for (order, (reductions, bisections)) in ORDERS.into_iter().zip([(3156, 287), (3119, 287), (5628, 2707)]) {
        let cover = problem(tangent_line()).cover(&Options { order, ..Options::new(1e-2) }).unwrap();
        assert!(cover.boxes.iter().any(|candidate| holds(candidate, axis.as_flattened())));
        assert!(
            cover.reductions <= reductions && cover.bisections <= bisections,
            "{} {}",
            cover.reductions,
            cover.bisections
        );
    }
}

#[test]
fn the_circle_of_two_spheres_within_the_papers_counts() {
    let cover = problem(two_spheres()).cover(&Options { order: Order::AllOnce, ..Options::new(1e-3) }).unwrap();
    let on_circle = |angle: f64| [0.375, 7f64.sqrt() / 8.0 * angle.cos(), 7f64.sqrt() / 8.0 * angle.sin()];
    assert!(
        (0..999)
            .map(f64::from)
            .map(on_circle)
            .all(|point| cover.boxes.iter().any(|candidate| holds(candidate, &point)))
    );
    assert!(
        cover.boxes.len() <= 3072 && cover.reductions <= 5367 && cover.bisections <= 3071,
        "{} {}",
        cover.reductions,
        cover.bisections
    );
}

#[test]
fn the_diagonals_of_a_gough_stewart_platform() {
    let joints: [[i32; 3]; 6] = [[0, 0, 0], [6, 0, 0], [2, 5, 0], [-1, 3, 4], [3, -2, 5], [6, 4, 3]];
    let squared = |i: usize, j: usize| (0..3).map(|axis| (joints[i][axis] - joints[j][axis]).pow(2)).sum::<i32>();
    let cayley_menger = |apex: usize| {
        let points = [None, Some(apex), Some(1), Some(2), Some(3), Some(4)];
        let entry = |a: Option<usize>, b: Option<usize>| match (a.min(b), a.max(b)) {
            (Some(i @ (1 | 2)), Some(j)) if j == i + 2 => Multi::variable(2, i - 1),
            (Some(i), Some(j)) => Multi::constant(2, squared(i, j)),
            _ => Multi::constant(2, u8::from(a != b)),
        };
        determinant(&points.map(|a| points.map(|b| entry(a, b)).to_vec()), Interpolation::Dense)
    };
    let platform = Problem {
        equations: [0, 5].map(cayley_menger).into(),
        inequalities: Vec::new(),
        sides: vec![[0.into(), 200.into()]; 2],
    };
    let cover = assert_covers(&platform, &Options::new(1e-4));
    assert!(cover.boxes.iter().all(|candidate| candidate.unique));
    assert!(cover.boxes.iter().any(|candidate| holds(candidate, &[squared(1, 3), squared(2, 4)].map(f64::from))));
}

/// The radii in a cover's marked boxes.
fn radii(example: Example, count: usize) -> Vec<Vec<f64>> {
    let cover = problem(example).cover(&Options::new(1e-2)).unwrap();
    let marked = cover.boxes.iter().filter(|candidate| candidate.unique);
    marked.map(|candidate| candidate.sides[..count].iter().map(|side| side[0]).collect()).collect()
}

#[test]
fn circle_packings_obey_descartes_theorem() {
    let outer = [5.0, 5.0, 125f64.sqrt() - 5.0];
    let [a, b, c] = outer.map(f64::recip);
    let inner = (a + b + c + 2.0 * (a * b + b * c + c * a).sqrt()).recip();
    for count in 4..=20 {
        let found = radii(random_packing(count), count);
        assert!(
            found.len() == 1
                && found[0]
                    .iter()
                    .zip(outer.into_iter().chain([inner]))
                    .all(|(r, expected)| (r - expected).abs() < 1e-9),
            "{found:?}"
        );
    }
}

/// The box has the three circles that touch two outer ones roughly in place. The benchmark searches the paper's box.
#[test]
fn the_icosahedral_packing_is_unique() {
    let ring = vec![[14, 16], [12, 13], [15, 16], [13, 14], [14, 15], [13, 14]];
    let sides = [vec![[0, 10]; 3], vec![[0, 1]; 9], ring, [[14, 16], [12, 14]].repeat(6)].concat();
    // From mpmath's Newton iteration.
    let expected = [0.4432, 0.4557, 0.4557, 0.2866, 0.2866, 0.2918, 0.1811, 0.1824, 0.1824];
    let found = radii((icosahedron().0, sides), 12);
    assert!(found.len() == 1 && found[0][3..].iter().zip(expected).all(|(r, expected)| (r - expected).abs() < 1e-4));
}

#[test]
fn limits_are_errors() {
    let disc = problem(("x^2 + y^2 <= 1".into(), vec![[-2, 2]; 2]));
    assert_eq!(disc.cover(&Options { most_boxes: 100, ..Options::new(1e-3) }), Err(Uncovered::TooManyBoxes(100)));
    assert!(matches!(
        problem(("x^2 = 2".into(), vec![[0, 2]])).cover(&Options::new(1e-30)),
        Err(Uncovered::TooNarrow(_))
    ));
    assert!(problem(("x^2 <= -1e-9".into(), vec![[-2, 2]])).cover(&Options::new(1e-6)).unwrap().boxes.is_empty());
}
