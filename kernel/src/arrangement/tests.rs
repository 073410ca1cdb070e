use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::meter::Meter;
use crate::number::{Bits, Double, Interval};
use crate::point::CurvePair;
use crate::polynomial::{Poly, Poly2};

/// `rows[j][i]` is the coefficient of `u^i v^j`.
fn curve(rows: &[&[i32]]) -> Poly2 {
    Poly2::new(rows.iter().map(|row| Poly::new(row.iter().copied())))
}

fn circle(u: i32, v: i32, radius: i32) -> Poly2 {
    curve(&[&[u * u + v * v - radius * radius, -2 * u, 1], &[-2 * v], &[1]])
}

fn arrange(curves: &[Poly2], periodic: [bool; 2]) -> Arrangement {
    let all = |components: &[Component]| (0..components.len()).flat_map(|j| (0..j).map(move |i| [i, j])).collect();
    Arrangement::new(Basis::new(curves), periodic, all, |_, _| true)
}

/// The number of cells between the arcs that do not end at infinity.
fn count_cells(mut arrangement: Arrangement) -> usize {
    let valence = |vertex| arrangement.arcs.iter().flat_map(|arc| arc.ends).filter(|&end| end == vertex).count();
    let closed: Vec<_> = arrangement.arcs.iter().map(|arc| arc.ends.iter().all(|&end| valence(end) > 1)).collect();
    arrangement.retain(|arc| closed[arc]);
    let cells = arrangement.cells();
    let sides =
        (0..arrangement.arcs.len()).flat_map(|arc| [true, false].map(|forward| cells.left(HalfArc::new(arc, forward))));
    sides.collect::<BTreeSet<_>>().len()
}

fn plane_cells(curves: &[Poly2]) -> usize {
    count_cells(arrange(curves, [false; 2]))
}

#[test]
fn nested_and_separate_circles() {
    assert_eq!(plane_cells(&[circle(0, 0, 9), circle(0, 0, 2), circle(0, 5, 2), circle(20, 0, 1)]), 5);
}

#[test]
fn circles_tangent_at_their_leftmost_point() {
    assert_eq!(plane_cells(&[circle(1, 0, 1), circle(2, 0, 2), circle(3, 0, 3), circle(-1, 0, 1)]), 5);
}

#[test]
fn a_circle_inscribed_in_a_square() {
    let sides = [curve(&[&[-1, 0, 1]]), curve(&[&[-1], &[], &[1]]), circle(0, 0, 1)];
    assert_eq!(plane_cells(&sides), 6);
}

#[test]
fn a_lemniscate_has_a_singular_vertex_and_two_loops() {
    // (u² + v²)² = 2 (u² - v²)
    let arrangement = arrange(&[curve(&[&[0, 0, -2, 0, 1], &[], &[2, 0, 2], &[], &[1]])], [false; 2]);
    assert_eq!((0..arrangement.vertices.len()).filter(|&vertex| arrangement.is_singular(0, vertex)).count(), 1);
    assert_eq!(count_cells(arrangement), 3);
}

#[test]
fn shared_and_repeated_factors_become_one_component() {
    let (shared, other) = (circle(0, 0, 2), circle(1, 1, 2));
    let arrangement = arrange(&[&shared * &other, &shared * &shared], [false; 2]);
    let owners: Vec<_> = arrangement.components.iter().map(Component::owners).collect();
    let owner = |source, multiplicity| Owner { source, multiplicity };
    assert_eq!(owners, [&[owner(0, 1), owner(1, 2)][..], &[owner(0, 1)]]);
    assert_eq!(count_cells(arrangement), 4);
}

#[test]
fn two_parallels_and_two_meridians_cut_a_torus_in_four() {
    assert_eq!(count_cells(arrange(&[curve(&[&[-2, 0, 1]]), curve(&[&[-3], &[], &[1]])], [true; 2])), 4);
}

#[test]
fn one_diagonal_does_not_separate_a_torus() {
    let diagonal = [curve(&[&[1, 2], &[3, 1]])];
    assert!([Axis::U, Axis::V].into_iter().all(|axis| Basis::new(&diagonal).is_generic_at_infinity(axis)));
    assert_eq!(count_cells(arrange(&diagonal, [true; 2])), 1);
}

#[test]
fn curves_that_cross_on_the_seam_are_not_generic() {
    let curves = [curve(&[&[0, 1], &[1, 0, 1]]), curve(&[&[0, 2], &[1, 0, 1]])];
    assert!(!Basis::new(&curves).is_generic_at_infinity(Axis::U));
}

#[test]
fn a_loose_vertical_segment_lies_in_the_cell_around_it() {
    let mut arrangement = arrange(&[circle(0, 0, 5), circle(0, 0, 1), curve(&[&[0, 1]])], [false; 2]);
    let middle = |arc: usize| arrangement.point_at(Double, arc, &arrangement.sample(arc, 0).enclose(Double)).unwrap();
    let radii: Vec<_> = (0..arrangement.arcs.len()).map(middle).map(|[u, v]| u.mid().hypot(v.mid())).collect();
    arrangement.retain(|arc| radii[arc] < 0.9 || (radii[arc] - 5.0).abs() < 1e-9);
    let cells = arrangement.cells();
    let beside = |arc: usize| [true, false].map(|forward| cells.left(HalfArc::new(arc, forward)));
    assert_eq!(arrangement.components[arrangement.arcs[0].component].parameter(), Axis::V);
    assert!(beside(1).contains(&beside(0)[0]) && beside(0)[0] != cells.outer[0].cell);
}

#[test]
fn common_factors_are_found_among_many_curves() {
    let line = |k: i32| curve(&[&[k, k + 1], &[3]]);
    let mut curves: Vec<_> = (0..40).flat_map(|k| [circle(3 * k, k, 1), &line(k) * &line(k + 1)]).collect();
    curves.extend((0..40).flat_map(|k| [circle(3 * k, k, 1), line(k)]));
    curves.push(&circle(117, 39, 1) * &line(40));
    let basis = Basis::new(&curves);
    assert_eq!(basis.factors.len(), 40 + 41);
    assert_eq!(basis.factors.iter().map(|factor| factor.owners.len()).sum::<usize>(), 3 * 40 + 2 * 40 + 2);
}

/// Two quartic ovals: `u⁴ + v⁴ = 16`, and the same about `(1, 1)`. They cross twice.
fn ovals() -> [Poly2; 2] {
    [curve(&[&[-16, 0, 0, 0, 1], &[], &[], &[], &[1]]), curve(&[&[-14, -4, 6, -4, 1], &[-4], &[6], &[-4], &[1]])]
}

fn arrange_within(curves: &[Poly2], periodic: bool, matters: impl Fn(&[Interval; 2]) -> bool) -> Arrangement {
    let all = |components: &[Component]| (0..components.len()).flat_map(|j| (0..j).map(move |i| [i, j])).collect();
    let window = Window::Ranges([(!periodic).then_some([-10.0, 10.0]), Some([-10.0, 10.0])]);
    Arrangement::within(Basis::new(curves), [periodic, false], window, all, |_, at| matters(at))
}

fn crossings(arrangement: &Arrangement) -> Vec<&Point> {
    let shared = arrangement.vertices.iter().filter(|vertex| vertex.components.len() > 1);
    shared.filter_map(|vertex| vertex.place.point()).collect()
}

#[test]
fn curves_that_matter_nowhere_get_no_arcs_and_no_root_is_isolated() {
    let meter = Meter::new(None);
    let arrangement = meter.run(|| arrange_within(&ovals(), false, |[u, _]| u.high() >= 5.0)).unwrap();
    assert_eq!((arrangement.components.len(), arrangement.arcs.len(), meter.rungs().sturm), (2, 0, 0));
}

#[test]
fn a_loop_that_crosses_nothing_keeps_its_arcs() {
    assert_eq!(count_cells(arrange_within(&ovals()[..1], false, |_| true)), 2);
    // v² (1 + u²) = 2 + u² goes round twice, and never turns.
    assert_eq!(arrange_within(&[curve(&[&[-2, 0, -1], &[], &[1, 0, 1]])], true, |_| true).arcs.len(), 2);
}

#[test]
fn a_crossing_from_newton_refines_to_any_length_and_answers_exact_questions() {
    let [first, second] = ovals();
    let arrangement = arrange_within(&ovals(), false, |_| true);
    assert_eq!(crossings(&arrangement).len(), 2);
    let exact = CurvePair::intersect(&first.clone().into(), &second.clone().into());
    for point in crossings(&arrangement) {
        for bits in [0, 1, 4].map(Bits) {
            let [u, v] = point.enclose(bits).unwrap();
            assert!(u.radius_log2().max(v.radius_log2()) < 20 - i64::from(bits.bits()));
            let meets = |other: &&Point| other.enclose(bits).is_some_and(|at| at[0].meets(&u) && at[1].meets(&v));
            assert_eq!(exact.iter().filter(meets).count(), 1);
        }
        assert!(point.lies_on(&(&first - &second)) && !point.lies_on(&circle(0, 0, 2)));
        assert_eq!(exact.iter().filter(|other| other.u().compare(point.u()).is_eq()).count(), 1);
    }
}

#[test]
fn three_curves_of_a_pencil_share_their_vertices() {
    let [first, second] = ovals();
    let arrangement = arrange_within(&[&first + &second, first, second], false, |_| true);
    assert_eq!(crossings(&arrangement).len(), 2);
    assert_eq!(count_cells(arrangement), 6);
}

#[test]
fn a_tangency_is_left_to_the_resultant() {
    let arrangement = arrange_within(&[ovals()[0].clone(), circle(0, 0, 2)], false, |_| true);
    assert_eq!(crossings(&arrangement).len(), 4);
    assert_eq!(count_cells(arrangement), 6);
}

#[test]
fn counting_gives_each_branch_the_limit_that_it_approaches() {
    let (mut random, mut ends) = (ChaCha8Rng::seed_from_u64(7), 0);
    for _ in 0..60 {
        let mut row = |_| Poly::new((0..3).map(|_| random.random_range(-999..=999)));
        let arrangement = arrange(&[Poly2::new((0..5).map(&mut row))], [false; 2]);
        for (index, arc) in arrangement.arcs.iter().enumerate() {
            for (end, step) in arc.ends.into_iter().zip([1e-24, -1e-24]) {
                let (place, p) = (&arrangement.vertices[end].place, Bits(1));
                let Some(u) = place.u() else { continue };
                let [_, v] = arrangement.point_at(p, index, &u.enclose(p).add(&p.exact(step))).unwrap();
                let limit = place.point().map(|point| point.v(Double).unwrap().mid());
                let v = v.to_interval().mid();
                assert!(limit.map_or(v.abs() > 1e9, |limit| (v - limit).abs() < 1e-6 * (1.0 + limit.abs())));
                ends += 1;
            }
        }
    }
    assert!(ends > 500);
}
