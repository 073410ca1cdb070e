//! Times resultants: against the evaluator's subresultants, and for `resultants.py`.

use selvedge_kernel::polynomial::{Multi, subresultants};
use selvedge_kernel::resultant::{Interpolation, sylvester};
use selvedge_kernel::text::Statements;

use crate::engines::pairs;
use crate::{header, milliseconds};

/// Reads two polynomials and the resultant in their last variable from standard input, and prints the milliseconds.
pub fn from_input() {
    let polys = Statements::parse(&std::io::read_to_string(std::io::stdin()).unwrap()).unwrap().equations().unwrap();
    let (time, resultant) = milliseconds(|| sylvester(&polys[0], &polys[1], 1, Interpolation::Automatic));
    assert!(resultant == polys[2], "the resultants differ");
    println!("{time}");
}

pub fn run() {
    header(&["Degree", "Bits", "Subresultant chain (ms)", "Modular resultant alone (ms)"]);
    for (degree, bits) in [(2, 200), (4, 200), (8, 200)] {
        let system = pairs(degree, bits).remove(0);
        let [f, g] = [0, 1].map(|i| &system.polynomials()[i]);
        let [a, b] = [f, g].map(Multi::to_poly2);
        let times =
            [milliseconds(|| subresultants(&a, &b)).0, milliseconds(|| sylvester(f, g, 1, Interpolation::Dense)).0];
        println!("| {degree} | {bits} | {:.3} | {:.3} |", times[0], times[1]);
    }
}
