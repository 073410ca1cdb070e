use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::number::Double;
use crate::point::CurvePair;
use crate::polynomial::{Axis, Poly};

fn random_curve(random: &mut ChaCha8Rng, size: i64) -> Arc<Poly2> {
    let [width, height] = [0; 2].map(|_| random.random_range(2..=5));
    let mut row = |_| Poly::new((0..width).map(|_| random.random_range(1..=size) * [-1, 1][random.random_range(0..2)]));
    Arc::new(Poly2::new((0..height).map(&mut row)))
}

fn boxes(window: Window, traces: impl Fn(&Sieve) -> [Trace; 2]) -> Option<Vec<Cell>> {
    let (sieve, mut found) = (Sieve::new(&window), Vec::new());
    sieve.search(traces(&sieve).each_ref(), 5000, &|_| true, &mut |cell| {
        found.push(cell);
        Some(())
    })?;
    Some(found)
}

/// The number of common points in the window, each of which must be in a box.
fn count_held(f: &Arc<Poly2>, g: &Arc<Poly2>, window: Window, found: &[Cell]) -> usize {
    let ranges = if let Window::Ranges(ranges) = window { ranges } else { [None; 2] };
    let points = CurvePair::intersect(f, g);
    let inside = |at: &Cell| (0..2).all(|i| ranges[i].is_none_or(|[low, high]| (low..=high).contains(&at[i].mid())));
    let held = |at: &Cell| assert!(found.iter().any(|cell| cell[0].meets(&at[0]) && cell[1].meets(&at[1])), "{at:?}");
    points.iter().map(|point| point.enclose(Double).unwrap()).filter(inside).inspect(held).count()
}

const WINDOWS: [Window; 3] = [
    Window::Ranges([None, None]),
    Window::Ranges([None, Some([0.0, 1.0])]),
    Window::Ranges([Some([-30.0, 2.0]), Some([-1.0, 0.25])]),
];

#[test]
fn the_boxes_hold_every_root_of_the_resultant_and_are_narrow() {
    let (mut random, mut points) = (ChaCha8Rng::seed_from_u64(1), 0);
    for window in WINDOWS.into_iter().cycle().take(150) {
        let [f, g] = [0; 2].map(|_| random_curve(&mut random, 1_000_000));
        let found = boxes(window, |sieve| [sieve.curve(&f), sieve.curve(&g)]).unwrap();
        assert!(found.iter().flatten().all(|side| side.radius() < 1e-3 * (1.0 + side.mid().abs())));
        points += count_held(&f, &g, window, &found);
    }
    assert!(points > 100);
}

#[test]
fn the_boxes_hold_the_crossings_of_curves_that_nearly_coincide() {
    let (mut random, mut points) = (ChaCha8Rng::seed_from_u64(2), 0);
    for window in WINDOWS.into_iter().cycle().take(60) {
        let f = random_curve(&mut random, 1 << 40);
        let noise =
            |row: &Poly| Poly::new(row.coefficients().iter().map(|term| term + random.random_range(-99_999..99_999)));
        let g = Arc::new(f.map_rows(noise));
        if let Some(found) = boxes(window, |sieve| [sieve.curve(&f), sieve.curve(&g)]) {
            points += count_held(&f, &g, window, &found);
        }
    }
    assert!(points > 30);
}

#[test]
fn the_polar_finds_where_a_curve_turns() {
    let (mut random, mut points) = (ChaCha8Rng::seed_from_u64(3), 0);
    for window in WINDOWS.into_iter().cycle().take(90) {
        let f = random_curve(&mut random, 1_000_000);
        if f.degree(Axis::V) > 1 {
            let found = boxes(window, |sieve| [sieve.curve(&f), sieve.polar(&f)]).unwrap();
            points += count_held(&f, &Arc::new(f.derivative(Axis::V)), window, &found);
        }
    }
    assert!(points > 50);
}

#[test]
fn circles_far_from_the_origin_meet_in_the_outer_tiles() {
    for [u, v] in [[40, 3], [-2, 25], [9, -9]] {
        let [f, g] = [0, 1].map(|shift| {
            let (u, v) = (u + shift, v + shift);
            Arc::new(Poly2::new([Poly::new([u * u + v * v - 4, -2 * u, 1]), Poly::new([-2 * v]), Poly::one()]))
        });
        let found = boxes(Window::Everywhere, |sieve| [sieve.curve(&f), sieve.curve(&g)]).unwrap();
        assert_eq!(count_held(&f, &g, Window::Everywhere, &found), 2);
    }
}
