//! Cuts a quarter of a cylinder, which is a rational patch, with a wavy bicubic one, and prints the curve.
//!
//! Run it with `cargo run -p selvedge-kernel --example patches`.

use std::error::Error;
use std::f64::consts::FRAC_1_SQRT_2;

use selvedge_kernel::curves::Patch;

fn main() -> Result<(), Box<dyn Error>> {
    let arc = |z| vec![[1.0, 0.0, z, 1.0], [1.0, 1.0, z, FRAC_1_SQRT_2], [0.0, 1.0, z, 1.0]];
    let cylinder = Patch::new(&[arc(-1.0), arc(1.0)]).ok_or("the cylinder's grid is invalid")?;
    let point =
        |i: i32, j: i32| [f64::from(i) * 0.6 - 0.3, f64::from(j) * 0.6 - 0.3, f64::from((i + 2 * j) % 3 - 1), 1.0];
    let grid: Vec<_> = (0..4).map(|i| (0..4).map(|j| point(i, j)).collect()).collect();
    let wave = Patch::new(&grid).ok_or("the wave's grid is invalid")?;

    for branch in cylinder.intersect(&wave, 1e-9)?.branches {
        println!("{} of {} points", if branch.closed { "a loop" } else { "a run" }, branch.points.len());
        for parameters in &branch.points {
            println!("{:.9?}", cylinder.point([parameters[0], parameters[1]]));
        }
    }
    Ok(())
}
