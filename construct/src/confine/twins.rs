//! Finds the quadrics that are one surface within a distance, so that they get one stand-in.
//!
//! Each is simplified on its own terms otherwise, and two results need not be near enough to snap. As in snapping, the
//! distance between two curved surfaces is sampled.

use nalgebra::Matrix3;
use selvedge_brep::meeting_boxes;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Quadric};
use selvedge_model::zone::Vec3;

/// The lines on which a surface is sampled.
const LINES: u32 = 48;

/// The share by which the coefficients of twins may differ.
const NEAR: f64 = 1e-5;

/// A curved quadric in its place and in doubles, with a matrix of norm 1 and a sign that its twins share.
pub(super) struct Rough {
    matrix: Matrix3<f64>,
    linear: Vec3,
    constant: f64,
    is_negated: bool,
    /// A box about the place where it matters.
    pub(super) ends: [Vec3; 2],
}

/// What stands for a quadric.
#[derive(Clone, Copy)]
pub(super) struct Twin {
    /// The first of those that are near it, which may be itself.
    pub(super) first: usize,
    /// Whether that one's inside is its outside.
    pub(super) is_opposite: bool,
    pub(super) distance: f64,
}

fn scattered(number: u32) -> Vec3 {
    Vec3::new(0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9).map(|step| (0.311 + step * f64::from(number)).fract())
}

impl Rough {
    pub(super) fn new(quadric: &Quadric, placement: &Affine, ends: [Vec3; 2]) -> Self {
        let placed = placement.inverse().filter(|_| !placement.is_identity()).map(|back| quadric.pulled(&back));
        let quadric = placed.as_ref().unwrap_or(quadric);
        let matrix = quadric.rough_matrix();
        let norm = matrix.norm().copysign(scattered(1).dot(&(matrix * scattered(2))));
        let (linear, constant) = (quadric.linear.to_f64() / norm, quadric.constant.to_f64() / norm);
        Self { matrix: matrix / norm, linear, constant, is_negated: norm < 0.0, ends }
    }

    fn value(&self, point: &Vec3) -> f64 {
        point.dot(&(self.matrix * point + self.linear)) + self.constant
    }

    fn gradient(&self, point: &Vec3) -> Vec3 {
        self.matrix * point * 2.0 + self.linear
    }

    /// Some of its points in a box. Every other line passes its centre or axis, so that a small one is met too.
    fn samples(&self, [low, high]: [Vec3; 2]) -> impl Iterator<Item = Vec3> {
        let inverse = self.matrix.pseudo_inverse(1e-4).unwrap_or_default();
        let on_line = move |line: u32| {
            let (start, direction) =
                (low + (high - low).component_mul(&scattered(line)), scattered(line + 1000).add_scalar(-0.5));
            let start = if line.is_multiple_of(2) { start } else { start - inverse * self.gradient(&start) / 2.0 };
            let (a, b, c) =
                (direction.dot(&(self.matrix * direction)), self.gradient(&start).dot(&direction), self.value(&start));
            let half = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
            [half / a, c / half].map(|along| start + direction * along)
        };
        (0..LINES).flat_map(on_line).filter(move |point| low <= *point && *point <= high)
    }

    /// How far it is from another where it matters, if that is within a budget.
    fn distance(&self, other: &Self, budget: f64) -> Option<f64> {
        let miss = |own: &Self, point: Vec3| own.value(&point).abs() / own.gradient(&point).norm();
        let there = self.samples(self.ends).map(|point| miss(other, point));
        let mut misses = there.chain(other.samples(self.ends).map(|point| miss(self, point))).peekable();
        misses.peek()?;
        misses.try_fold(0.0, |most: f64, miss| (miss <= budget).then_some(most.max(miss)))
    }
}

pub(super) fn twins(quadrics: &[Rough], budget: f64) -> Vec<Twin> {
    let mut twins = Vec::from_iter((0..quadrics.len()).map(|first| Twin { first, is_opposite: false, distance: 0.0 }));
    let reach = quadrics.iter().flat_map(|own| &own.ends).fold(f64::MIN_POSITIVE, |most, end| most.max(end.amax()));
    let around = |own: &Rough| {
        let place = own.linear + scattered(3) * (own.constant / reach);
        [-1.0, 1.0].map(|side| place.add_scalar(side * (8.0 * budget + NEAR * (reach + place.amax()))).into())
    };
    for [first, later] in meeting_boxes(quadrics.iter().filter(|_| budget > 0.0).map(around)) {
        let (own, other) = (&quadrics[later], &quadrics[first]);
        if twins[first].first == first && twins[later].first == later && (own.matrix - other.matrix).amax() <= NEAR {
            checkpoint();
            if let Some(distance) = own.distance(other, budget) {
                twins[later] = Twin { first, is_opposite: own.is_negated != other.is_negated, distance };
            }
        }
    }
    twins
}
