//! Overlaps and gaps against closed forms, also in boxes that are cut into random curved cells.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use selvedge::{Audit, Error, FlawKind, Location, Model, Options, Selection, Shape, Transform, Verdict};

use crate::{assert_close, cube};

fn audit(shapes: Vec<(&str, Shape)>, selection: &Selection) -> Verdict {
    let verdict = Audit::new(&Model::of_shapes(shapes).unwrap(), selection).gaps(true).run(&Options::new()).unwrap();
    assert_eq!(verdict.unchecked, []);
    verdict
}

/// The cells of a box, each with its own noisy copy of each surface, and last a ball that the others leave a hole for.
pub struct Cells {
    pub shapes: Vec<Shape>,
    pub hole: f64,
}

impl Cells {
    /// The ball is `excess` larger than its hole.
    pub fn new(seed: u64, excess: f64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut numbers = |reach: f64| [(); 3].map(|()| random.random_range(-reach..reach));
        let cuts = Vec::from_iter((0..4).map(|_| [numbers(4.0), numbers(1.0), numbers(1.0)]));
        let (turn, [hole, ..]) =
            (Transform::rotation(numbers(1.0), 100.0 * numbers(1.0)[0]).unwrap(), numbers(1.0).map(|x| x + 3.0));
        let mut noisy = |exact: [f64; 3]| {
            let noise = numbers(1e-7);
            std::array::from_fn::<_, 3, _>(|i| exact[i] + noise[i])
        };
        let mut shapes = Vec::new();
        for path in [
            &[(0, true), (1, true)][..],
            &[(0, true), (1, false)],
            &[(0, false), (2, true)],
            &[(0, false), (2, false), (3, true)],
            &[(0, false), (2, false), (3, false)],
        ] {
            let mut cell = Shape::cuboid(noisy([-10.0; 3]), noisy([10.0; 3])).unwrap();
            for &(cut, is_inside) in path {
                let [centre, direction, [size, ..]] = cuts[cut];
                let length = direction.iter().map(|x| x * x).sum::<f64>().sqrt();
                let (axis, [radius, ..]) = (direction.map(|x| 60.0 * x / length), noisy([6.0 + 2.0 * size; 3]));
                let base: [f64; 3] = std::array::from_fn(|i| centre[i] - 0.5 * axis[i]);
                let side = match (seed as usize + cut) % 4 {
                    0 => Shape::sphere(noisy(centre), radius),
                    1 => Shape::cylinder(noisy(base), noisy(axis), radius),
                    2 => Shape::cone(noisy(base), noisy(axis), [1.5 * radius, 0.5 * radius]),
                    _ => Shape::half_space(noisy(axis), noisy([60.0 * size; 3])[0]),
                };
                cell = if is_inside { cell & side.unwrap() } else { cell - side.unwrap() };
            }
            shapes.push(cell - Shape::sphere(noisy([0.0; 3]), noisy([hole; 3])[0]).unwrap());
        }
        shapes.push(Shape::sphere(noisy([0.0; 3]), noisy([hole + excess; 3])[0]).unwrap());
        Self { shapes: shapes.iter().map(|shape| shape.transformed(&turn)).collect(), hole }
    }

    pub fn named(&self) -> Vec<(&str, Shape)> {
        ["a", "b", "c", "d", "e", "ball"].into_iter().zip(self.shapes.iter().cloned()).collect()
    }
}

pub fn seeds() -> std::ops::Range<u64> {
    let range = std::env::var("SELVEDGE_SCENES").ok();
    let ends = range.as_deref().and_then(|range| range.split_once(".."));
    ends.map_or(0..8, |(first, last)| first.parse().unwrap()..last.parse().unwrap())
}

#[test]
fn noisy_cells_that_fill_a_box_have_no_flaw() {
    for seed in seeds() {
        let flaws = audit(Cells::new(seed, 0.0).named(), &Selection::new()).flaws;
        assert!(flaws.is_empty(), "seed {seed}: {flaws:?}");
    }
}

#[test]
fn a_micrometre_of_overlap_or_gap_among_noisy_cells_has_the_volume_of_its_shell() {
    for (seed, (excess, kind)) in
        seeds().flat_map(|seed| [(1e-3, FlawKind::Overlap), (-1e-3, FlawKind::Gap)].map(|own| (seed, own)))
    {
        let cells = Cells::new(seed, excess);
        let flaws = audit(cells.named(), &Selection::new()).flaws;
        let (volume, shell) = (
            flaws.iter().map(|flaw| flaw.volume).sum::<f64>(),
            4.0 / 3.0 * PI * ((cells.hole + excess).powi(3) - cells.hole.powi(3)).abs(),
        );
        // The noise is 1e-4 of the thickness.
        assert!((volume - shell).abs() < 5e-4 * shell, "seed {seed}: {volume} is not {shell}: {flaws:?}");
        for flaw in &flaws {
            let radius = flaw.at.iter().map(|x| x * x).sum::<f64>().sqrt();
            assert!(flaw.kind == kind && flaw.parts.last().unwrap() == "/ball", "seed {seed}: {flaw:?}");
            assert!((radius - cells.hole - 0.5 * excess).abs() < 4e-4 && flaw.depth < 1.01e-3, "seed {seed}: {flaw:?}");
        }
        assert!((flaws[0].depth - 1e-3).abs() < 1e-5, "seed {seed}: {flaws:?}");
    }
}

#[test]
fn a_lens_has_its_depth_and_holds_its_point() {
    let balls = vec![("a", Shape::sphere([0, 0, 0], 5).unwrap()), ("b", Shape::sphere([0, 0, 9], 5).unwrap())];
    let [lens] = &audit(balls, &Selection::new()).flaws[..] else { panic!("there is one flaw") };
    assert_close(lens.volume, PI * 29.0 / 12.0);
    assert!((lens.depth - 1.0).abs() < 1e-6);
    assert_eq!(lens.solid().unwrap().classify(lens.at), Ok(Location::Inside));
}

#[test]
fn a_gap_names_only_the_parts_about_it() {
    let hole = cube([1, 1, 1], 1);
    // The far part has the same hole among its primitives, and a box that holds it.
    let far = (cube([-9, -9, -9], 1) | cube([9, 9, 9], 1)) - &hole;
    let halves = [[0, 0, 0], [0, 0, 3]].map(|low| Shape::cuboid(low, [3.0, 3.0, 1.5]).unwrap() - &hole);
    let flaws =
        audit(vec![("low", halves[0].clone()), ("far", far), ("high", halves[1].clone())], &Selection::new()).flaws;
    assert_eq!(Vec::from_iter(flaws.iter().map(|flaw| &flaw.parts)), [&["/low", "/high"]]);
    assert_close(flaws[0].solid().unwrap().volume(), 1.0);
}

#[test]
fn open_space_is_a_gap_only_within_a_box() {
    let shapes = || vec![("a", cube([0, 0, 0], 2)), ("b", cube([1, 0, 0], 2))];
    let volumes =
        |selection| Vec::from_iter(audit(shapes(), &selection).flaws.iter().map(|flaw| (flaw.kind, flaw.volume)));
    assert_eq!(volumes(Selection::new()), [(FlawKind::Overlap, 4.0)]);
    assert_eq!(
        volumes(Selection::new().within([0, 0, 1], [3, 2, 4]).unwrap()),
        [(FlawKind::Gap, 12.0), (FlawKind::Overlap, 2.0)]
    );
}

#[test]
fn an_unbounded_overlap_has_a_point_and_no_solid() {
    let sides = [(1, 1), (-1, 0)].map(|(up, offset)| Shape::half_space([0, 0, up], offset).unwrap());
    let flaws = audit(vec![("ground", sides[0].clone()), ("sky", sides[1].clone())], &Selection::new()).flaws;
    assert!(flaws.len() == 1 && flaws[0].volume == f64::INFINITY && (0.0..1.0).contains(&flaws[0].at[2]));
    assert_eq!(flaws[0].solid().err(), Some(Error::Unbounded));
}
