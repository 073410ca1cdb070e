//! Times the intersection of bicubic patches, on as many pairs as the paper's two goblets have.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use selvedge_kernel::curves::{Method, Patch};

use crate::{header, milliseconds};

const PAIRS: usize = 57;
const ACCURACY: f64 = 1e-5;

/// A bumpy square, tilted about its middle. Its weights differ from 1 by up to `spread`.
fn grid(random: &mut ChaCha8Rng, spread: f64) -> Vec<Vec<[f64; 4]>> {
    let tilt = [(); 2].map(|()| random.random_range(-0.5..0.5));
    let mut point = |x: f64, y: f64| {
        let [a, b, c, d] = [(); 4].map(|()| random.random_range(-1.0..1.0));
        [x + 0.3 * a, y + 0.3 * b, tilt[0] * x + tilt[1] * y + c, 1.0 + spread * d]
    };
    let steps = [-1.5, -0.5, 0.5, 1.5];
    steps.map(|x| steps.map(|y| point(x, y)).to_vec()).to_vec()
}

pub fn run() {
    header(&["Patches", "Method", "Pairs", "Branches", "Loops", "Points", "Time (ms)"]);
    for (name, spread) in [("Polynomial", 0.0), ("Rational", 0.3)] {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let meet = |[a, b]: &[Vec<_>; 2], method| {
            Patch::new(a).unwrap().intersect_with(&Patch::new(b).unwrap(), ACCURACY, method).unwrap().branches
        };
        let drawn = std::iter::repeat_with(|| [(); 2].map(|()| grid(&mut random, spread)));
        let pairs: Vec<_> = drawn.filter(|pair| !meet(pair, Method::Certified).is_empty()).take(PAIRS).collect();
        let [certified, numeric] = [Method::Certified, Method::Eigenvalues].map(|method| {
            let (time, curves) = milliseconds(|| pairs.iter().map(|pair| meet(pair, method)).collect::<Vec<_>>());
            let branches = curves.concat();
            let loops = branches.iter().filter(|branch| branch.closed).count();
            let points: usize = branches.iter().map(|branch| branch.points.len()).sum();
            println!("| {name} | {method:?} | {PAIRS} | {} | {loops} | {points} | {time:.0} |", branches.len());
            (curves.iter().map(Vec::len).collect::<Vec<_>>(), loops)
        });
        assert_eq!(certified, numeric);
    }
}
