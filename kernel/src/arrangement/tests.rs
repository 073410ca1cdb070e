use std::collections::BTreeSet;

use super::*;
use crate::number::Double;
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
