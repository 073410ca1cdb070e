//! Bounds in interval arithmetic. They only ever prove that things are apart, so they save work and decide nothing.

mod bounds;
mod box_tree;
mod boxes;
pub(crate) mod enclosed;
mod extent;
mod region;
mod weld;

use nalgebra::SVector;

pub(crate) use bounds::{Bounds, Ray};
pub(crate) use box_tree::{BoxTree, Volume, order_by_place, widest_axis};
pub use boxes::Boxes;
pub(crate) use extent::{Blob, Extent};
pub(crate) use region::{Region, Ring};
pub(crate) use weld::{weld, weld_where};

/// A point or direction in doubles.
pub(crate) type Vec3 = nalgebra::Vector3<f64>;

/// One of an endless list of directions, none of them along anything that models favour. No coordinate is small.
pub fn generic_direction(number: u32) -> Vec3 {
    const STEPS: [f64; 3] = [0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3];
    let coordinate = |step: f64| (0.311 + step * f64::from(number % 1_000_003 + 1)).fract() - 0.5;
    Vec3::from(STEPS.map(coordinate).map(|value| value + 0.1f64.copysign(value)))
}

/// The share of the way along a segment at which it is nearest a point, and the distance there.
pub(crate) fn nearest_on<const N: usize>([start, end]: [&SVector<f64, N>; 2], point: &SVector<f64, N>) -> (f64, f64) {
    let along = end - start;
    let share = Some((point - start).dot(&along) / along.norm_squared()).filter(|share| share.is_finite());
    let share = share.unwrap_or(0.0).clamp(0.0, 1.0);
    (share, (start + along * share - point).norm())
}
