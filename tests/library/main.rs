//! The library, as another crate sees it.

mod audits;
mod batches;
mod bodies;
mod boundaries;
mod classification;
mod conformal;
mod constructions;
mod control;
mod files;
mod measuring;
mod moving;
mod operands;
mod primitives;
mod quadrics;
mod queries;
mod round_trips;
mod splines;
mod topology;

use selvedge::{Options, Shape, Solid};

fn cube(low: [i32; 3], side: i32) -> Shape {
    Shape::cuboid(low, low.map(|x| x + side)).unwrap()
}

fn solid(shape: &Shape) -> Solid {
    shape.evaluate_with(&Options::new().verify(true)).unwrap()
}

fn literal(shape: &Shape) -> Solid {
    shape.evaluate_with(&Options::new().verify(true).tolerance(0.0)).unwrap()
}

fn counts(solid: &Solid) -> [usize; 4] {
    [solid.bodies().len(), solid.faces().len(), solid.edges().len(), solid.vertices().len()]
}

#[track_caller]
fn assert_close(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{value} is not {expected}");
}
