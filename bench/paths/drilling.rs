//! Times drilling holes one at a time, each into the last result, against drilling all of them in one tree.
//!
//! `cargo run --release -p selvedge-bench-paths --example drilling [HOLES]`

use std::error::Error;
use std::f64::consts::PI;
use std::time::Instant;

use selvedge::{Shape, Solid};

const ROUNDS: usize = 3;

/// The least seconds of a few runs, each of which has to give this volume.
fn seconds(volume: f64, drill: impl Fn() -> selvedge::Result<Solid>) -> selvedge::Result<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        let solid = drill()?;
        least = least.min(start.elapsed().as_secs_f64());
        assert!((solid.volume() / volume - 1.0).abs() < 1e-9, "the volume is {}, not {volume}", solid.volume());
    }
    Ok(least)
}

fn main() -> Result<(), Box<dyn Error>> {
    let count: u32 = std::env::args().nth(1).map_or(Ok(200), |text| text.parse())?;
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let side = f64::from(count).sqrt().ceil().max(1.0) as i32;
    let plate = Shape::cuboid([0, 0, 0], [12 * side, 12 * side, 6])?;
    let hole = |index: i32| Shape::cylinder([6 + 12 * (index % side), 6 + 12 * (index / side), -1], [0, 0, 8], 2);
    let holes = (0..count as i32).map(hole).collect::<Result<Vec<_>, _>>()?;
    let volume = 6.0 * (f64::from(12 * side).powi(2) - f64::from(count) * 4.0 * PI);

    let at_once = seconds(volume, || holes.iter().fold(plate.clone(), |rest, hole| rest - hole).evaluate())?;
    let in_turn = seconds(volume, || holes.iter().try_fold(plate.evaluate()?, |rest, hole| (rest - hole).evaluate()))?;
    println!("| Holes | In one tree, s | One at a time, s | Ratio |\n|---|---|---|---|");
    println!("| {count} | {at_once:.3} | {in_turn:.3} | {:.1} |", in_turn / at_once);
    Ok(())
}
